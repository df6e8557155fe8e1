package cli

import (
	"reflect"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/emitted"
)

// RowsAnswer returns the answer that lists the rows that a program has emitted. A row that is a struct gives a column
// for each exported field, as a value does for [Program]. The run may have been given [Job.InParts]. The answer has the
// figure "rows", and closes the rows. Every rank must call RowsAnswer.
func RowsAnswer[R any](job *Job, rows *bsp.Rows[R]) *Answer {
	return job.rowsAnswer(*mem.Inside[emitted.Listing](rows), reflect.TypeFor[R](), rows.Close)
}

func (j *Job) rowsAnswer(listing emitted.Listing, of reflect.Type, release func() error) *Answer {
	var count float64
	if listing.Rows != nil {
		of, count = listing.Rows.Codec.Type.Reflect, float64(listing.Rows.Len())
	}
	total := count
	if listing.Partial {
		total = 0
		for _, own := range j.OfAllRanks(count) {
			total += own
		}
	}
	l := rowLayoutOf(of)
	return &Answer{
		Columns: l.names, Example: l.example, Figures: map[string]float64{"rows": total}, Close: release,
		Rows: func(t *Table) error {
			t.emittedRows(listing, l)
			return nil
		},
	}
}

// emittedRows adds the rows of all ranks. Unless each rank writes a file of its own, they are sent to rank 0 first.
func (t *Table) emittedRows(listing emitted.Listing, l layout) {
	switch {
	case listing.Rows == nil:
		return
	case listing.Partial && t.partFile != nil:
		t = newTable(t.tableConfig, t.partFile)
	case listing.Partial:
		listing.Rows.Send(t.ranks, 0)
	case !t.ranks.Leads():
		return
	}
	// The rows can only be read one after another, so they are formatted in batches that the workers share.
	const batchRows, batchBytes = 16 * partSize, 2 << 20
	var encoded []byte
	var starts []int
	addBatch := func() {
		t.Parallel(len(starts), func(t *Table, first, end int) {
			row := listing.Rows.Codec.Type.Make(1)
			parts := l.split(row.Index(0))
			for _, start := range starts[first:end] {
				listing.Rows.Codec.Decode(row, encoded[start:])
				t.emittedRow(&l, parts, listing.Vertices)
			}
		})
		encoded, starts = encoded[:0], starts[:0]
	}
	for row := range listing.Rows.All() {
		starts = append(starts, len(encoded))
		encoded = append(encoded, row...)
		if len(starts) == batchRows || len(encoded) >= batchBytes {
			addBatch()
		}
	}
	addBatch()
}
