package edgetable

import (
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// ReadParquet reads one edge from each row of a Parquet file.
func ReadParquet(out *sink.Graph, t *text.File) {
	source := table.Parquet(t, out.Folders)
	all := source.Columns()
	if len(all) < 2 {
		t.FailFile("the file has only %d columns", len(all))
	}
	for i, c := range all {
		// A column that cannot be decoded is an error only if it is asked for by name.
		if problem := source.Problem(i); problem != "" && !out.Options.Keeps(c.Name) {
			all[i].Unreadable = true
			if slices.Contains(out.Options.Keep, settings.All) {
				out.Report.Remark("the column %q is left out, as %s", c.Name, problem)
			}
		}
	}
	m := &mapping{Notation: scalar.Notation{Mark: '.'}}
	m.pick(out, t, all, true)
	m.selectFrom(source)
	for rows := source.Rows(); rows.Next(); {
		m.add(out.Serial(), rows)
	}
}
