package column

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// A Layout is how a column lies in its pages. Its JSON form is part of the store format.
//
// An entry is Length numbers of Width bytes. Floats are as they are, and NaN if missing. Any other number is less Base,
// and 0 if missing; that of text is its place in the dictionary. Text without one is as [PackText] has it.
// On their way to a page, floats too are less Base, which is the bits of NaN, so that zero is always missing.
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
	Unit   time.Duration `json:"unit,omitempty"`   // of times
	Words  int           `json:"words,omitempty"`  // in the dictionary
	Odd    string        `json:"odd,omitempty"`    // a cell that made text of a column of other things
	Single bool          `json:"single,omitempty"` // the file declared its floats as float32s
	Second Kind          `json:"second,omitempty"` // the second reading of text, or Missing if it has none
	Dates  string        `json:"dates,omitempty"`  // the order of day and month in that reading, if it matters

	// These are known once it has been written.
	Gaps      bool   `json:"gaps"`      // some value is missing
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
	l.Least, l.Most, l.Base, l.Width = least, most, least-1, 8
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

// InWords reports whether an entry is one number. If not, it is a string of bytes.
func (l *Layout) InWords() bool { return l.Width > 0 && l.Kind != Vector }

// An Encoder turns cells into entries, for one goroutine.
type Encoder struct {
	*Layout
	Places map[string]int64 // in the dictionary
	buffer []byte
}

// UseDictionary makes the layout that of text with a dictionary, and returns the places of its words.
func (l *Layout) UseDictionary(words []string) map[string]int64 {
	places := make(map[string]int64, len(words))
	for i, word := range words {
		places[word] = int64(i)
	}
	l.Words, l.Shift = len(words), bits.Len(pageBytes/8)-1
	l.fit(0, int64(len(words)-1))
	return places
}

// Text returns a cell as text. It is valid until the next call.
func (e *Encoder) Text(c *Cell) []byte { return c.asText(&e.buffer) }

// Word returns the entry of a cell, in a column that is in words.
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

// PackWords appends the page of some entries to b.
func (l *Layout) PackWords(b []byte, entries []uint64) []byte {
	b = slices.Grow(b, len(entries)*l.Width+8)
	for _, word := range entries {
		b = l.appendWord(b, word)
	}
	return b
}

// PackVectors is PackWords for a column of vectors.
func (l *Layout) PackVectors(b []byte, entries []string) []byte {
	for _, entry := range entries {
		b = append(b, entry...)
		for i := 0; entry == "" && i < l.Length; i++ {
			b = l.appendWord(b, 0)
		}
	}
	return b
}

// PackText appends a page of text: where each entry starts and the last ends, and then the entries.
func PackText(b []byte, entries []string) []byte {
	end := int64(4 * (len(entries) + 1))
	for _, entry := range entries {
		b, end = binary.LittleEndian.AppendUint32(b, uint32(end)), end+int64(len(entry))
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
