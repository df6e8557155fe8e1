package column

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"time"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
)

// A View reads a column as a Go type.
type View struct {
	form   form
	as     reflect.Type
	second bool // the view shows the second reading of text
}

// A form is the representation that a View writes. All integers of one size share a form, and an array has the form of
// its elements.
type form uint8

const (
	int8s form = iota
	int16s
	int32s
	int64s
	float32s
	float64s
	times
	texts
	slices32
	slices64
)

// View returns a view of the column as the type t, or an error that says why the column cannot be read as t.
func (l *Layout) View(t reflect.Type) (View, error) {
	v, err := l.firstView(t)
	if err == nil || l.Second == Missing {
		return v, err
	}
	// The range of the integers is not known, so only the widest type is sure to hold them.
	parsed := Layout{Kind: l.Second, Least: math.MinInt64, Most: math.MaxInt64}
	if _, unfit := parsed.firstView(t); unfit != nil {
		return v, err
	} else if l.Dates == Unsettled {
		return v, errors.New("its dates could have the day or the month first; say which " +
			"with --dates dmy or --dates mdy")
	}
	v.second = true
	return v, nil
}

func (l *Layout) firstView(t reflect.Type) (View, error) {
	v, empty := View{as: t}, l.Kind == Missing
	var fits bool
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[time.Time]():
		v.form, fits = times, l.Kind == Time
	case kind == reflect.String:
		v.form, fits = texts, l.Kind == Text
	case kind == reflect.Bool:
		v.form = int8s
		fits = l.Kind == Bool || l.Kind == Int && l.Least >= 0 && l.Most <= 1
	case kind >= reflect.Int && kind <= reflect.Uint64:
		v.form = map[int]form{8: int8s, 16: int16s, 32: int32s, 64: int64s}[t.Bits()]
		fits = l.Kind == Int
		if fits && !l.within(t) {
			return v, fmt.Errorf("its integers, from %d to %d, do not all fit", l.Least, l.Most)
		}
	case isFloat(t):
		v.form = float32s + form(t.Bits()/64)
		fits = l.Kind == Float || l.Kind == Int
	case kind == reflect.Array && isFloat(t.Elem()):
		v.form = float32s + form(t.Elem().Bits()/64)
		fits = l.Kind == Vector && l.Length == t.Len()
	case kind == reflect.Slice && isFloat(t.Elem()):
		v.form, fits = slices32+form(t.Elem().Bits()/64), l.Kind == Vector
	default:
		return v, fmt.Errorf("a column is read as a bool, an integer, a float, a time.Time, a string, "+
			"or an array or slice of floats, and this one is %s", l.Type())
	}
	if !fits && !empty {
		return v, fmt.Errorf("it is %s", l.Type())
	}
	return v, nil
}

// Type names the column's type.
func (l *Layout) Type() string {
	switch {
	case l.Kind == Vector:
		return fmt.Sprintf("vector of %d", l.Length)
	case l.Second != Missing:
		return fmt.Sprintf("text, readable as %s", l.Second)
	case l.Odd != "":
		return fmt.Sprintf("text, as one cell is %q", l.Odd)
	}
	return l.Kind.String()
}

func isFloat(t reflect.Type) bool { return t.Kind() == reflect.Float32 || t.Kind() == reflect.Float64 }

func (l *Layout) within(t reflect.Type) bool {
	if t.Kind() <= reflect.Int64 {
		return !t.OverflowInt(l.Least) && !t.OverflowInt(l.Most)
	}
	return l.Least >= 0 && !t.OverflowUint(uint64(l.Most))
}

// InPlace returns the bytes of up to n entries from the entry at on, as far as they lie in one page. It returns no
// entries unless the page holds them exactly as the view's type does.
func (v *View) InPlace(a *Array, at uint64, n int, buffer *paging.Buffer) (raw []byte, entries int) {
	if a.absent() == 0 || v.form != float32s+form(a.Width/8) || !mem.LoadsUnaligned {
		return nil, 0
	}
	return a.numbers(buffer, at, n)
}

// Fill fills out, a slice of the view's type, with the entries from the entry at on. A missing float is NaN, and any
// other missing value is zero. The caller may keep the values. The buffer may be nil.
func (v *View) Fill(out mem.Slice, a *Array, at uint64, buffer *paging.Buffer) {
	if a.Kind == Missing || at >= a.Entries {
		v.fillMissing(out)
		return
	}
	if v.second {
		v.fillParsed(out, a, at)
		return
	}
	if a.Width == 0 {
		for i := range out.Len() {
			mem.Typed[string](out)[i] = a.keptText(buffer, at+uint64(i))
		}
		return
	}
	for done := 0; done < out.Len(); {
		raw, n := a.numbers(buffer, at+uint64(done), out.Len()-done)
		lo, hi := done*a.Length, (done+n)*a.Length
		switch v.form {
		case int8s:
			integers(mem.Typed[int8](out)[lo:hi], raw, a.Layout, 0)
		case int16s:
			integers(mem.Typed[int16](out)[lo:hi], raw, a.Layout, 0)
		case int32s:
			integers(mem.Typed[int32](out)[lo:hi], raw, a.Layout, 0)
		case int64s:
			integers(mem.Typed[int64](out)[lo:hi], raw, a.Layout, 0)
		case float32s:
			floats(mem.Flatten[float32](out, a.Length)[lo:hi], raw, a.Layout)
		case float64s:
			floats(mem.Flatten[float64](out, a.Length)[lo:hi], raw, a.Layout)
		case times:
			a.times(mem.Typed[time.Time](out)[lo:hi], raw)
		case texts:
			a.words(mem.Typed[string](out)[lo:hi], raw)
		case slices32:
			vectors(mem.Typed[[]float32](out)[done:done+n], raw, a.Layout)
		case slices64:
			vectors(mem.Typed[[]float64](out)[done:done+n], raw, a.Layout)
		}
		done += n
	}
}

// Has reports whether an entry has a value.
func (v *View) Has(a *Array, at uint64) bool {
	if !v.second {
		return a.Has(at)
	}
	var c Cell
	a.Read(&c, at)
	a.SecondReading(&c)
	return c.Kind != Missing
}

// fillParsed is Fill for the second reading of text.
func (v *View) fillParsed(out mem.Slice, a *Array, at uint64) {
	var c Cell
	for i := range out.Len() {
		a.Read(&c, at+uint64(i))
		a.SecondReading(&c)
		if c.Kind == Missing {
			c = Cell{Float: math.NaN()}
		}
		switch v.form {
		case int8s:
			mem.Typed[int8](out)[i] = int8(c.Int)
		case int64s:
			mem.Typed[int64](out)[i] = c.Int
		case float32s:
			mem.Typed[float32](out)[i] = float32(c.Float)
		case float64s:
			mem.Typed[float64](out)[i] = c.Float
		default:
			mem.Typed[time.Time](out)[i] = time.Time{}
			if c.Kind == Time {
				mem.Typed[time.Time](out)[i] = c.Time()
			}
		}
	}
}

func (v *View) fillMissing(out mem.Slice) {
	size := int(v.as.Size())
	switch v.form {
	case float32s:
		fillWith(mem.Flatten[float32](out, size/4), float32(math.NaN()))
	case float64s:
		fillWith(mem.Flatten[float64](out, size/8), math.NaN())
	default: // the slice has never held anything but zeros
	}
}

func fillWith[T float32 | float64](out []T, x T) {
	for i := range out {
		out[i] = x
	}
}

// keptText returns text that outlives the graph.
func (a *Array) keptText(buffer *paging.Buffer, at uint64) string {
	text := a.text(buffer, at)
	if a.Stored != nil && len(text) > 0 {
		text = append(allocate(len(text))[:0], text...)
	}
	return mem.String(text)
}

type numeric interface {
	int8 | int16 | int32 | int64 | float32 | float64
}

func integers[T numeric](out []T, raw []byte, l *Layout, missing T) {
	switch l.Width {
	case 1:
		widen(out, raw, l.Base, missing)
	case 2:
		widen(out, mem.View[uint16](raw), l.Base, missing)
	case 4:
		widen(out, mem.View[uint32](raw), l.Base, missing)
	default:
		widen(out, mem.View[uint64](raw), l.Base, missing)
	}
}

func widen[T numeric, W uint8 | uint16 | uint32 | uint64](out []T, words []W, base int64, missing T) {
	for i, word := range words[:len(out)] {
		out[i] = T(base + int64(word))
		if word == 0 {
			out[i] = missing
		}
	}
}

func floats[T float32 | float64](out []T, raw []byte, l *Layout) {
	switch {
	case l.Kind == Int:
		integers(out, raw, l, T(math.NaN()))
	case l.Width == 4:
		for i, x := range mem.View[float32](raw)[:len(out)] {
			out[i] = T(x)
		}
	default:
		for i, x := range mem.View[float64](raw)[:len(out)] {
			out[i] = T(x)
		}
	}
}

func vectors[T float32 | float64](out [][]T, raw []byte, l *Layout) {
	all := mem.View[T](allocate(len(out) * l.Length * mem.SizeOf[T]()))
	floats(all, raw, l)
	for i := range out {
		out[i] = all[i*l.Length:][:l.Length:l.Length]
	}
}

func (a *Array) times(out []time.Time, raw []byte) {
	for i := range out {
		if word := a.word(raw, i); word != 0 {
			out[i] = a.time(a.Base + int64(word))
		} else {
			out[i] = time.Time{}
		}
	}
}

func (a *Array) words(out []string, raw []byte) {
	for i := range out {
		if word := a.word(raw, i); word != 0 {
			out[i] = a.Dictionary[word-1]
		} else {
			out[i] = ""
		}
	}
}
