package format

import (
	"bytes"
	"regexp"
)

// Numbers as people write them, by their decimal mark, with thousands set apart or not.
var (
	withPoint = regexp.MustCompile(`^[-+]?([1-9]\d{0,2}([, '\x{a0}\x{202f}\x{2019}]\d{3})+|\d*)(\.\d*)?([eE][-+]?\d+)?$`)
	withComma = regexp.MustCompile(`^[-+]?([1-9]\d{0,2}([. '\x{a0}\x{202f}\x{2019}]\d{3})+|\d*)(,\d*)?([eE][-+]?\d+)?$`)
)

// decimalMark returns the one that the user has chosen, or 0.
func (o *Options) decimalMark() byte { return map[string]byte{"point": '.', "comma": ','}[o.Decimal] }

// markOf returns the decimal mark that a number must have, or 0 if either reads it.
func markOf(field []byte) byte {
	switch point, comma := withPoint.Match(field), withComma.Match(field); {
	case point && !comma:
		return '.'
	case comma && !point:
		return ','
	}
	return 0
}

// parseWeight reads a weight by the table's decimal mark. While that is unknown,
// each number speaks for itself, and one that cannot, such as 1,234, is refused.
func (d *dialect) parseWeight(at *lines, field []byte) float64 {
	field = bytes.Replace(field, []byte("\u2212"), []byte("-"), 1)
	if w, ok := parseReal(field); ok && w-w == 0 && (d.mark != ',' || bytes.IndexByte(field, '.') < 0) {
		return w
	}
	mark := d.mark
	if mark == 0 {
		mark = markOf(field)
	}
	switch hasComma := bytes.IndexByte(field, ',') >= 0; {
	case mark == 0 && hasComma && withComma.Match(field) && d.separator == ';':
		mark = ',' // a semicolon is the separator only because the comma is taken
	case mark == 0 && hasComma && withComma.Match(field):
		at.fail("weight %s may have a decimal comma or a thousands separator; choose with --decimal comma or --decimal point", show(field))
	case mark == 0:
		mark = '.'
	case markOf(field) != 0 && markOf(field) != mark:
		at.fail("weight %s does not have the decimal mark %q of the other weights", show(field), mark)
	}
	if pattern := map[byte]*regexp.Regexp{'.': withPoint, ',': withComma}[mark]; !pattern.Match(field) {
		if kindOf(field) == date {
			at.fail("weight %s is a date; to read no weights, use --weight none", show(field))
		}
		return at.weight(field)
	}
	var plain []byte
	for _, c := range field {
		if c == mark {
			plain = append(plain, '.')
		} else if isDigit(c) || bytes.IndexByte([]byte("+-eE"), c) >= 0 {
			plain = append(plain, c)
		}
	}
	if _, ok := parseReal(plain); !ok {
		plain = field
	}
	return at.weight(plain)
}
