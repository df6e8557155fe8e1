package format

import (
	"cmp"
	"encoding/json"
	"fmt"
	"sort"

	"github.com/pregel-go/pregel/internal/storage/csr"
)

// An oddity is something that the workers count, and of which the user may have to be told.
type oddity uint8

const (
	textual    oddity = iota // an id that is not a number
	assumed                  // one that was read otherwise than as it is written, as all seemed to be numbers
	nameless                 // a word such as NA among labels
	incomplete               // a row with a missing end
	legacy                   // a label that is not UTF-8
	composed                 // one with accents in Unicode's form C
	decomposed               // one that is not in that form
	hashtag                  // a comment that looks like an edge
	oddities
)

// A sighting is the first of an oddity, and their number.
type sighting struct {
	file, text  string
	line, count int64
}

func (s *sighting) note(at *lines, field []byte) {
	s.count++
	if s.count == 1 {
		s.file, s.text, s.line = at.file, show(field), at.number
	}
}

func (s *sighting) add(other sighting) {
	if other.count > 0 && (s.count == 0 || other.file < s.file || other.file == s.file && other.line < s.line) {
		s.file, s.text, s.line = other.file, other.text, other.line
	}
	s.count += other.count
}

// firstEdges is how many edges a description shows.
const firstEdges = 5

type sampleEdge struct {
	part int
	FirstEdge
}

// total adds up what the workers have seen.
func (l *loader) total() (all sink) {
	for _, s := range l.sinks {
		all.edges, all.skipped, all.weightless = all.edges+s.edges, all.skipped+s.skipped, all.weightless+s.weightless
		all.huge, all.classes, all.suspects = all.huge || s.huge, all.classes|s.classes, all.suspects+s.suspects
		all.first = append(all.first, s.first...)
		for i := range all.seen {
			all.seen[i].add(s.seen[i])
		}
	}
	return all
}

// conclude tells of that, and returns the findings as a note.
func (l *loader) conclude() string {
	all := l.total()
	l.concludeIDs(&all)
	l.findings.Skipped += all.skipped
	if all.huge {
		l.remark("weights reach 2^53, past which whole numbers are rounded")
	}
	if all.weightless > 0 && all.weightless < all.edges && !l.weightless {
		l.builder.SetNote(csr.WeightlessNote, "yes")
	}
	switch {
	case all.weightless == all.edges || l.weightless:
		l.findings.Weights = ""
	case all.weightless > 0 && (l.format.name == "gexf" || l.format.name == "pajek"): // which say that they weigh 1
	case all.weightless > 0:
		l.warn("%d edges have no weight and weigh 1; --weight none gives that to all", all.weightless)
	}
	if s := all.seen[hashtag]; s.count > 0 {
		l.warn("%d lines were skipped as comments but look like edges, such as line %d, %s; "+
			"if labels may start with #, use --comments no, and otherwise confirm with --comments yes", s.count, s.line, s.text)
	}
	if all.suspects == 2 && all.edges > 1 {
		l.warn("line %d was read as an edge from %q to %q, which come up nowhere else; if it is a header, use --header yes, and otherwise confirm with --header no",
			l.ids.suspectLine, abridge([]byte(l.ids.suspect[0])), abridge([]byte(l.ids.suspect[1])))
	}
	sort.SliceStable(all.first, func(i, j int) bool {
		return cmp.Or(all.first[i].part-all.first[j].part, cmp.Compare(all.first[i].Line, all.first[j].Line)) < 0
	})
	for _, e := range all.first[:min(len(all.first), firstEdges)] {
		l.findings.FirstEdges = append(l.findings.FirstEdges, e.FirstEdge)
	}
	note, _ := json.Marshal(l.findings) // strings and finite numbers cannot fail
	return string(note)
}

func (l *loader) concludeIDs(all *sink) {
	text, changed := all.seen[textual], all.seen[assumed]
	switch {
	case text.count > 0 && changed.count > 0:
		l.startOver(func(h *hints) { h.label = text }, &SyntaxError{File: text.file, Line: text.line, Problem: fmt.Sprintf(
			"the id %s is text, but %s in line %d has been read as among numbers; to read all as they are written, use --ids text", text.text, changed.text, changed.line)})
	case text.count > 0 && (l.ids.numeric || l.hints.label.count > 0):
		text = cmp.Or(l.hints.label, text)
		l.warn("ids are text, as line %d has %s, though the first rows have only numbers; confirm with --ids text, or leave it out with --missing", text.line, text.text)
	case text.count > 0:
		l.remark("ids are text, as line %d has %s", text.line, text.text)
	case changed.count > all.seen[incomplete].count:
		l.remark("all ids are whole numbers, however they are spelled (see --ids)")
	}
	if s := all.seen[incomplete]; s.count > 0 {
		say := l.warn
		if l.Missing != nil {
			say = l.remark
		}
		advice := "; if it is a name, use --ids text"
		if s.text == `""` || l.Missing != nil {
			advice = ""
		}
		say("%d rows have a missing id and make no edge, such as line %d with %s%s", s.count, s.line, s.text, advice)
	}
	if s := all.seen[nameless]; s.count > 0 {
		l.warn("%s in line %d was read as the name of a vertex; if it is a missing value, use --missing %[1]s, and otherwise confirm with --ids text", s.text, s.line)
	}
	if s := all.seen[decomposed]; s.count > 0 && all.seen[composed].count > 0 {
		l.warn("labels are in two Unicode forms, as in lines %d and %d, so one name may be two vertices; --normalize joins them", all.seen[composed].line, s.line)
	}
	if all.seen[legacy].count > 0 {
		l.findings.Encoding = "Windows-1252"
		l.warn("text that is not UTF-8 was read as Windows-1252; confirm with --encoding windows-1252, or name another")
	}
}
