package column

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/pregel-go/pregel/internal/base/mem"
)

// A column of text has a second reading if every cell also spells a number, a time or a boolean. Examples are numbers
// that their file calls strings, and dates whose order only the whole column settles. Such a column is stored and
// printed as it was written, so that nothing is lost, and its cells are parsed for a reader that asks for the other
// type.

// The orders of the numbers in a date such as 01/02/2024. The strings are part of the store format.
const (
	DayFirst   = "dmy"
	MonthFirst = "mdy"
	Unsettled  = "either" // every cell could be in either order
)

// readings is a set of the ways in which some text can be read.
type readings uint8

const (
	asInt readings = 1 << iota
	asFloat
	asBool
	asDayFirst
	asMonthFirst
	asAnything = 1<<iota - 1
)

// A secondSurvey is what a [Survey] has seen of the second reading.
type secondSurvey struct {
	ruledOut readings
	valued   bool   // some cell is not a word for a missing value
	slashed  bool   // some date has its year last, and a number for its month
	order    string // the order of dates that the user or an earlier graph has given
}

func (s *secondSurvey) note(c *Cell) {
	if s.ruledOut == asAnything {
		return
	}
	possible := c.readings()
	if c.Kind == Text {
		var loose Cell
		loose.parseLoosely(c.Text, DayFirst)
		possible = loose.readings()
		if HasOpenOrder(mem.String(bytes.TrimSpace(c.Text))) {
			s.slashed = true
			possible &^= asMonthFirst
			loose.parseLoosely(c.Text, MonthFirst)
			possible |= loose.readings() & asMonthFirst
		}
	}
	s.valued = s.valued || possible != asAnything
	s.ruledOut |= asAnything &^ possible
}

// readings returns the readings that a parsed cell allows.
func (c *Cell) readings() readings {
	switch grouped := bytes.ContainsFunc(c.Text, func(r rune) bool { return r == ',' || r == '\'' || r > '~' }); {
	case c.Kind == Missing:
		return asAnything
	case c.Kind == Bool:
		return asBool
	case c.Kind == Time:
		return asDayFirst | asMonthFirst
	case grouped || c.Kind == Int && bytes.IndexByte(c.Text, '.') >= 0:
		// The cell's value depends on the file's decimal mark.
		return 0
	case c.Kind == Int && (c.Int == 0 || c.Int == 1):
		return asInt | asFloat | asBool
	case c.Kind == Int:
		return asInt | asFloat
	case c.Kind == Float:
		return asFloat
	}
	return 0
}

func (s *secondSurvey) merge(other *secondSurvey) {
	s.ruledOut |= other.ruledOut
	s.valued = s.valued || other.valued
	s.slashed = s.slashed || other.slashed
}

// expect keeps the second reading of another column, even if only a few of its cells are left.
func (s *secondSurvey) expect(like *Layout) {
	allowed := map[Kind]readings{Int: asInt | asFloat, Float: asFloat, Bool: asBool, Time: asDayFirst | asMonthFirst}
	if like.Second != Missing {
		ruledOut := asAnything &^ allowed[like.Second]
		s.merge(&secondSurvey{ruledOut: ruledOut, valued: true, slashed: like.Dates != ""})
		s.order = like.Dates
	}
}

// settle gives a layout of text its second reading, if it has one.
func (s *secondSurvey) settle(l *Layout) {
	switch possible := asAnything &^ s.ruledOut; {
	case !s.valued || possible == 0:
	case possible&asInt != 0:
		l.Second = Int
	case possible&asFloat != 0:
		l.Second = Float
	case possible&asBool != 0:
		l.Second = Bool
	case !s.slashed:
		l.Second = Time
	case s.order == Unsettled:
		l.Second, l.Dates = Time, Unsettled
	default:
		l.Second = Time
		orders := map[readings]string{
			asDayFirst: DayFirst, asMonthFirst: MonthFirst, asDayFirst | asMonthFirst: Unsettled,
		}
		l.Dates = orders[possible]
		l.SettleDates(s.order)
	}
}

// SettleDates gives the order of day and month to a column whose cells leave that open. An empty order does nothing.
func (l *Layout) SettleDates(order string) {
	if l.Dates == Unsettled && order != "" {
		l.Dates = order
	}
}

// SecondReading replaces a cell of text by its value in the column's second reading.
func (l *Layout) SecondReading(c *Cell) {
	if c.Kind == Missing {
		return
	}
	c.parseLoosely(c.Text, l.Dates)
	if c.Kind == Int {
		c.Float = float64(c.Int)
	}
}

var slashedDate = regexp.MustCompile(`^(\d\d?)[/-](\d\d?)[/-](\d{4}),?(.*)$`)

// HasOpenOrder reports whether some text starts with a date such as 01/02/2024, whose form does not say which is the
// day.
func HasOpenOrder(text string) bool { return slashedDate.MatchString(text) }

// parseLoosely is [Cell.Parse] for the second reading, which allows more spellings.
func (c *Cell) parseLoosely(text []byte, order string) {
	text = bytes.TrimSpace(text)
	if len(text) > 1 && text[0] == '+' {
		text = text[1:]
	}
	word := mem.String(text)
	switch unsigned := strings.TrimPrefix(word, "-"); {
	case word == "":
		c.Kind, c.Text = Missing, nil
		return
	case strings.EqualFold(unsigned, "inf") || strings.EqualFold(unsigned, "infinity"):
		text = []byte(word[:len(word)-len(unsigned)] + "inf")
	}
	c.Parse(text, Plain)
	switch {
	case c.Kind != Text:
	case c.parseNumber(word, Fractional): // an integer beyond 64 bits
	case c.parseLooseTime(word, order):
		c.Kind = Time
	default:
		c.Kind = Text
	}
}
