package rows

import (
	"cmp"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/spill"
)

// A Top is a writer that passes on only the k rows of highest score. The highest comes first, and rows of equal score
// keep their order. The score is the first numeric column, and a row without a finite score is dropped.
//
// A Top holds the rows that may yet be among the best k. If those rows outgrow its memory, they go to scratch space in
// sorted runs.
type Top struct {
	next   Writer
	k      int
	cutOff float64 // the score that a row must beat, once k rows are known

	room    int    // bytes for the held rows and their index
	held    []byte // packed rows
	index   []scored
	account *spill.Account
	scratch *spill.Scratch
	runs    [][]spill.Extent // oldest first; an extent is a list of scores, each with a length and a row
}

// A scored row lies in the held bytes from start to end.
type scored struct {
	score      float64
	start, end uint32
}

const (
	runPiece = 32 << 10 // the bytes of a run that are read at a time
	mostRuns = 64       // the number of runs at which all are merged into one
)

// NewTop returns a Top that passes k rows to next, and takes about memory bytes of a budget. It must be freed.
func NewTop(next Writer, k int, budget *spill.Budget, memory int64) *Top {
	const slack = 6 // for the growth of slices, a copy while they are trimmed, and the collector
	room := int(min(max(memory/slack, int64(4*budget.PageSize())), 1<<30))
	return &Top{
		next: next, k: k, cutOff: math.Inf(-1), room: room,
		account: budget.NewAccount(), scratch: budget.NewScratch(),
	}
}

// Free releases the memory and the scratch space.
func (t *Top) Free() error {
	t.account.Close()
	return t.scratch.Close()
}

// Write implements Writer.
func (t *Top) Write(row []Cell) (err error) {
	i := slices.IndexFunc(row, func(c Cell) bool { return c.Kind == Int || c.Kind == Float })
	if i < 0 {
		return errors.New("--top needs a score, and these rows have no number")
	}
	score := row[i].Float + float64(row[i].Int)
	if row[i].Missing || row[i].Null || score-score != 0 || score <= t.cutOff {
		return nil
	}
	start, before := len(t.held), cap(t.held)+16*cap(t.index)
	t.held = Pack(t.held, row)
	t.index = append(t.index, scored{score, uint32(start), uint32(len(t.held))})
	t.account.Charge(int64(2 * (cap(t.held) + 16*cap(t.index) - before)))
	defer fault.Catch(&err)
	switch {
	case len(t.held)+16*len(t.index) > t.room:
		t.spill()
	case len(t.index)/2 > t.k:
		t.trim()
	}
	return nil
}

// sort puts the index in order, and drops from it all but the best k rows.
func (t *Top) sort() {
	slices.SortFunc(t.index, func(a, b scored) int {
		return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.start, b.start))
	})
	if len(t.index) >= t.k {
		t.index, t.cutOff = t.index[:t.k], t.index[t.k-1].score
	}
}

// trim frees the bytes of all but the best k rows.
func (t *Top) trim() {
	t.sort()
	var kept []byte
	for i, s := range t.index {
		start := len(kept)
		kept = append(kept, t.held[s.start:s.end]...)
		t.index[i].start, t.index[i].end = uint32(start), uint32(len(kept))
	}
	t.held = append(t.held[:0], kept...)
}

// spill makes a run of the held rows.
func (t *Top) spill() {
	t.sort()
	t.runs = append(t.runs, t.writeRun(func(add func(float64, []byte)) {
		for _, s := range t.index {
			add(s.score, t.held[s.start:s.end])
		}
	}))
	t.held, t.index = t.held[:0], t.index[:0]
	if len(t.runs) == mostRuns {
		t.runs = [][]spill.Extent{t.writeRun(t.merge)}
	}
}

func (t *Top) writeRun(rows func(add func(score float64, row []byte))) (run []spill.Extent) {
	packer := t.scratch.NewPacker()
	var piece []byte
	flush := func() {
		extent, err := packer.Add(piece)
		fault.Check(err)
		run, piece = append(run, extent), piece[:0]
	}
	rows(func(score float64, row []byte) {
		if len(piece) >= runPiece {
			flush()
		}
		piece = binary.LittleEndian.AppendUint64(piece, math.Float64bits(score))
		piece = append(binary.LittleEndian.AppendUint32(piece, uint32(len(row))), row...)
	})
	flush()
	fault.Check(packer.Flush())
	return run
}

// merge passes the best k rows of the runs to visit in order, and frees the runs.
func (t *Top) merge(visit func(score float64, row []byte)) {
	buffers, rests := make([][]byte, len(t.runs)), make([][]byte, len(t.runs))
	for range t.k {
		best, most := -1, math.Inf(-1)
		for i := range t.runs {
			if len(rests[i]) == 0 && len(t.runs[i]) > 0 {
				var err error
				buffers[i], err = t.scratch.Load(t.runs[i][0], buffers[i])
				fault.Check(err)
				t.scratch.Free(t.runs[i][0])
				rests[i], t.runs[i] = buffers[i], t.runs[i][1:]
			}
			if len(rests[i]) > 0 && scoreAt(rests[i]) > most {
				best, most = i, scoreAt(rests[i])
			}
		}
		if best < 0 {
			break
		}
		end := 12 + binary.LittleEndian.Uint32(rests[best][8:])
		visit(most, rests[best][12:end])
		rests[best] = rests[best][end:]
	}
	for _, extent := range slices.Concat(t.runs...) {
		t.scratch.Free(extent)
	}
}

func scoreAt(piece []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(piece)) }

// Close implements Writer.
func (t *Top) Close() (err error) {
	defer fault.Catch(&err)
	var row []Cell
	pass := func(_ float64, packed []byte) {
		row, _ = Unpack(row[:0], packed)
		fault.Check(t.next.Write(row))
	}
	if t.runs == nil {
		t.sort()
		for _, s := range t.index {
			pass(s.score, t.held[s.start:s.end])
		}
	} else {
		t.spill()
		t.merge(pass)
	}
	return t.next.Close()
}
