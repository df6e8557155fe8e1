package column

import (
	"cmp"
	"math"
	"math/bits"
	"strings"
	"time"
)

// A Survey records what has been seen of a column's cells. The order in which the cells are seen does not matter.
type Survey struct {
	counts            [Vector + 1]int64 // the number of cells of each kind
	bytes             int64             // about the total length of the cells as text
	doubtful, settled bool              // Some mark could set thousands apart, and some mark can only be a decimal one.
	point, comma      bool              // which decimal marks have been seen
	wide              bool              // some number does not fit a float32
	ints              span
	seconds           span
	precision         int // the index in units of the coarsest unit that holds every time
	lengths           span
	odd               string // the least of the cells that can only be text
	single            bool   // some float was declared as a float32
	longest           int    // the length of the longest cell as text, or at least 8
	second            secondSurvey
}

// A span is the least and greatest of some numbers.
type span struct {
	some        bool
	least, most int64
}

func (s *span) add(n int64) { s.merge(span{true, n, n}) }

func (s *span) merge(other span) {
	if !s.some {
		*s = other
	} else if other.some {
		s.least, s.most = min(s.least, other.least), max(s.most, other.most)
	}
}

const day = 24 * time.Hour

// units lists the units in which times can be stored, coarsest first.
var units = [...]time.Duration{day, time.Second, time.Millisecond, time.Microsecond, time.Nanosecond}

func isWide(x float64) bool { return x != float64(float32(x)) && !math.IsNaN(x) }

func (s *Survey) note(c *Cell) {
	s.counts[c.Kind]++
	s.longest = max(s.longest, len(c.Text), 8)
	s.second.note(c)
	s.bytes += int64(max(len(c.Text), 8))
	switch c.Kind {
	case Int:
		s.ints.add(c.Int)
		s.wide = s.wide || isWide(float64(c.Int))
	case Float:
		mark := c.mark()
		s.wide = s.wide || isWide(c.Float)
		s.point = s.point || mark == '.'
		s.comma = s.comma || mark == ','
	case Time:
		s.seconds.add(c.Int)
		for time.Duration(c.Int%86400*1e9+c.Nanos)%units[s.precision] != 0 {
			s.precision++
		}
	case Vector:
		s.lengths.add(int64(len(c.Vector)))
		for _, x := range c.Vector {
			s.wide, s.bytes = s.wide || isWide(x), s.bytes+8
		}
	case Text:
		if start := c.Text[:min(len(c.Text), 40)]; s.odd == "" || string(start) < s.odd {
			s.odd = string(start)
		}
	default:
	}
}

// noteMark is told of a float in a file whose decimal mark is not known.
func (s *Survey) noteMark(text string) {
	text = strings.TrimPrefix(text, "-")
	whole := countDigits(text)
	if whole >= 1 && whole <= 3 && text[0] != '0' && len(text) == whole+4 && countDigits(text[whole+1:]) == 3 {
		s.doubtful = true
	} else {
		s.settled = true
	}
}

// Merge adds what another survey has seen.
func (s *Survey) Merge(other *Survey) {
	for kind, count := range other.counts {
		s.counts[kind] += count
	}
	s.bytes += other.bytes
	s.precision = max(s.precision, other.precision)
	s.point = s.point || other.point
	s.comma = s.comma || other.comma
	s.doubtful = s.doubtful || other.doubtful
	s.settled = s.settled || other.settled
	s.wide = s.wide || other.wide
	s.single = s.single || other.single
	s.longest = max(s.longest, other.longest)
	s.second.merge(&other.second)
	s.ints.merge(other.ints)
	s.seconds.merge(other.seconds)
	s.lengths.merge(other.lengths)
	if s.odd == "" || other.odd != "" && other.odd < s.odd {
		s.odd = other.odd
	}
}

// Expect gives the column the type of another column, even if none of its own cells has a value.
func (s *Survey) Expect(like *Layout) {
	s.single = like.Single
	s.doubtful = like.Doubtful
	s.second.expect(like)
	s.counts[like.Kind]++
	if like.Kind == Vector {
		s.lengths.add(int64(like.Length))
	}
}

// ExpectDates gives the order of day and month, for use if the cells do not settle it.
func (s *Survey) ExpectDates(order string) { s.second.order = cmp.Or(order, s.second.order) }

// LongestCell returns a bound on the length of a cell as text, unless it is a vector that was given as numbers.
func (s *Survey) LongestCell() int64 { return max(int64(s.longest), int64(len(time.RFC3339Nano))) }

// Cells returns the number of cells that have been seen.
func (s *Survey) Cells() (n int64) {
	for _, count := range s.counts {
		n += count
	}
	return n
}

// kind returns the narrowest kind that holds every cell.
func (s *Survey) kind() (kind Kind) {
	for k := Bool; k <= Vector; k++ {
		switch {
		case s.counts[k] == 0:
		case kind == Missing || kind == Int && k == Float:
			kind = k
		default:
			return Text
		}
	}
	reach := math.MaxInt64/int64(max(time.Second/units[s.precision], 1)) - 1
	tooFar := s.seconds.least < -reach || s.seconds.most > reach
	if s.point && s.comma || s.lengths.least != s.lengths.most || tooFar {
		return Text
	}
	return kind
}

// pageBytes is about the most that a page holds.
const pageBytes = 256 << 10

// Layout returns the narrowest layout that holds the cells. A layout of text has no dictionary yet.
func (s *Survey) Layout(name string, ofEdges bool) Layout {
	l := Layout{Name: name, OfEdges: ofEdges, Kind: s.kind(), Length: 1}
	size := int64(8)
	switch l.Kind {
	case Bool:
		l.fit(0, 1)
	case Int:
		l.fit(s.ints.least, s.ints.most)
	case Time:
		l.Unit = units[s.precision]
		l.fit(l.ticks(s.seconds.least, 0), l.ticks(s.seconds.most, 1e9-1))
	case Float, Vector:
		l.Width, l.Base = 4, nan32
		if s.wide {
			l.Width, l.Base = 8, nan64
		}
		l.Length = max(int(s.lengths.most), 1)
		l.Single = s.single && !s.wide
		l.Doubtful = s.doubtful && !s.settled
		size = max(size, int64(l.Width*l.Length))
	case Text:
		size = 4 + s.bytes/s.Cells()
		s.second.settle(&l)
		if l.Second == Missing && 2*s.counts[Text] <= s.Cells()-s.counts[Missing] {
			l.Odd = strings.ToValidUTF8(s.odd, "")
		}
	default:
	}
	l.Shift = max(bits.Len64(uint64(pageBytes/size))-1, 0)
	return l
}

// MeanBytes returns about how long a cell is as text.
func (s *Survey) MeanBytes() int64 { return s.bytes / max(s.Cells(), 1) }
