package table

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	"github.com/pregel-go/pregel/graph/format/internal/jsontext"
	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// A jsonDecoder reads JSON objects as rows, and their members as columns.
type jsonDecoder struct {
	array   *jsontext.Stream    // nil if each line holds one object
	sample  [][]jsontext.Member // the first objects; in an array, those that have not yet been given as rows
	folders []roles.Column
	names   []string // the members that are columns
	wanted  []int    // the columns to decode
	growing bool     // every new member becomes a column
	nested  []string // the members that are given as JSON
}

// JSONLines returns the table of a file with one object on each line. The objects in the first chunk give the columns.
func JSONLines(t *text.File, folders []roles.Column) *Table {
	d := &jsonDecoder{folders: folders}
	t.More()
	first := t.Lines
	for line := jsontext.NextLine(&first); line != nil; line = jsontext.NextLine(&first) {
		d.sample = append(d.sample, jsontext.Record(&first, nil, line))
	}
	return &Table{file: t, decoder: d}
}

// JSONArray returns the table of a file that is one array of objects, or nil if the array is empty.
func JSONArray(t *text.File, folders []roles.Column) *Table {
	d := &jsonDecoder{array: jsontext.NewStream(t), folders: folders}
	if d.array.Token() != json.Delim('[') {
		t.FailFile("this is not a JSON array")
	}
	for size := 0; d.array.More() && size < text.ChunkSize; {
		t.Number++
		object := bytes.Clone(d.array.Value())
		d.sample = append(d.sample, jsontext.Record(&t.Lines, nil, object))
		size += len(object)
	}
	t.Number = 0
	if d.sample == nil {
		d.endArray()
		return nil
	}
	return &Table{file: t, decoder: d}
}

func (d *jsonDecoder) endArray() {
	d.array.Token()
	d.array.ExpectEnd()
}

func (d *jsonDecoder) columns() (all []roles.Column) {
	cells := map[string][][]byte{}
	d.names = nil
	for _, members := range d.sample {
		for _, m := range members {
			if _, seen := cells[m.Name]; !seen && len(d.names) < attr.Most {
				d.names = append(d.names, m.Name)
			}
			cells[m.Name] = append(cells[m.Name], jsontext.Plain(m.Raw))
		}
	}
	for _, name := range d.names {
		c := roles.NewColumn(name, cells[name])
		if c.Kind == scalar.Dictionary {
			c.Kind = scalar.Wording
		}
		all = append(all, c)
	}
	return append(all, d.folders...)
}

func (d *jsonDecoder) selectColumns(keys, cells []int) []int {
	d.wanted = slices.DeleteFunc(slices.Concat(keys, cells), func(i int) bool { return i < 0 })
	if d.array == nil {
		d.sample = nil
	}
	return keys
}

func (d *jsonDecoder) selectAll(nested []string) {
	d.nested = nested
	d.growing = true
	d.names = nil
	d.folders = nil
	for _, members := range d.sample {
		d.learn(members)
	}
	if d.array == nil {
		d.sample = nil
	}
}

// learn makes columns of the members that are new.
func (d *jsonDecoder) learn(members []jsontext.Member) {
	for _, m := range members {
		isColumn := isAmong(m.Name, d.nested) || !m.Nests()
		if isColumn && !isAmong(m.Within, d.nested) && !slices.Contains(d.names, m.Name) && len(d.names) < attr.Most {
			d.wanted = append(d.wanted, len(d.names))
			d.names = append(d.names, m.Name)
		}
	}
}

func (d *jsonDecoder) header() []string { return d.names }

func (d *jsonDecoder) next(r *Rows) bool {
	if !d.nextObject(r) {
		return false
	}
	if d.nested != nil {
		r.Members = slices.DeleteFunc(r.Members, func(m jsontext.Member) bool { return isAmong(m.Within, d.nested) })
	}
	if d.growing {
		d.learn(r.Members)
		r.Spellings = r.Spellings[:0]
	}
	if width := len(d.names) + len(d.folders); len(r.Fields) != width {
		r.Fields = make([][]byte, width)
	}
	for _, i := range d.wanted {
		if i >= len(d.names) {
			r.Fields[i] = d.folders[i-len(d.names)].Value()
			continue
		}
		m := jsontext.Member{Raw: jsontext.Find(r.Members, d.names[i])}
		r.Fields[i] = m.Raw
		if !isAmong(d.names[i], d.nested) {
			r.Fields[i] = jsontext.Plain(m.Raw)
		}
		if d.growing {
			r.Spellings = append(r.Spellings, m.Spelling())
		}
	}
	return true
}

// nextObject sets r.Members to the members of the following object, and reports whether there was one.
func (d *jsonDecoder) nextObject(r *Rows) bool {
	switch {
	case d.array == nil:
		for r.moreLines() {
			if line := jsontext.NextLine(r.At); line != nil {
				r.Members = jsontext.Record(r.At, r.Members, line)
				return true
			}
		}
		return false
	case len(d.sample) > 0:
		r.At.Number++
		r.Members, d.sample = d.sample[0], d.sample[1:]
	case d.array.More():
		r.At.Number++
		r.Members = jsontext.Record(r.At, r.Members, d.array.Value())
	default:
		d.endArray()
		return false
	}
	return true
}
