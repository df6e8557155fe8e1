package vertextable

import (
	"bytes"
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/storage/respell"
)

// This file finds the column whose cells are the graph's ids, and how those cells are spelled.

// mostCandidates is how many of a table's columns are tried as its ids.
const mostCandidates = 64

// want has a probe watch for every cell of the first rows, in every spelling.
func (r *Table) want(p *sink.Probe) {
	for _, row := range r.first {
		p.Want(row.Line)
		for _, cell := range row.Fields[:min(len(row.Fields), mostCandidates)] {
			p.Want(cell)
			for _, way := range respell.All {
				if other := way.Apply(cell); !bytes.Equal(other, cell) {
					p.Want(other)
				}
			}
		}
	}
}

// A fit is how well one column of the first rows matches the graph's ids.
type fit struct {
	column         int
	way            *respell.Way // nil if the cells match best as they are
	hits           int          // distinct cells that match
	distinct, rows int          // distinct cells and all cells, not counting missing values
	numbers        bool         // all cells are whole numbers
}

func (r *Table) fit(column int, known func([]byte) bool) fit {
	f := fit{column: column, numbers: true}
	seen := map[string]bool{}
	hits := make([]int, len(respell.All))
	for _, row := range r.first {
		cell := text.FieldAt(row.Fields, column)
		if scalar.IsMissingID(cell) && !known(cell) {
			continue
		}
		f.rows++
		if seen[string(cell)] {
			continue
		}
		seen[string(cell)] = true
		f.numbers = f.numbers && scalar.IsWhole(cell)
		matches := known(cell) || r.Header == nil && known(row.Line)
		if matches {
			f.hits++
		}
		for i, way := range respell.All {
			if other := way.Apply(cell); bytes.Equal(other, cell) && matches ||
				!bytes.Equal(other, cell) && known(other) {
				hits[i]++
			}
		}
	}
	if best := slices.Max(hits); best > f.hits {
		f.way = &respell.All[slices.Index(hits, best)]
		f.hits = best
	}
	f.distinct = len(seen)
	return f
}

// ChooseID settles the column of ids. If the table has the column that want names, ChooseID takes it and reports
// true. Otherwise it takes the column that a name or a position suggests, unless another column matches the known ids
// far better.
func (r *Table) ChooseID(known func([]byte) bool, want string) (asWanted bool) {
	r.findHeaderByIDs(known)
	i := roles.FindColumn(r.Header, want)
	if want != "" && i >= 0 && len(r.first) > 0 && i < max(len(r.Header), len(r.first[0].Fields)) {
		r.ID = i
		r.chosen = true
		asWanted = true
	}
	best := r.fit(r.ID, known)
	for column, least := 0, 2*best.hits; !asWanted && column < min(len(r.Header), mostCandidates); column++ {
		if least >= len(r.first) {
			break
		}
		if f := r.fit(column, known); f.hits > max(least, best.hits) && r.couldBeIDs(f) {
			best = f
		}
	}
	if best.column != r.ID {
		say := r.Report.Remark
		if roles.Letters(r.Header[r.ID]) == "id" || best.numbers {
			say = r.Report.Warn
		}
		say("the ids in %s were taken from %s, which matches the edges better than %s; "+
			"--vertex-id confirms that or picks another",
			r.file.Name, roles.Title(r.Header, best.column), roles.Title(r.Header, r.ID))
		r.ID = best.column
		r.chosen = true
	}
	r.way, r.hits = best.way, best.hits
	return asWanted
}

// couldBeIDs rules out a column that matches by chance, as ages or counts match small ids.
func (r *Table) couldBeIDs(f fit) bool {
	unique := 10*f.distinct >= 9*f.rows
	return unique && (!f.numbers || roles.NamesIDs(r.Header[f.column]) || 10*f.hits >= 9*len(r.first))
}
