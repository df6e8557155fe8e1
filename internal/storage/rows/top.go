package rows

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"sort"
)

// Top returns a writer that passes on only the k rows of highest score, highest
// first and in their own order among equals. The score is the first numeric
// column, and a row whose score is not finite has none.
func Top(w Writer, k int) Writer { return &top{next: w, k: k} }

type top struct {
	next   Writer
	k      int
	rows   []scored
	cutOff *float64 // what a row must beat, once k are known
}

type scored struct {
	score float64
	cells []Cell
}

func (t *top) Write(row []Cell) error {
	i := slices.IndexFunc(row, func(c Cell) bool { return c.Kind == Int || c.Kind == Float })
	if i < 0 {
		return errors.New("--top needs a score, and these rows have no number")
	}
	score := row[i].Float + float64(row[i].Int)
	if row[i].Missing || row[i].Null || score-score != 0 || t.cutOff != nil && score <= *t.cutOff {
		return nil
	}
	cells := slices.Clone(row)
	for i := range cells {
		cells[i].Text = bytes.Clone(cells[i].Text)
	}
	if t.rows = append(t.rows, scored{score, cells}); len(t.rows)/2 > t.k {
		t.trim()
	}
	return nil
}

func (t *top) trim() {
	sort.SliceStable(t.rows, func(i, j int) bool { return cmp.Less(t.rows[j].score, t.rows[i].score) })
	if len(t.rows) >= t.k {
		t.rows, t.cutOff = t.rows[:t.k], new(t.rows[t.k-1].score)
	}
}

func (t *top) Close() error {
	t.trim()
	for _, row := range t.rows {
		if err := t.next.Write(row.cells); err != nil {
			return err
		}
	}
	return t.next.Close()
}
