package build

import (
	"fmt"
	"sort"
	"sync"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/shuffle"
)

// writeColumns puts the cells of every field in their places.
func (b *builder) writeColumns(to *csr.Assembler, indexOf []uint32) {
	b.edgeClaims.settle()
	b.vertexClaims.settle()
	if b.files != nil && indexOf != nil && b.vertexClaims != nil {
		b.indexClaims(indexOf)
		indexOf = nil
	}
	for i, f := range b.fields {
		p := placer{builder: b, field: f, claims: b.edgeClaims}
		if !f.ofEdges {
			p.claims, p.indexOf = b.vertexClaims, indexOf
		}
		if len(f.words) > 0 {
			p.places = f.layout.UseDictionary(f.words)
		}
		p.begin = func() { p.put = to.AddColumn(i, f.words) }
		b.progress.Begin(progress.Placing(f.ofEdges), 0)
		switch {
		case f.layout.Kind == column.Missing:
			f.layout.Gaps = true
			p.begin()
		case f.layout.InWords():
			same := func(a, b uint64) bool { return a == b }
			place(&p, entryType[uint64]{(*column.Encoder).Word, same, f.layout.PackWords})
		case f.layout.Kind == column.Text:
			place(&p, entryType[string]{p.textEntry, p.sameText, p.packText})
		default:
			place(&p, entryType[string]{(*column.Encoder).Vector, p.sameText, f.layout.PackVectors})
		}
		for _, c := range f.chunks {
			b.in.cells.Free(c.Item)
		}
	}
}

// A placer writes one column.
type placer struct {
	*builder
	field   *Field
	claims  *claims // nil if there are no rows
	indexOf []uint32
	places  map[string]int64
	long    *longCells // nil if every cell is its own entry
	begin   func()     // sets put, once the size of a page is settled
	put     func(side csr.Side, serial int, page []byte)

	sides, perSide int // the number of sides, and the number of bins of places on each side
	entries        uint64
	shift          int
	mu             sync.Mutex // guards the field's layout
}

// An entryType says how a cell becomes an entry, which is zero if the cell is missing, and how entries become a page.
type entryType[T uint64 | string] struct {
	encode func(*column.Encoder, *column.Cell) T
	same   func(a, b T) bool
	pack   func(page []byte, entries []T) []byte
}

func place[T uint64 | string](p *placer, entry entryType[T]) {
	layout := &p.field.layout
	p.sides, p.entries = p.summary.SidesOfColumn(layout)
	p.shift = max(rangeShift(p.entries*uint64(p.sides)), layout.Shift)
	p.perSide = int((p.entries + 1<<p.shift - 1) >> p.shift)

	// Each worker has the entries of one range, first of rows and then of places.
	size := 1 << p.shift
	if p.claims != nil {
		size = max(min(size, int(p.entries)), 1<<p.claims.shift)
	}
	bytes := int64(size) * int64(mem.SizeOf[T]()+4)
	if !layout.InWords() {
		bytes += p.chooseLongCells(size)
	}
	account := p.budget.NewAccount()
	purpose := fmt.Sprintf("sorting the column %q", layout.Name)
	defer account.Close()
	p.require(account, mem.HeapCost(int64(p.workers)*bytes), purpose)
	ranges := make([][]T, p.workers)
	for i := range ranges {
		ranges[i] = make([]T, size)
	}
	pool := p.newPool(shuffle.KindOf[T](), p.budget.Available()*3/4-p.pageMemory(), p.entries)
	defer pool.Close()
	answers := pool.NewBox(p.sides*p.perSide, false)
	if p.claims != nil {
		answer(p, ranges, entry.encode, pool, answers)
	}
	answers.Settle()
	if p.long != nil {
		fault.Check(p.long.stash.Flush())
	}
	if layout.Kind == column.Text && !layout.InWords() {
		p.fitPages(answers, size)
	}
	p.begin()
	writePages(p, ranges, entry, answers)
}

// pageMemory returns what the workers need to write their pages, if the pages may be large.
func (p *placer) pageMemory() int64 {
	layout, longest := &p.field.layout, p.field.survey.LongestCell()
	if layout.Kind != column.Text || layout.InWords() || longest<<layout.Shift <= largestPage/2 {
		return 0
	}
	const copies = 3 // the cells, the page, and Badger's copy of the page
	return mem.HeapCost(int64(p.workers) * copies * max(largestPage, longest))
}

// chunksOf returns the chunks of the field that have rows in the range of a bin.
func (p *placer) chunksOf(bin int) []chunk {
	all, lo := p.field.chunks, uint64(bin)<<p.claims.shift
	all = all[sort.Search(len(all), func(i int) bool {
		_, end := p.field.rows(all[i].run)
		return end > lo
	}):]
	return all[:sort.Search(len(all), func(i int) bool {
		first, _ := p.field.rows(all[i].run)
		return first >= lo+1<<p.claims.shift
	})]
}

func (p *placer) request(bin int) int64 {
	bytes := p.claims.box.Request(bin)
	for _, c := range p.chunksOf(bin) {
		bytes += p.in.cells.Request(c.Item)
	}
	return bytes
}

// locate returns the bin of a place, and the place's offset in that bin.
func (p *placer) locate(place uint64) (bin, at uint32) {
	if place >= inSide {
		place += uint64(p.perSide)<<p.shift - inSide
	} else if p.indexOf != nil {
		place = uint64(p.indexOf[place])
	}
	return uint32(place >> p.shift), uint32(place & (1<<p.shift - 1))
}

// answer replies to each claim with the entry of its row. For a column of the vertices, the From of a reply is the row.
func answer[T uint64 | string](
	p *placer, ranges [][]T, encode func(*column.Encoder, *column.Cell) T, pool *shuffle.Pool, answers *shuffle.Box,
) {
	staged, buffers := make([]staging[T], p.workers), make([][]byte, p.workers)
	layout := &p.field.layout
	most := max(min(BatchSize, int(MostText/(p.field.survey.MeanBytes()+1))), 1)
	if p.long != nil {
		most = max(min(BatchSize, MostText/p.long.least), 1)
	}
	p.stream(p.claims.bins, p.request, func(worker, bin int) {
		entries := ranges[worker][:1<<p.claims.shift]
		lo := uint64(bin) << p.claims.shift
		s := &staged[worker]
		encoder := &column.Encoder{Layout: layout, Places: p.places}
		clear(entries)
		for _, c := range p.chunksOf(bin) {
			first, _ := p.field.rows(c.run)
			data := p.in.cells.Read(c.Item, &buffers[worker])
			column.Replay(data, layout.Kind == column.Text, func(row int, cell *column.Cell) {
				if at := first + uint64(row) - lo; at < uint64(len(entries)) {
					entries[at] = encode(encoder, cell)
				}
			})
		}
		var missing T
		p.claims.box.Each(worker, bin, func(records shuffle.Records) {
			for _, c := range mem.Typed[claim](records) {
				if entries[c.To] == missing {
					continue
				}
				to, at := p.locate(c.Value)
				record := shuffle.Record[T]{Value: entries[c.To], To: at}
				if !layout.OfEdges {
					record.From = uint32(lo) + c.To
				}
				s.records, s.bins = append(s.records, record), append(s.bins, to)
				if len(s.bins) == most {
					s.post(pool, answers.Lane(worker), p.sides*p.perSide)
				}
			}
		})
		s.post(pool, answers.Lane(worker), p.sides*p.perSide)
	})
}

// writePages packs the answers into pages. If a vertex has several answers, the answer of the first row counts.
func writePages[T uint64 | string](p *placer, ranges [][]T, entry entryType[T], answers *shuffle.Box) {
	pages := make([][]byte, p.workers)
	rows := make([][]uint32, p.workers)
	perPage := 1 << p.field.layout.Shift
	p.stream(p.sides*p.perSide, answers.Request, func(worker, bin int) {
		lo := uint64(bin%p.perSide) << p.shift
		entries := ranges[worker][:min(1<<p.shift, p.entries-lo)]
		clear(entries)
		if rows[worker] == nil && !p.field.ofEdges {
			rows[worker] = make([]uint32, len(ranges[worker]))
		}
		var missing T
		filled, conflicts, rows := 0, false, rows[worker]
		answers.Each(worker, bin, func(records shuffle.Records) {
			for _, r := range mem.Typed[shuffle.Record[T]](records) {
				if old := entries[r.To]; old == missing {
					filled++
				} else {
					conflicts = conflicts || !entry.same(old, r.Value)
					if rows[r.To] < r.From {
						continue
					}
				}
				entries[r.To] = r.Value
				if rows != nil {
					rows[r.To] = r.From
				}
			}
		})
		answers.Recycle(worker, bin)
		for at := 0; at < len(entries); at += perPage {
			pages[worker] = entry.pack(pages[worker][:0], entries[at:min(at+perPage, len(entries))])
			serial := int((lo + uint64(at)) / uint64(perPage))
			p.write(csr.Side(bin/p.perSide), serial, pages[worker], filled < len(entries), conflicts)
		}
	})
}

func (p *placer) write(side csr.Side, serial int, page []byte, gaps, conflicts bool) {
	p.put(side, serial, page)
	hash := mix(uint64(serial)<<1|uint64(side), xxhash.Sum64(page))
	p.mu.Lock()
	defer p.mu.Unlock()
	l := &p.field.layout
	l.Gaps = l.Gaps || gaps
	l.Conflicts = l.Conflicts || conflicts
	l.Bytes += int64(len(page))
	l.Hash += hash
}

// columnBytes returns about how much the columns will take.
func (b *builder) columnBytes() (bytes int64) {
	for _, f := range b.fields {
		sides, entries := b.summary.SidesOfColumn(&f.layout)
		bytes += int64(sides) * int64(entries) * f.entryBytes(&f.layout)
	}
	return bytes
}
