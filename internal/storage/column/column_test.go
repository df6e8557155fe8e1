package column_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/storage/column"
)

// arrayOf makes a column of one page from the text of its cells, as the builder does.
func arrayOf(spelling column.Spelling, dates string, cells ...string) *column.Array {
	var log column.Log
	for row, text := range cells {
		log.Parse(row, []byte(text), spelling)
	}
	var survey column.Survey
	survey.Merge(&log.Survey)
	survey.ExpectDates(dates)
	layout := survey.Layout("x", false)
	layout.Gaps = true

	encoder := column.Encoder{Layout: &layout}
	words, texts := make([]uint64, len(cells)), make([]string, len(cells))
	column.Replay(log.Data, layout.Kind == column.Text, func(row int, c *column.Cell) {
		switch {
		case layout.InWords():
			words[row] = encoder.Word(c)
		case layout.Kind == column.Vector:
			texts[row] = encoder.Vector(c)
		default:
			texts[row] = string(encoder.Text(c))
		}
	})
	page := column.PackText(nil, texts)
	if layout.InWords() {
		page = layout.PackWords(nil, words)
	} else if layout.Kind == column.Vector {
		page = layout.PackVectors(nil, texts)
	}
	return &column.Array{Layout: &layout, Entries: uint64(len(cells)), Resident: [][]byte{page}}
}

// printed returns the cells of a column as text, between bars.
func printed(a *column.Array) string {
	var cells []string
	for at := range a.Entries {
		var c column.Cell
		a.Read(&c, at)
		cells = append(cells, string(c.Append(nil)))
	}
	return strings.Join(cells, "|")
}

// readAs returns all the values of a column as a T, printed, or else the reason why they cannot be read.
func readAs[T any](a *column.Array) string {
	view, err := a.View(reflect.TypeFor[T]())
	if err != nil {
		return err.Error()
	}
	values := make([]T, a.Entries)
	view.Fill(mem.SliceOf(values), a, 0, nil)
	return fmt.Sprint(values)
}

func TestAColumnTakesTheNarrowestTypeThatHoldsItsCells(t *testing.T) {
	for _, c := range []struct {
		cells string
		kind  column.Kind
		width int
		want  string
	}{
		{"|NA", column.Missing, 0, "|"},
		{"TRUE||false|NULL", column.Bool, 1, "true||false|"},
		{"1000|NA|1254", column.Int, 1, "1000||1254"},
		{"1000|1255", column.Int, 2, "1000|1255"},
		{"-9223372036854775808||9223372036854775807", column.Int, 8, "-9223372036854775808||9223372036854775807"},
		{"1,234,567|8", column.Int, 4, "1234567|8"},
		{"1|2.5|NaN", column.Float, 4, "1|2.5|"},
		{"0.1|-inf", column.Float, 8, "0.1|-Infinity"},
		{"2024-02-29||1 Mar 2024", column.Time, 1, "2024-02-29T00:00:00Z||2024-03-01T00:00:00Z"},
		{"2024-01-01 10:00:00.25+01", column.Time, 2, "2024-01-01T09:00:00.25Z"},
		{"[1, 2]||[3 4.5]", column.Vector, 4, "[1,2]||[3,4.5]"},
		{"[1]|[1, 2]", column.Text, 0, "[1]|[1, 2]"},
		{"007|8", column.Text, 0, "007|8"},
		{"1.50|NA|abc|", column.Text, 0, "1.50|NA|abc|"},
	} {
		a := arrayOf(column.Plain, "", strings.Split(c.cells, "|")...)
		if got := printed(a); a.Kind != c.kind || a.Width != c.width || got != c.want {
			t.Errorf("%s became %s, a column of %s and width %d", c.cells, got, a.Kind, a.Width)
		}
	}
}

func TestAMissingCellIsZeroOrNaN(t *testing.T) {
	a := arrayOf(column.Plain, "", "0", "", "NA", "7")
	for at, want := range []bool{true, false, false, true, false} { // The last is past the end.
		if a.Has(uint64(at)) != want {
			t.Errorf("Has(%d) = %v", at, !want)
		}
	}
	expect(t, readAs[int](a), "[0 0 0 7]")
	expect(t, readAs[float32](a), "[0 NaN NaN 7]")
	expect(t, readAs[[2]float64](arrayOf(column.Plain, "", "", "[1 2]")), "[[NaN NaN] [1 2]]")
	expect(t, readAs[float64](arrayOf(column.Plain, "", "", "")), "[NaN NaN]")
}

// expect checks that got holds want.
func expect(t *testing.T, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAViewRefusesATypeThatWouldLoseValues(t *testing.T) {
	integers := arrayOf(column.Plain, "", "-1", "200")
	expect(t, readAs[int16](integers), "[-1 200]")
	expect(t, readAs[int8](integers), "from -1 to 200, do not all fit")
	expect(t, readAs[uint64](integers), "do not all fit")
	expect(t, readAs[bool](integers), "it is integer")
	expect(t, readAs[complex64](integers), "a column is read as")
	expect(t, readAs[bool](arrayOf(column.Plain, "", "1", "0")), "[true false]")
	expect(t, readAs[int](arrayOf(column.Plain, "", "1.5")), "it is float")
	expect(t, readAs[[3]float32](arrayOf(column.Plain, "", "[1 2]")), "it is vector of 2")
	expect(t, readAs[int](arrayOf(column.Plain, "", "1", "2", "oops")), `as one cell is "oops"`)
}

func TestTextThatSpellsOtherValuesHasASecondReading(t *testing.T) {
	integers := arrayOf(column.Quoted, "", "+5", " 12", "NA")
	expect(t, printed(integers), "+5| 12|NA")
	expect(t, readAs[string](integers), "[+5  12 NA]")
	expect(t, readAs[int64](integers), "[5 12 0]")
	expect(t, readAs[float64](integers), "[5 12 NaN]")
	expect(t, readAs[int32](integers), "it is text, readable as integer")
	expect(t, readAs[float64](arrayOf(column.Quoted, "", "1", "2.50", "-INF")), "[1 2.5 -Inf]")
	expect(t, readAs[bool](arrayOf(column.Quoted, "", "True", "0")), "[true false]")
	expect(t, readAs[time.Time](arrayOf(column.Plain, "", "2024-1-5 3:04 PM CET")), "2024-01-05 14:04:00")

	for _, odd := range []string{"007", "1,234,567", "x"} {
		if a := arrayOf(column.Quoted, "", "1", odd); a.Second != column.Missing {
			t.Errorf("a column with %q is readable as %s", odd, a.Second)
		}
	}
}

func TestTheWholeColumnSettlesTheOrderOfItsDates(t *testing.T) {
	for _, c := range []struct{ other, given, settled, want string }{
		{"13/02/2024", "", column.DayFirst, "[2024-02-01 "},
		{"02/13/2024", "", column.MonthFirst, "[2024-01-02 "},
		{"02/13/2024", column.DayFirst, column.MonthFirst, "[2024-01-02 "},
		{"03/04/2024", column.DayFirst, column.DayFirst, "[2024-02-01 "},
		{"03/04/2024", column.MonthFirst, column.MonthFirst, "[2024-01-02 "},
		{"03/04/2024", "", column.Unsettled, "say which with --dates"},
		{"13/13/2024", column.DayFirst, "", "it is text"},
	} {
		a := arrayOf(column.Plain, c.given, "01/02/2024", c.other)
		if a.Dates != c.settled || printed(a) != "01/02/2024|"+c.other {
			t.Errorf("%+v: the column is %s, in the order %q", c, printed(a), a.Dates)
		}
		expect(t, readAs[time.Time](a), c.want)
	}
	if a := arrayOf(column.Plain, "", "13/02/2024", "02/13/2024"); a.Second != column.Missing {
		t.Error("dates in both orders are readable as times")
	}
}
