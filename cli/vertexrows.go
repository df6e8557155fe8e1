package cli

import (
	"iter"
	"reflect"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/keysort"
	"github.com/pregel-go/pregel/internal/storage/rows"
	"github.com/pregel-go/pregel/vertex"
)

// VertexRows adds rows for the vertices of a result, whose values [Job.InParts] may have left on the ranks that
// computed them. Every rank must call it. It calls add for some of the vertices at a time, perhaps concurrently and in
// any order. The function must give each of them at most one row, which starts with the vertex. The rows come out in
// the order of the names.
func VertexRows[V any](t *Table, result *bsp.Result[V], add func(t *Table, vertices iter.Seq2[vertex.ID, V])) {
	if !result.Spread() && opaque.Open((*csr.Opaque)(t.graph)).ThrashesByName(int(reflect.TypeFor[V]().Size())) {
		t.sortRows(result.Vertices, func(t *Table, first, end int) { add(t, result.RangeOfIDs(first, end)) })
		return
	}
	t.ownRows(result.Vertices, result.Spread(), func(t *Table, first, end int) { add(t, result.Own(first, end)) })
}

// sortRows has the workers format the rows in the order of the IDs, and then sorts the rows by name.
func (t *Table) sortRows(n int, add func(t *Table, first, end int)) {
	sorter := keysort.New(t.graph.Budget(), t.workers, t.graph.Budget().Available()/2)
	defer sorter.Close() //nolint:errcheck // a directory that is left is swept up by a later run
	lines, _ := t.out.(*rows.Lines)
	tables := make([]*Table, t.workers)
	for i := range tables {
		unsorted := &unsortedRows{lines: lines, lane: sorter.Lane(i)}
		tables[i] = newTable(t.tableConfig, unsorted)
		unsorted.table = tables[i]
	}
	fault.Check(parallel.Ranges(t.ctx, t.workers, n, partSize, func(worker, first, end int) {
		add(tables[worker], first, end)
	}))
	sorter.Settle()
	var cells []rows.Cell
	for _, row := range sorter.All() {
		t.countRow()
		if lines != nil {
			fault.Check(lines.WriteLines(row))
		} else {
			cells, _ = rows.Unpack(cells[:0], row)
			fault.Check(t.out.Write(cells))
		}
	}
}

// unsortedRows is a [rows.Writer] that adds each row to a sorter, under the ordinal of the row's vertex. A row is kept
// as a line if the format has lines, and otherwise as packed cells.
type unsortedRows struct {
	table *Table
	lines *rows.Lines
	lane  *keysort.Lane
	text  []byte
	_     parallel.Pad
}

func (u *unsortedRows) Write(row []rows.Cell) error {
	if u.lines != nil {
		u.text = u.lines.Append(u.text[:0], row)
	} else {
		u.text = rows.Pack(u.text[:0], row)
	}
	u.lane.Add(uint64(u.table.graph.Ordinal(u.table.subject)), u.text)
	return nil
}

func (*unsortedRows) Close() error { return nil }
