package scalar

import (
	"bytes"
	"regexp"

	"github.com/pregel-go/pregel/graph/format/internal/text"
	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// A Notation is how a table writes its numbers.
type Notation struct {
	Mark      byte // the decimal mark, or 0 if it is not known
	Separator byte // the separator of the table's fields, or 0 if it has none
}

const exponent = `([eE][-+]?\d+)?$`

// These patterns match numbers with each decimal mark, with or without separators of thousands.
var (
	withPoint = regexp.MustCompile(`^[-+]?([1-9]\d{0,2}([, '\x{a0}\x{202f}\x{2019}]\d{3})+|\d*)(\.\d*)?` + exponent)
	withComma = regexp.MustCompile(`^[-+]?([1-9]\d{0,2}([. '\x{a0}\x{202f}\x{2019}]\d{3})+|\d*)(,\d*)?` + exponent)
)

// MarkOf returns the decimal mark that a number must have, or 0 if both marks or neither would read it.
func MarkOf(field []byte) byte {
	switch point, comma := withPoint.Match(field), withComma.Match(field); {
	case point && !comma:
		return '.'
	case comma && !point:
		return ','
	}
	return 0
}

// ParseWeight parses a weight by the table's decimal mark. While the mark is unknown, each number is judged alone,
// and an ambiguous number such as 1,234 is refused.
func (n *Notation) ParseWeight(at *text.Lines, field []byte) float64 {
	field = bytes.Replace(field, []byte("\u2212"), []byte("-"), 1)
	if w, ok := text.ParseReal(field); ok && w-w == 0 && (n.Mark != ',' || bytes.IndexByte(field, '.') < 0) {
		return w
	}
	mark := n.Mark
	if mark == 0 {
		mark = MarkOf(field)
	}
	switch hasComma := bytes.IndexByte(field, ',') >= 0; {
	case mark == 0 && hasComma && withComma.Match(field) && n.Separator == ';':
		mark = ',' // A semicolon is the separator only where the comma is the decimal mark.
	case mark == 0 && hasComma && withComma.Match(field):
		at.Fail("weight %s may have a decimal comma or a thousands separator; "+
			"choose with --decimal comma or --decimal point", text.Show(field))
	case mark == 0:
		mark = '.'
	case MarkOf(field) != 0 && MarkOf(field) != mark:
		at.Fail("weight %s does not have the decimal mark %q of the other weights", text.Show(field), mark)
	}
	if pattern := map[byte]*regexp.Regexp{'.': withPoint, ',': withComma}[mark]; !pattern.Match(field) {
		if KindOf(field) == Date {
			at.Fail("weight %s is a date; to read no weights, use --weight none", text.Show(field))
		}
		return at.Weight(field)
	}
	var plain []byte
	for _, c := range field {
		if c == mark {
			plain = append(plain, '.')
		} else if text.IsDigit(c) || bytes.IndexByte([]byte("+-eE"), c) >= 0 {
			plain = append(plain, c)
		}
	}
	if _, ok := text.ParseReal(plain); !ok {
		plain = field
	}
	return at.Weight(plain)
}

// Spelling returns the spelling of the table's cells, for the columns that declare none.
func (n *Notation) Spelling() typed.Spelling {
	switch {
	case n.Mark == ',':
		return typed.CommaMark
	case n.Mark == '.':
		return typed.PointMark
	case n.Separator == ';':
		return typed.EitherMark
	}
	return typed.Plain
}
