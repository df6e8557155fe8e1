package format

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// maxLabel is the longest name of a vertex, in bytes.
const maxLabel = 64 << 10

// An idRules is how the fields of a table become the names of vertices.
type idRules struct {
	settled bool
	tabular bool      // a field may be missing
	numeric bool      // all ids so far are whole numbers, so that 2.0 is 2 and NA is missing
	sides   [2]string // what the names of each end begin with, in a bipartite graph
	// The first row, if it might be a header. It is one if its names never come again.
	suspect     [2]string
	suspectLine int64
}

// expectIDs settles the rules by a sample of the two ends, unless an earlier part has.
func (l *loader) expectIDs(ends [2]column) {
	if l.ids.settled {
		return
	}
	l.ids.settled, l.ids.tabular, l.ids.numeric = true, true, l.IDs != "text" && l.hints.label.count == 0
	for _, c := range ends {
		fits := func(cell []byte) bool { return isWhole(cell) || slices.Contains(l.Missing, string(cell)) }
		if l.IDs == "" && (len(c.cells) > 0 && !c.all(fits) || c.kind == wording && c.cells == nil) {
			l.ids.numeric = false
		}
	}
	from, to := idSpace(ends[0].name), idSpace(ends[1].name)
	if from == to && l.Bipartite {
		from, to = sideName(ends[0].name), sideName(ends[1].name)
	}
	if from != to || l.Bipartite {
		l.separate(from, to)
	}
}

// sideName makes "user" of "User ID".
func sideName(heading string) string {
	if isNumber([]byte(heading)) {
		return ""
	}
	return strings.TrimSuffix(letters(asUTF8([]byte(heading))), "id")
}

// separate keeps the ids of the two ends apart.
func (l *loader) separate(from, to string) {
	if from == to || from == "" || to == "" {
		from, to = "left", "right"
	}
	l.ids.sides, l.findings.Sides = [2]string{from + ":", to + ":"}, []string{from, to}
	l.remark("there are two kinds of vertex, whose ids begin with %s: and %s:", from, to)
}

// id returns the name of one end in UTF-8, or nil if it is missing.
func (s *sink) id(at *lines, field []byte, end int) []byte {
	l := s.loader
	switch {
	case l.Missing != nil && slices.Contains(l.Missing, string(field)):
		return nil
	case isID(field):
		return field
	case !l.ids.tabular && l.IDs != "numbers":
	case len(field) == 0 || string(field) == `\N` && l.IDs != "text":
		return nil
	case l.IDs == "text" || len(field) > 4 && !isDigit(field[0]) && l.IDs == "":
	case isMissingID(field) && (l.ids.numeric || l.IDs == "numbers"):
		s.seen[assumed].note(at, field)
		return nil
	case l.Missing == nil && slices.Contains([]string{"NA", "N/A", "#N/A", "<NA>", "NULL", "null", "None", "NaN", "nan"}, string(field)):
		s.seen[nameless].note(at, field)
	case l.ids.numeric || l.IDs == "numbers":
		if n, ok := s.number(at, field); ok {
			s.digits[end] = strconv.AppendUint(s.digits[end][:0], n, 10)
			return s.digits[end]
		}
	}
	return s.label(at, field)
}

func (s *sink) number(at *lines, field []byte) (n uint64, ok bool) {
	if n, ok = wholeNumber(field); ok {
		s.seen[assumed].note(at, field)
	} else if s.loader.IDs == "numbers" {
		return at.count(field, "the id"), true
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

// label checks a name and returns it in UTF-8. One that is not is taken to be
// in Windows-1252, which is what spreadsheets save in most of the West.
func (s *sink) label(at *lines, name []byte) []byte {
	var classes uint8
	for _, b := range name {
		classes |= byteClasses[b]
	}
	s.classes |= classes
	switch {
	case len(name) == 0:
		at.fail("a vertex has an empty id")
	case len(name) > maxLabel:
		at.fail("the id %s is longer than the limit of %d bytes", show(name), maxLabel)
	case classes&zeroByte != 0:
		at.fail("the id %s holds a zero byte; the file is damaged or not text", show(name))
	case classes&wideByte == 0:
	case !utf8.Valid(name):
		s.seen[legacy].note(at, name)
		name = decodeLegacy(name)
	case s.loader.Normalize:
		name = norm.NFC.Bytes(name)
	case !norm.NFC.IsNormal(name):
		s.seen[decomposed].note(at, name)
	case s.seen[composed].count == 0 && !norm.NFD.IsNormal(name):
		s.seen[composed].note(at, name)
	}
	if s.seen[textual].count == 0 {
		s.seen[textual].note(at, name)
	}
	return name
}

func decodeLegacy(name []byte) (decoded []byte) {
	for _, b := range name {
		r := charmap.Windows1252.DecodeByte(b)
		if r == utf8.RuneError {
			r = rune(b) // the five bytes that it leaves undefined must stay distinct
		}
		decoded = utf8.AppendRune(decoded, r)
	}
	return decoded
}

func asUTF8(text []byte) string {
	if !utf8.Valid(text) {
		text = decodeLegacy(text)
	}
	return string(text)
}
