package rows

import (
	"errors"
	"math"
	"slices"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/storage/keysort"
	"github.com/pregel-go/pregel/spill"
)

// A Top is a writer that passes on only the k rows of highest score. The highest comes first, and rows of equal score
// keep their order. The score is the first numeric column, and a row without a finite score is dropped.
//
// A Top holds the rows that may yet be among the best k. If those rows outgrow its memory, they go to scratch space.
type Top struct {
	next   Writer
	held   *keysort.Sorter
	packed []byte
}

// NewTop returns a Top that passes k rows to next, and takes about memory bytes of a budget. It must be freed.
func NewTop(next Writer, k int, budget *spill.Budget, memory int64) *Top {
	t := &Top{next: next, held: keysort.New(budget, 1, memory)}
	t.held.Keep = k
	return t
}

// Free releases the memory and the scratch space.
func (t *Top) Free() error { return t.held.Close() }

// Write implements Writer.
func (t *Top) Write(row []Cell) error {
	i := slices.IndexFunc(row, func(c Cell) bool { return (c.Kind == Int || c.Kind == Float) && !c.Unranked })
	if i < 0 {
		return errors.New("--top needs a score, and these rows have no number")
	}
	score := row[i].Float + float64(row[i].Int)
	if row[i].Missing || row[i].Null || score-score != 0 || !t.held.Lane(0).Wants(falling(score)) {
		return nil
	}
	return t.hold(falling(score), row)
}

func (t *Top) hold(key uint64, row []Cell) (err error) {
	defer fault.Catch(&err)
	t.packed = Pack(t.packed[:0], row)
	t.held.Lane(0).Add(key, t.packed)
	return nil
}

// falling returns a key that is the less, the higher a score is.
func falling(score float64) uint64 {
	if score < 0 {
		return math.Float64bits(score)
	}
	return math.MaxInt64 - math.Float64bits(math.Abs(score))
}

// Close implements Writer.
func (t *Top) Close() (err error) {
	defer fault.Catch(&err)
	t.held.Settle()
	var row []Cell
	left := t.held.Keep
	for _, packed := range t.held.All() {
		row, _ = Unpack(row[:0], packed)
		fault.Check(t.next.Write(row))
		left--
		if left == 0 {
			break
		}
	}
	return t.next.Close()
}
