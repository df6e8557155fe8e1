package sink

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	"github.com/pregel-go/pregel/graph/format/internal/report"
	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/settings"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/build"
	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// Columns decides which of the input's columns and attributes the graph keeps.
type Columns struct {
	options  *settings.Options
	newField func(name string, ofEdges bool) *build.Field

	mu         sync.Mutex
	fields     map[columnKey]*build.Field // every column that has been met; nil for a column that is not kept
	onlyWeight string                     // the name that was given to OmitWeight
	crowded    bool                       // all columns were asked for, and there are too many
}

type columnKey struct {
	name    string
	ofEdges bool
}

// A Kept is a column of a table that the graph keeps.
type Kept struct {
	Index    int // the column's position in a row
	Field    *build.Field
	Spelling typed.Spelling
}

// A Cell is a value of the edge or vertex that is being added.
type Cell struct {
	Field    *build.Field
	Text     []byte
	Spelling typed.Spelling
}

// Field returns the builder's field for a column, or nil if the column is not kept. It is safe for concurrent use.
func (k *Columns) Field(name string, ofEdges bool) *build.Field {
	key := columnKey{name, ofEdges}
	k.mu.Lock()
	defer k.mu.Unlock()
	f, met := k.fields[key]
	all := slices.Contains(k.options.Keep, settings.All)
	switch {
	case met || name == "" || ofEdges && name == k.onlyWeight && !k.options.Keeps(name):
		return f
	case k.options.Keeps(name):
	case len(k.fields) >= build.MostFields-len(k.options.Keep):
		k.crowded = all
		return nil
	case !all:
		k.fields[key] = nil
		return nil
	}
	k.fields[key] = k.newField(name, ofEdges)
	return k.fields[key]
}

// Keep returns the columns of a table that the graph keeps. The used columns, such as the ends, are never kept.
func (k *Columns) Keep(all []roles.Column, ofEdges bool, used ...int) (list []Kept) {
	taken := map[string]int{}
	for i, c := range all {
		if slices.Contains(used, i) || c.Unreadable {
			continue
		}
		name := text.AsUTF8([]byte(c.Name))
		spelling := c.Spelling
		if plain, declared, isNeo4j := roles.SplitHeading(name); isNeo4j {
			name = plain
			spelling = attr.SpellingOf(declared)
		}
		taken[name]++
		if taken[name] > 1 && name != "" {
			name += "_" + strconv.Itoa(taken[name])
		}
		if f := k.Field(name, ofEdges); f != nil {
			list = append(list, Kept{i, f, spelling})
		}
	}
	return list
}

// OmitWeight names a column that is the edges' only one, and just holds their weights. That column is not kept a
// second time unless the options name it.
func (k *Columns) OmitWeight(name string) { k.onlyWeight = name }

// ExpectAttributes calls [Columns.OmitWeight] if the first edges have no attribute but one called weight.
func (k *Columns) ExpectAttributes(sample []attr.Attribute, weight string) {
	if roles.Normalize(weight) == "weight" &&
		!slices.ContainsFunc(sample, func(a attr.Attribute) bool { return a.Name != weight }) {
		k.OmitWeight(weight)
	}
}

// finish throws if the options keep a column that the input lacks. It returns the names of the columns that were
// not kept, as a list for a message.
func (k *Columns) finish(name string, r *report.Report) string {
	var unread []string
	met := map[bool][]string{}
	byName := func(a, b columnKey) int { return cmp.Compare(a.name, b.name) }
	for _, key := range slices.SortedFunc(maps.Keys(k.fields), byName) {
		met[key.ofEdges] = append(met[key.ofEdges], key.name)
		if k.fields[key] == nil && len(unread) < 100 {
			unread = append(unread, strconv.Quote(text.Abridge([]byte(key.name))))
		}
	}
	for _, want := range k.options.Keep {
		found := slices.ContainsFunc(slices.Concat(met[true], met[false]), func(name string) bool {
			return settings.AsksFor(want, name)
		})
		if !found && want != settings.All && !strings.HasSuffix(want, "?") {
			text.Fail(name, "there is no column %q; beside their ends the edges have %q, and the vertices have %q",
				want, met[true], met[false])
		}
	}
	if k.crowded {
		r.Warn("only about the first %d columns were kept; --keep picks others", build.MostFields)
	}
	return strings.Join(slices.Compact(unread), ", ")
}

// ClearCells gives the next edges no cells.
func (w *Worker) ClearCells() { w.cells = w.cells[:0] }

// TakeCells makes the constants and the kept fields of a row the current cells, which the next edges get.
func (w *Worker) TakeCells(constants []Cell, kept []Kept, fields [][]byte, n *scalar.Notation) {
	w.cells = append(w.cells[:0], constants...)
	for _, k := range kept {
		w.cells = append(w.cells, Cell{k.Field, text.FieldAt(fields, k.Index), cmp.Or(k.Spelling, n.Spelling())})
	}
}

// WantsAttributes reports whether the attributes of the next element are worth parsing: some may be kept, or their
// names are still being collected for messages.
func (w *Worker) WantsAttributes() bool { return w.graph.Options.Keep != nil || w.edges < FirstEdges }

// TakeAttributes adds the attributes that are kept to the current cells. Of two values with one name, the first counts.
func (w *Worker) TakeAttributes(all []attr.Attribute, ofEdges bool) {
	w.element++
	for _, c := range w.cells {
		w.filled[c.Field] = w.element
	}
	for _, a := range all {
		key := columnKey{a.Name, ofEdges}
		f, met := w.fieldsMet[key]
		if !met {
			f = w.graph.Columns.Field(text.AsUTF8([]byte(a.Name)), ofEdges)
			if len(w.fieldsMet) < build.MostFields {
				w.fieldsMet[key] = f
			}
		}
		if f != nil && w.filled[f] != w.element {
			w.filled[f] = w.element
			w.cells = append(w.cells, Cell{f, []byte(a.Value), a.Spelling})
		}
	}
}

func (w *Worker) inner() *build.Batch { return opaque.Open((*opaque.Of[build.Batch])(w.batch)) }

// StoreCells gives the current cells to the vertex that has just been added. An edge gets them when it is added.
func (w *Worker) StoreCells(at *text.Lines) {
	for _, c := range w.cells {
		if !utf8.Valid(c.Text) {
			w.seen[legacyText].note(at, c.Text)
			c.Text = text.DecodeLegacy(c.Text)
		} else if w.graph.Options.Normalize {
			c.Text = norm.NFC.Bytes(c.Text)
		}
		if string(c.Text) != `\N` {
			w.inner().Parse(c.Field, c.Text, c.Spelling)
		}
	}
}

// DescribedVertex adds a vertex with its attributes, except for an id that only repeats the vertex's name.
func (w *Worker) DescribedVertex(at *text.Lines, name string, all []attr.Attribute) {
	if w.NamedVertex(at, []byte(name), 0) == nil || !w.WantsAttributes() {
		return
	}
	w.cells = w.cells[:0]
	w.TakeAttributes(slices.DeleteFunc(slices.Clone(all), func(a attr.Attribute) bool {
		return a.Name == "id" && a.Value == name
	}), false)
	w.StoreCells(at)
}

// reorder tells the builder that the worker's next rows start at a line of the current part. Without columns, the
// order of rows does not matter.
func (w *Worker) reorder(line int64) {
	w.cells = w.cells[:0]
	if w.graph.Options.Keep != nil {
		w.inner().Reorder(build.Order{Part: int64(w.graph.part), Line: line})
	}
}
