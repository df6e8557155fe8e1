package column

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// A Layout says how a column lies in its pages. Its JSON form is part of the store format.
//
// An entry is Length numbers of Width bytes each. A float is stored as it is, and is NaN if it is missing. Any other
// number is stored less Base, and is 0 if it is missing. The number of a text is its place in the dictionary. Text
// without a dictionary is stored as [PackText] lays it out. On their way to a page, floats too are held less Base,
// which is then the bits of NaN, so that zero always means a missing value.
type Layout struct {
	Name    string `json:"name"`
	OfEdges bool   `json:"of_edges"`
	Kind    Kind   `json:"kind"`

	Shift  int           `json:"shift"` // a page has 1<<Shift entries
	Width  int           `json:"width"` // 0 for text without a dictionary
	Length int           `json:"length"`
	Base   int64         `json:"base,string"`
	Least  int64         `json:"least,string"`
	Most   int64         `json:"most,string"`
	Unit   time.Duration `json:"unit,omitempty"`   // the unit in which times are stored
	Words  int           `json:"words,omitempty"`  // the number of texts in the dictionary
	Odd    string        `json:"odd,omitempty"`    // a cell that forced a column of other values to be text
	Single bool          `json:"single,omitempty"` // the file declared its floats as float32s
	Second Kind          `json:"second,omitempty"` // the second reading of text, or Missing if it has none
	Dates  string        `json:"dates,omitempty"`  // the order of day and month in the second reading, if it matters

	// The remaining fields are known once the column has been written.
	Gaps bool `json:"gaps"` // some value is missing
	// Doubtful says that every mark which was read as a decimal one could also have set thousands apart, as in 1.200.
	Doubtful bool `json:"doubtful,omitempty"`

	Conflicts bool   `json:"conflicts"` // some vertex was given different values
	Bytes     int64  `json:"bytes"`
	Hash      uint64 `json:"hash,string"`
}

const (
	nan32 = 0x7fc00000
	nan64 = 0x7ff8000000000000
	// unlikely is the Base of a column that has both the least and the greatest int64.
	unlikely = -0x5deece66d1ce4e5b
)

// fit chooses the width and base for a range of numbers.
func (l *Layout) fit(least, most int64) {
	l.Least = least
	l.Most = most
	l.Base = least - 1
	l.Width = 8
	if values := uint64(most-least) + 1; values == 0 {
		l.Base = unlikely
	} else {
		l.Width = 1 << bits.Len(uint(bits.Len64(values)-1)/8)
	}
}

// ticks returns a time in the column's unit.
func (l *Layout) ticks(seconds, nanos int64) int64 {
	if l.Unit >= time.Second {
		return seconds / int64(l.Unit/time.Second)
	}
	return seconds*int64(time.Second/l.Unit) + nanos/int64(l.Unit)
}

// time is the inverse of ticks.
func (l *Layout) time(ticks int64) time.Time {
	if l.Unit >= time.Second {
		return time.Unix(ticks*int64(l.Unit/time.Second), 0).UTC()
	}
	perSecond := int64(time.Second / l.Unit)
	return time.Unix(ticks/perSecond, ticks%perSecond*int64(l.Unit)).UTC()
}

// InWords reports whether each entry is one number. Otherwise each entry is a string of bytes.
func (l *Layout) InWords() bool { return l.Width > 0 && l.Kind != Vector }

// An Encoder turns cells into entries, for one goroutine.
type Encoder struct {
	*Layout
	Places map[string]int64 // the place of each text in the dictionary
	buffer []byte
}

// UseDictionary changes the layout to text with a dictionary of the given words, and returns the place of each word.
func (l *Layout) UseDictionary(words []string) map[string]int64 {
	places := make(map[string]int64, len(words))
	for i, word := range words {
		places[word] = int64(i)
	}
	l.Words, l.Shift = len(words), bits.Len(pageBytes/8)-1
	l.fit(0, int64(len(words)-1))
	return places
}

// Text returns a cell as text. The result is valid until the encoder is used again.
func (e *Encoder) Text(c *Cell) []byte { return c.asText(&e.buffer) }

// Word returns the entry of a cell, in a column for which [Layout.InWords] is true.
func (e *Encoder) Word(c *Cell) uint64 {
	n := c.Int
	switch {
	case c.Kind == Missing:
		return 0
	case e.Kind == Text:
		n = e.Places[string(e.Text(c))]
	case e.Kind == Time:
		n = e.ticks(c.Int, c.Nanos)
	case e.Kind == Float && c.Kind == Int:
		return e.float(float64(c.Int))
	case e.Kind == Float:
		return e.float(c.Float)
	}
	if n == e.Base {
		fault.Throwf("the column %q has the least and the greatest integers, and so cannot have %d as well", e.Name, n)
	}
	return uint64(n - e.Base)
}

func (e *Encoder) float(x float64) uint64 {
	switch {
	case math.IsNaN(x):
		return 0
	case e.Width == 4:
		return uint64(math.Float32bits(float32(x)) - nan32)
	}
	return math.Float64bits(x) - nan64
}

// Vector returns the entry of a cell, in a column of vectors.
func (e *Encoder) Vector(c *Cell) string {
	e.buffer = e.buffer[:0]
	for i := 0; c.Kind == Vector && i < len(c.Vector); i++ {
		e.buffer = e.appendWord(e.buffer, e.float(c.Vector[i]))
	}
	return string(e.buffer)
}

// absent returns what a page has for a missing number.
func (l *Layout) absent() uint64 {
	if l.Kind == Float || l.Kind == Vector {
		return uint64(l.Base)
	}
	return 0
}

func (l *Layout) appendWord(b []byte, word uint64) []byte {
	return binary.LittleEndian.AppendUint64(b, word+l.absent())[:len(b)+l.Width]
}

// PackWords appends to b the page that holds some entries from [Encoder.Word].
func (l *Layout) PackWords(b []byte, entries []uint64) []byte {
	b = slices.Grow(b, len(entries)*l.Width+8)
	for _, word := range entries {
		b = l.appendWord(b, word)
	}
	return b
}

// PackVectors appends to b the page that holds some entries from [Encoder.Vector].
func (l *Layout) PackVectors(b []byte, entries []string) []byte {
	for _, entry := range entries {
		b = append(b, entry...)
		for i := 0; entry == "" && i < l.Length; i++ {
			b = l.appendWord(b, 0)
		}
	}
	return b
}

// PackText appends a page of text to b. The page holds the offset at which each entry starts, the offset at which the
// last entry ends, and then the entries.
func PackText(b []byte, entries []string) []byte {
	end := int64(4 * (len(entries) + 1))
	for _, entry := range entries {
		b = binary.LittleEndian.AppendUint32(b, uint32(end))
		end += int64(len(entry))
	}
	if end > math.MaxInt32 {
		fault.Throwf("%d cells of a column have over 2 GiB of text", len(entries))
	}
	b = binary.LittleEndian.AppendUint32(b, uint32(end))
	for _, entry := range entries {
		b = append(b, entry...)
	}
	return b
}
