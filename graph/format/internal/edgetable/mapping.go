// Package edgetable reads and writes the formats that have one edge in each row: edge lists, CSV and TSV, KONECT,
// JSON lines and records, and Parquet.
//
// Package table gives the rows, and package roles picks the columns. Every row then reaches the graph through
// mapping.add. The one exception is readPlain, which is used only if a row has nothing but its ends and weight.
package edgetable

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	"github.com/pregel-go/pregel/graph/format/internal/jsontext"
	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	typed "github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// A mapping says how the fields of a row become an edge.
type mapping struct {
	roles.Edges
	scalar.Notation
	kept      []sink.Kept // the columns that the edges keep
	constants []sink.Cell // the cells that the part's folders give to every edge

	// rename, if set, changes the ids of the two ends.
	rename func(at *text.Lines, from, to []byte) (_, _ []byte)
	// dictionaries says that the weight's field may be a dictionary of NetworkX. The weight in it is found by
	// attribute, or if that is nil by its usual name.
	dictionaries bool
	attribute    *regexp.Regexp
	// endMembers holds the names of the ends if the rows are JSON objects, whose other members are attributes.
	endMembers []string
}

// add adds the edge of the current row.
func (m *mapping) add(w *sink.Worker, row *table.Rows) {
	fields := row.Fields
	from, to := fields[m.Source], fields[m.Target]
	if m.rename != nil {
		from, to = m.rename(row.At, from, to)
	}
	w.TakeCells(m.constants, m.kept, fields, &m.Notation)
	if (m.endMembers != nil || m.Dictionary >= 0) && w.WantsAttributes() {
		w.TakeAttributes(m.attributes(row), true)
	}
	weight := m.weightField(fields)
	if m.Reverse < 0 {
		w.ParsedEdge(row.At, from, to, weight, &m.Notation)
	} else {
		w.TwoWayEdge(row.At, [2][]byte{from, to}, [2][]byte{weight, text.FieldAt(fields, m.Reverse)}, &m.Notation)
	}
}

// attributes returns the values of a row that are not in fixed columns.
func (m *mapping) attributes(row *table.Rows) []attr.Attribute {
	if m.endMembers == nil {
		return attr.ParsePython(text.FieldAt(row.Fields, m.Dictionary))
	}
	isEnd := func(a attr.Attribute) bool { return slices.Contains(m.endMembers, a.Name) }
	return slices.DeleteFunc(jsontext.Attributes(row.Members), isEnd)
}

// attributePattern returns a pattern that finds the value of an attribute in a dictionary of NetworkX.
func attributePattern(name string) *regexp.Regexp {
	return regexp.MustCompile(`['"]` + regexp.QuoteMeta(name) + `['"]\s*:\s*(?:np\.\w+\()?([^,})]+)`)
}

var weightAttribute = attributePattern("weight")

// weightField returns the text of a row's weight, or nil if the row has none.
func (m *mapping) weightField(fields [][]byte) []byte {
	field := text.FieldAt(fields, m.Weight)
	if m.dictionaries && bytes.HasPrefix(field, []byte("{")) &&
		bytes.HasSuffix(text.WithoutComment(field), []byte("}")) {
		if match := cmp.Or(m.attribute, weightAttribute).FindSubmatch(field); match != nil {
			return text.Trim(match[1])
		}
		return nil
	}
	return field
}

// pick chooses the columns of the edges, and tells the graph what their ids are like and which columns it keeps.
func (m *mapping) pick(out *sink.Graph, t *text.File, all []roles.Column, headed bool) {
	m.Edges = roles.Pick(out.Options, out.Report, t.Name, all, headed)
	hasWeight := m.Weight >= 0 && m.Weight < len(all)
	if hasWeight && all[m.Weight].Spelling == typed.Single {
		out.SetNote(csr.SingleWeightsNote, "yes")
	}
	var ends [2]roles.Column
	for side, i := range []int{m.Source, m.Target} {
		if i < len(all) {
			ends[side] = all[i]
		}
	}
	out.ExpectIDs(ends)

	if !headed {
		all = roles.WithPlaceNames(all)
	}
	used := []int{m.Source, m.Target, m.Dictionary}
	onlyWeight := hasWeight && out.Folders == nil && (!headed || roles.Normalize(all[m.Weight].Name) == "weight")
	for i, c := range all {
		onlyWeight = onlyWeight && (c.Name == "" || i == m.Weight || slices.Contains(used, i))
	}
	if onlyWeight {
		out.Columns.OmitWeight(all[m.Weight].Name)
	}
	m.kept = out.Columns.Keep(all, true, used...)
}

// selectFrom has a table of JSON or Parquet decode just the columns in use, and points the mapping at their fields.
func (m *mapping) selectFrom(t *table.Table) {
	var cells []int
	for _, k := range m.kept {
		cells = append(cells, k.Index)
	}
	keys := t.Select([]int{m.Source, m.Target, m.Weight, m.Reverse}, cells)
	m.Source = keys[0]
	m.Target = keys[1]
	m.Weight = keys[2]
	m.Reverse = keys[3]
}

// constantCells returns the cells of the kept columns that come from folders.
func constantCells(all []roles.Column, kept []sink.Kept) (cells []sink.Cell) {
	for _, k := range kept {
		if all[k.Index].Folder {
			cells = append(cells, sink.Cell{Field: k.Field, Text: all[k.Index].Value()})
		}
	}
	return cells
}
