package column

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/internal/base/mem"
)

// A Spelling is what a file says about how the text of a cell is to be read.
type Spelling uint8

// The spellings. Each says how a cell is read.
const (
	Plain      Spelling = iota // read as whatever it looks like
	Fractional                 // read as Plain, except that a whole number is a float
	Single                     // read as Fractional, for a number that was a float32
	Quoted                     // read as a time, a boolean or text, but never as a number
	PointMark                  // the decimal mark is known to be a point
	EitherMark                 // the decimal mark may be a point or a comma
	CommaMark                  // the decimal mark is known to be a comma
)

// missingWords stand for a missing value among numbers, times and booleans. In a column of text they are text.
var missingWords = []string{"NA", "N/A", "#N/A", "<NA>", "NULL", "None", "NaN", "NaT", "-"}

// Parse sets the cell to the value that some text looks like. The cell keeps the text without copying it.
func (c *Cell) Parse(text []byte, s Spelling) {
	c.Text = text
	word := mem.String(text)
	switch {
	case c.parseTime(word):
		c.Kind = Time
	case strings.EqualFold(word, "true"):
		c.Kind, c.Int = Bool, 1
	case strings.EqualFold(word, "false"):
		c.Kind, c.Int = Bool, 0
	case s == Quoted && c.parseOtherTime(word):
		c.Kind = Time
	case s == Quoted || word == "":
		c.Kind = Text
	case c.parseNumber(word, s):
	case isMissingWord(word):
		c.Kind = Missing
	case c.parseGrouped(word, s):
	case c.parseOtherTime(word):
		c.Kind = Time
	case c.parseVector(word):
		c.Kind = Vector
	default:
		c.Kind = Text
	}
}

func isMissingWord(word string) bool {
	matches := func(missing string) bool { return strings.EqualFold(missing, word) }
	return len(word) <= 4 && slices.ContainsFunc(missingWords, matches)
}

func isDigit(c byte) bool { return c-'0' < 10 }

func countDigits(text string) (n int) {
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return n
}

// isDecimal rules out the spellings that only Go takes for a number, such as 0x10 and 1_000.
func isDecimal(text string) bool {
	for _, c := range []byte(text) {
		if c > '9' && c|0x20 != 'e' {
			return false
		}
	}
	return true
}

// parseNumber reads a number, unless that would lose something, as with a code such as 007 or an id of 20 digits.
func (c *Cell) parseNumber(text string, s Spelling) bool {
	unsigned := strings.TrimPrefix(text, "-")
	digits := countDigits(unsigned)
	var err error
	switch {
	case digits > 1 && unsigned[0] == '0':
		return false
	case digits > 0 && digits == len(unsigned) && s != Fractional && s != Single:
		c.Kind = Int
		c.Int, err = strconv.ParseInt(text, 10, 64)
		return err == nil
	case unsigned == "Infinity" || unsigned == "inf" || unsigned == "Inf":
	case digits == 0 && !strings.HasPrefix(unsigned, "."), !isDecimal(unsigned),
		s == CommaMark && strings.Contains(unsigned, "."):
		return false
	case s >= EitherMark:
		text = strings.Replace(text, ",", ".", 1)
	}
	c.Kind = Float
	c.Float, err = strconv.ParseFloat(text, 64)
	return err == nil
}

// parseGrouped reads a number whose thousands are set apart. It refuses a number such as 1,234, whose separator might
// be a decimal mark.
func (c *Cell) parseGrouped(text string, s Spelling) bool {
	if !isDigit(text[len(text)-1]) || !isDigit(text[0]) && text[0] != '-' {
		return false
	}
	for _, by := range []string{",", ".", "\u00a0", "\u202f", "'", "\u2019"} {
		groups, mark := strings.Split(text, by), PointMark
		if by == "." || by != "," && s >= EitherMark {
			mark = CommaMark
		}
		last, first := groups[len(groups)-1], strings.TrimPrefix(groups[0], "-")
		sure := len(groups) > 2 || len(last) > 3 || s == mark || by != "," && by != "."
		markFits := s == mark || s != PointMark && s != CommaMark
		if len(groups) > 1 && sure && markFits &&
			len(first) <= 3 && countDigits(first) == max(len(first), 1) && countDigits(last) == 3 &&
			!slices.ContainsFunc(groups[1:len(groups)-1], func(group string) bool { return len(group) != 3 }) {
			return c.parseNumber(strings.Join(groups, ""), mark)
		}
	}
	return false
}

// parseVector reads numbers in brackets, between commas or blanks.
func (c *Cell) parseVector(text string) bool {
	if text[0] != '[' || text[len(text)-1] != ']' {
		return false
	}
	c.Vector = c.Vector[:0]
	for item := range strings.FieldsFuncSeq(text[1:len(text)-1], func(r rune) bool { return r == ',' || r <= ' ' }) {
		if item == "null" || strings.EqualFold(item, "nan") {
			c.Float = math.NaN()
		} else if !c.parseNumber(item, Fractional) {
			return false
		}
		c.Vector = append(c.Vector, c.Float)
	}
	return len(c.Vector) > 0
}

// mark returns the decimal mark of a float that was parsed, if it has one.
func (c *Cell) mark() byte {
	for _, b := range slices.Backward(c.Text) {
		if b == '.' || b == ',' {
			return b
		}
	}
	return 0
}
