package sink

import (
	"slices"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// idRules says how fields become the names of vertices.
type idRules struct {
	settled bool
	tabular bool      // the ids come from a table, so a field may be missing
	numeric bool      // all ids so far are whole numbers, so that 2.0 is 2 and NA is missing
	sides   [2]string // in a bipartite graph, the prefix of the names at each end

	// suspect holds the ends in a first row that might be a header. If they never come again, it probably is.
	suspect     [2]string
	suspectLine int64
}

// ExpectIDs settles how a table's ids are read, given samples of its two ends, unless an earlier part has settled that.
func (g *Graph) ExpectIDs(ends [2]roles.Column) {
	if g.ids.settled {
		return
	}
	g.ids.settled = true
	g.ids.tabular = true
	g.ids.numeric = g.Options.IDs != "text" && g.Hints.label.count == 0
	for _, c := range ends {
		fits := func(cell []byte) bool {
			return scalar.IsWhole(cell) || slices.Contains(g.Options.Missing, string(cell))
		}
		if g.Options.IDs == "" && (len(c.Cells) > 0 && !c.All(fits) || c.Kind == scalar.Wording && c.Cells == nil) {
			g.ids.numeric = false
		}
	}
	from, to := roles.IDSpace(ends[0].Name), roles.IDSpace(ends[1].Name)
	if from == to && g.Options.Bipartite {
		from, to = roles.SideName(ends[0].Name), roles.SideName(ends[1].Name)
	}
	if from != to || g.Options.Bipartite {
		g.Separate(from, to)
	}
}

// Separate makes the graph bipartite: the ids at each end get that end's name as a prefix. If the two names cannot
// be told apart, "left" and "right" are used.
func (g *Graph) Separate(from, to string) {
	if from == to || from == "" || to == "" {
		from, to = "left", "right"
	}
	g.ids.sides = [2]string{from + ":", to + ":"}
	g.Report.Sides = []string{from, to}
	g.Report.Remark("there are two kinds of vertex, whose ids begin with %s: and %s:", from, to)
}

// Sides returns the prefixes of the names at the two ends. They are empty unless the graph is bipartite.
func (g *Graph) Sides() [2]string { return g.ids.sides }

// NumericIDs reports whether the first rows of the table of edges had only whole numbers as ids.
func (g *Graph) NumericIDs() bool { return g.ids.numeric }

// Punctuated reports whether some label so far holds a comma, a semicolon or a bar.
func (g *Graph) Punctuated() bool { return g.total().classes&separatorByte != 0 }

// SuspectHeader notes the ends in a file's first row, which might be a header. If they come up nowhere else, the
// report gets a warning. Only the first part is watched in this way.
func (g *Graph) SuspectHeader(line int64, from, to []byte) {
	if g.part > 0 {
		return
	}
	g.ids.suspect = [2]string{text.AsUTF8(from), text.AsUTF8(to)}
	g.ids.suspectLine = line
}

// missingLabels lists the words that earn a warning when they are read as labels.
var missingLabels = []string{"NA", "N/A", "#N/A", "<NA>", "NULL", "null", "None", "NaN", "nan"}

// id returns the name in a field at one end, in UTF-8, or nil if the id is missing.
func (w *Worker) id(at *text.Lines, field []byte, end int) []byte {
	g := w.graph
	switch {
	case g.Options.Missing != nil && slices.Contains(g.Options.Missing, string(field)):
		return nil
	case text.IsID(field):
		return field
	case !g.ids.tabular && g.Options.IDs != "numbers":
	case len(field) == 0 || string(field) == `\N` && g.Options.IDs != "text":
		return nil
	case g.Options.IDs == "text" || len(field) > 4 && !text.IsDigit(field[0]) && g.Options.IDs == "":
	case scalar.IsMissingID(field) && (g.ids.numeric || g.Options.IDs == "numbers"):
		w.seen[respelledID].note(at, field)
		return nil
	case g.Options.Missing == nil && slices.Contains(missingLabels, string(field)):
		w.seen[missingWord].note(at, field)
	case g.ids.numeric || g.Options.IDs == "numbers":
		if n, ok := w.parseNumber(at, field); ok {
			w.digits[end] = strconv.AppendUint(w.digits[end][:0], n, 10)
			return w.digits[end]
		}
	}
	return w.label(at, field)
}

// parseNumber parses an id that is a whole number in an unusual spelling, such as 2.0.
func (w *Worker) parseNumber(at *text.Lines, field []byte) (n uint64, ok bool) {
	if n, ok = scalar.WholeNumber(field); ok {
		w.seen[respelledID].note(at, field)
	} else if w.graph.Options.IDs == "numbers" {
		return at.Count(field, "the id"), true
	}
	return n, ok
}

// The classes of the bytes in a label.
const (
	zeroByte = 1 << iota
	wideByte
	separatorByte
)

var byteClasses = func() (classes [256]uint8) {
	for b := 0x80; b < len(classes); b++ {
		classes[b] = wideByte
	}
	classes[0], classes[','], classes[';'], classes['|'] = zeroByte, separatorByte, separatorByte, separatorByte
	return classes
}()

// label checks a name and returns it in UTF-8. A name that is not UTF-8 is taken to be in Windows-1252, which is
// what spreadsheets save in most of the West.
func (w *Worker) label(at *text.Lines, name []byte) []byte {
	var classes uint8
	for _, b := range name {
		classes |= byteClasses[b]
	}
	w.classes |= classes
	switch {
	case len(name) == 0:
		at.Fail("a vertex has an empty id")
	case len(name) > text.MaxLabel:
		at.Fail("the id %s is longer than the limit of %d bytes", text.Show(name), text.MaxLabel)
	case classes&zeroByte != 0:
		at.Fail("the id %s holds a zero byte; the file is damaged or not text", text.Show(name))
	case classes&wideByte == 0:
	case !utf8.Valid(name):
		w.seen[legacyText].note(at, name)
		name = text.DecodeLegacy(name)
	case w.graph.Options.Normalize:
		name = norm.NFC.Bytes(name)
	case !norm.NFC.IsNormal(name):
		w.seen[decomposedLabel].note(at, name)
	case w.seen[composedLabel].count == 0 && !norm.NFD.IsNormal(name):
		w.seen[composedLabel].note(at, name)
	}
	if w.seen[textID].count == 0 {
		w.seen[textID].note(at, name)
	}
	return name
}
