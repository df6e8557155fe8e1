package column

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pregel-go/pregel/internal/base/mem"
)

// A Spelling is what a file says about how the text of a cell is to be read.
type Spelling uint8

// The spellings.
const (
	Plain      Spelling = iota // as whatever it looks like
	Fractional                 // the same, but that a whole number is a float
	Quoted                     // as a time, a boolean or text, but never as a number
	EitherMark                 // a decimal mark may be a comma
	CommaMark                  // it is one
)

// missingWords stand for no value among numbers, times and booleans. Among text they are text.
var missingWords = []string{"NA", "N/A", "#N/A", "<NA>", "NULL", "None", "NaN", "NaT", "-"}

// Parse makes the cell what some text looks like. It keeps the text.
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
	case s == Quoted || word == "":
		c.Kind = Text
	case c.parseNumber(word, s):
	case len(word) <= 4 && slices.ContainsFunc(missingWords, func(missing string) bool { return strings.EqualFold(missing, word) }):
		c.Kind = Missing
	case c.parseVector(word):
		c.Kind = Vector
	default:
		c.Kind = Text
	}
}

func isDigit(c byte) bool { return c-'0' < 10 }

func countDigits(text string) (n int) {
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return n
}

// parseNumber takes none that would lose something: a code such as 007, or an id of 20 digits.
func (c *Cell) parseNumber(text string, s Spelling) bool {
	unsigned := strings.TrimPrefix(text, "-")
	digits := countDigits(unsigned)
	var err error
	switch {
	case digits > 1 && unsigned[0] == '0':
		return false
	case digits > 0 && digits == len(unsigned) && s != Fractional:
		c.Kind = Int
		c.Int, err = strconv.ParseInt(text, 10, 64)
		return err == nil
	case unsigned == "Infinity" || unsigned == "inf" || unsigned == "Inf":
	case digits == 0 && !strings.HasPrefix(unsigned, "."), strings.ContainsAny(unsigned, "xX_"), s == CommaMark && strings.Contains(unsigned, "."):
		return false
	case s >= EitherMark:
		text = strings.Replace(text, ",", ".", 1)
	}
	c.Kind = Float
	c.Float, err = strconv.ParseFloat(text, 64)
	return err == nil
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

// parseTime reads a date with the year first, and perhaps a time of day and a zone. Without a zone, it is in UTC.
func (c *Cell) parseTime(text string) bool {
	if len(text) < 10 || text[4] != '-' && text[4] != '/' || text[7] != text[4] || !isDigit(text[0]) {
		return false
	}
	// It is put in the form of RFC 3339, which package time reads quickly.
	var room [48]byte
	full := append(room[:0], text[:10]...)
	full[4], full[7] = '-', '-'
	clock, zone := "00:00", "Z"
	if rest := text[10:]; rest != "" {
		if rest[0] != 'T' && rest[0] != ' ' {
			return false
		}
		clock = rest[1:]
		if at := strings.IndexAny(clock, "Z+- "); at >= 0 {
			clock, zone = clock[:at], strings.TrimPrefix(clock[at:], " ")
		}
	}
	if full = append(append(full, 'T'), clock...); len(clock) == len("00:00") {
		full = append(full, ":00"...)
	}
	switch {
	case zone == "UTC":
		full = append(full, 'Z')
	case len(zone) == len("+01"):
		full = append(append(full, zone...), ":00"...)
	case len(zone) == len("+0100"):
		full = append(append(append(full, zone[:3]...), ':'), zone[3:]...)
	default:
		full = append(full, zone...)
	}
	t, err := time.Parse(time.RFC3339, mem.String(full))
	c.Int, c.Nanos = t.Unix(), int64(t.Nanosecond())
	return err == nil
}

// mark returns the decimal mark of a float that was parsed, if it has one.
func (c *Cell) mark() byte {
	if at := bytes.IndexAny(c.Text, ".,"); at >= 0 {
		return c.Text[at]
	}
	return 0
}
