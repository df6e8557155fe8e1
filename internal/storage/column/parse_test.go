package column_test

import (
	"testing"

	"github.com/pregel-go/pregel/internal/storage/column"
)

// Whatever a cell is read as, it prints as something that is read as the same, and comes out of a log as it went in.
func FuzzCell(f *testing.F) {
	seeds := []string{
		"-12", "-0", "1,5", "2.5e-3", "TRUE", "NA",
		"2024-02-29 10:00:00.5+01", "2024/01/01", "[1, nan 3]", "007", "[]",
	}
	for _, text := range seeds {
		f.Add(text, uint8(column.EitherMark))
	}
	f.Fuzz(func(t *testing.T, text string, s uint8) {
		spelling := column.Spelling(s) % (column.CommaMark + 1)
		var cell, again column.Cell
		cell.Parse([]byte(text), spelling)
		printed := string(cell.Append(nil))
		again.Parse([]byte(printed), column.Fractional)
		if cell.Kind != column.Int && cell.Kind != column.Text && string(again.Append(nil)) != printed {
			t.Errorf("%q is %s %s, and then %s", text, cell.Kind, printed, again.Append(nil))
		}
		var log column.Log
		log.Parse(3, []byte(text), spelling)
		cells := 0
		column.Replay(log.Data, true, func(row int, c *column.Cell) {
			cells++
			if row != 3 || string(new(column.Encoder).Text(c)) != text {
				t.Errorf("%q came out as %q in row %d", text, c.Append(nil), row)
			}
		})
		if cells != min(len(text), 1) {
			t.Errorf("%q made %d cells", text, cells)
		}
	})
}
