package sink

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/report"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// An anomaly is something unusual that the workers count, and that the report may have to mention.
type anomaly uint8

const (
	textID          anomaly = iota // an id that is not a number
	respelledID                    // an id such as 2.0 or NA that was not read as written, as all ids seemed numbers
	missingWord                    // a word such as NA that was read as a label
	missingEnd                     // a row that lacks an end
	legacyText                     // text that is not UTF-8
	composedLabel                  // a label with accents in Unicode's form C
	decomposedLabel                // a label that is not in form C
	hashtagComment                 // a comment that looks like an edge
	anomalies
)

// A sighting is the first occurrence of an anomaly, and the number of occurrences.
type sighting struct {
	file, text  string
	line, count int64
}

func (s *sighting) note(at *text.Lines, field []byte) {
	s.count++
	if s.count == 1 {
		s.file = at.Name
		s.text = text.Show(field)
		s.line = at.Number
	}
}

func (s *sighting) add(other sighting) {
	if other.count > 0 && (s.count == 0 || other.file < s.file || other.file == s.file && other.line < s.line) {
		s.file = other.file
		s.text = other.text
		s.line = other.line
	}
	s.count += other.count
}

// NoteHashtag counts a line that was skipped as a comment, but looks like an edge from a #hashtag.
func (w *Worker) NoteHashtag(at *text.Lines, line []byte) { w.seen[hashtagComment].note(at, line) }

// FirstEdges is how many edges the report shows.
const FirstEdges = 5

type sampleEdge struct {
	part int
	report.Edge
}

// total adds up what the workers have seen.
func (g *Graph) total() (all Worker) {
	for _, w := range g.workers {
		all.edges += w.edges
		all.Skipped += w.Skipped
		all.Weightless += w.Weightless
		all.huge = all.huge || w.huge
		all.classes |= w.classes
		all.suspects += w.suspects
		all.first = append(all.first, w.first...)
		for i := range all.seen {
			all.seen[i].add(w.seen[i])
		}
	}
	return all
}

// summarize completes the report with what the workers have seen.
func (g *Graph) summarize() {
	all := g.total()
	g.summarizeIDs(&all)
	g.Report.Skipped += all.Skipped
	if all.huge {
		g.Report.Remark("weights reach 2^53, past which whole numbers are rounded")
	}
	if all.Weightless > 0 && all.Weightless < all.edges && !g.weightless {
		g.builder.SetNote(csr.WeightlessNote, "yes")
	}
	switch {
	case all.Weightless == all.edges || g.weightless:
		g.Report.Weights = ""
	case all.Weightless > 0 && g.UnitWeights:
	case all.Weightless > 0:
		g.Report.Warn("%d edges have no weight and weigh 1; --weight none gives that to all", all.Weightless)
	}
	if s := all.seen[hashtagComment]; s.count > 0 {
		g.Report.Warn("%d lines were skipped as comments but look like edges, such as line %d, %s; "+
			"if labels may start with #, use --comments no, and otherwise confirm with --comments yes",
			s.count, s.line, s.text)
	}
	if all.suspects == 2 && all.edges > 1 {
		g.Report.Warn("line %d was read as an edge from %q to %q, which come up nowhere else; "+
			"if it is a header, use --header yes, and otherwise confirm with --header no",
			g.ids.suspectLine, text.Abridge([]byte(g.ids.suspect[0])), text.Abridge([]byte(g.ids.suspect[1])))
	}
	slices.SortStableFunc(all.first, func(a, b sampleEdge) int {
		return cmp.Or(a.part-b.part, cmp.Compare(a.Line, b.Line))
	})
	for _, e := range all.first[:min(len(all.first), FirstEdges)] {
		g.Report.FirstEdges = append(g.Report.FirstEdges, e.Edge)
	}
}

func (g *Graph) summarizeIDs(all *Worker) {
	first, changed := all.seen[textID], all.seen[respelledID]
	switch {
	case first.count > 0 && changed.count > 0:
		problem := fmt.Sprintf("the id %s is text, but %s in line %d has been read as among numbers; "+
			"to read all as they are written, use --ids text", first.text, changed.text, changed.line)
		g.Reread(func(h *Hints) { h.label = first }, &text.Error{File: first.file, Line: first.line, Problem: problem})
	case first.count > 0 && (g.ids.numeric || g.Hints.label.count > 0):
		first = cmp.Or(g.Hints.label, first)
		g.Report.Warn("ids are text, as line %d has %s, though the first rows have only numbers; "+
			"confirm with --ids text, or leave it out with --missing", first.line, first.text)
	case first.count > 0:
		g.Report.Remark("ids are text, as line %d has %s", first.line, first.text)
	case changed.count > all.seen[missingEnd].count:
		g.Report.Remark("all ids are whole numbers, however they are spelled (see --ids)")
	}
	if s := all.seen[missingEnd]; s.count > 0 {
		say := g.Report.Warn
		if g.Options.Missing != nil {
			say = g.Report.Remark
		}
		advice := "; if it is a name, use --ids text"
		if s.text == `""` || g.Options.Missing != nil {
			advice = ""
		}
		say("%d rows have a missing id and make no edge, such as line %d with %s%s", s.count, s.line, s.text, advice)
	}
	if s := all.seen[missingWord]; s.count > 0 {
		g.Report.Warn("%s in line %d was read as the name of a vertex; "+
			"if it is a missing value, use --missing %[1]s, and otherwise confirm with --ids text", s.text, s.line)
	}
	if s := all.seen[decomposedLabel]; s.count > 0 && all.seen[composedLabel].count > 0 {
		g.Report.Warn("labels are in two Unicode forms, as in lines %d and %d, so one name may be two vertices; "+
			"--normalize joins them", all.seen[composedLabel].line, s.line)
	}
	if all.seen[legacyText].count > 0 {
		g.Report.Encoding = "Windows-1252"
		g.Report.Warn("text that is not UTF-8 was read as Windows-1252; " +
			"confirm with --encoding windows-1252, or name another")
	}
}
