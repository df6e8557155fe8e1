package format

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/build"
	typed "github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// This file decides which of a file's columns and attributes the graph keeps, and passes their cells on.

// All is the name in [Options.Keep] for every column.
const All = "*"

// A keeping is the columns that have been met.
type keeping struct {
	mu     sync.Mutex
	fields map[columnKey]*build.Field // nil for one that is not kept
	// The weights are no column too if they are all that the edges have, and are called just that.
	onlyWeight string
	crowded    bool
}

type columnKey struct {
	name    string
	ofEdges bool
}

// A kept column is one of a table's.
type kept struct {
	index    int
	field    *build.Field
	spelling typed.Spelling
}

// A cell is one of the edge or vertex that is being added.
type cell struct {
	field    *build.Field
	text     []byte
	spelling typed.Spelling
}

func isAskedAs(want, name string) bool {
	return strings.EqualFold(want, name) || strings.EqualFold(strings.TrimSuffix(want, "?"), name)
}

// named reports whether a column has been asked for by its name.
func (l *loader) named(name string) bool {
	return slices.ContainsFunc(l.Keep, func(want string) bool { return isAskedAs(want, name) })
}

// field returns that of a column, or nil if it is not kept. It is safe for concurrent use.
func (l *loader) field(name string, ofEdges bool) *build.Field {
	k, key := &l.keeping, columnKey{name, ofEdges}
	k.mu.Lock()
	defer k.mu.Unlock()
	f, met := k.fields[key]
	all := slices.Contains(l.Keep, All)
	switch {
	case met || name == "" || ofEdges && name == k.onlyWeight && !l.named(name):
		return f
	case l.named(name):
	case len(k.fields) >= build.MostFields-len(l.Keep):
		k.crowded = all
		return nil
	case !all:
		k.fields[key] = nil
		return nil
	}
	k.fields[key] = l.sinks[0].inner().Input.Field(name, ofEdges)
	return k.fields[key]
}

// keepColumns returns the kept ones among a table's, but for some that are in use otherwise.
func (l *loader) keepColumns(all []column, ofEdges bool, used ...int) (list []kept) {
	taken := map[string]int{}
	for i, c := range all {
		if slices.Contains(used, i) || c.unreadable {
			continue
		}
		name, spelling := asUTF8([]byte(c.name)), c.spelling
		if neo4jHeading.MatchString(name) {
			var kind string
			name, kind, _ = strings.Cut(name, ":")
			spelling = spellingOf(kind)
		}
		taken[name]++
		if taken[name] > 1 && name != "" {
			name += "_" + strconv.Itoa(taken[name])
		}
		if f := l.field(name, ofEdges); f != nil {
			list = append(list, kept{i, f, spelling})
		}
	}
	return list
}

// spellingOf returns that of a type as GraphML, GEXF and Neo4j name it.
func spellingOf(kind string) typed.Spelling {
	return map[string]typed.Spelling{"string": typed.Quoted, "float": typed.Fractional, "double": typed.Fractional}[strings.ToLower(kind)]
}

// withPlaceNames returns some columns with names such as column3, as those of a table without a header have.
func withPlaceNames(all []column) []column {
	all = slices.Clone(all)
	for i := range all {
		all[i].name = cmp.Or(all[i].name, "column"+strconv.Itoa(i+1))
	}
	return all
}

// keepRest picks the columns of the edges that are not their ends.
func (p *picker) keepRest(headed bool) {
	all, used := p.all, []int{p.source, p.target, p.attributes()}
	if !headed {
		all = withPlaceNames(all)
	}
	others := p.where(func(i int, _ *column) bool { return !slices.Contains(used, i) && i != p.weight && all[i].name != "" })
	if p.weight >= 0 && p.weight < len(all) && others == nil && p.loader.folders == nil && (!headed || normalize(all[p.weight].name) == "weight") {
		p.loader.keeping.onlyWeight = all[p.weight].name
	}
	p.kept, p.dictionary = p.loader.keepColumns(all, true, used...), nil
	if p.attributes() >= 0 {
		p.dictionary = new(p.attributes())
	}
}

// expectAttributes is given those of the first edges, and the one that has the weights.
func (l *loader) expectAttributes(sample []attribute, weight string) {
	if normalize(weight) == "weight" && !slices.ContainsFunc(sample, func(a attribute) bool { return a.name != weight }) {
		l.keeping.onlyWeight = weight
	}
}

// spelling returns that of a table's cells, unless their column has its own.
func (d *dialect) spelling() typed.Spelling {
	switch {
	case d.mark == ',':
		return typed.CommaMark
	case d.mark == '.':
		return typed.PointMark
	case d.separator == ';':
		return typed.EitherMark
	}
	return typed.Plain
}

// takeCells makes those of a row the ones of its edges.
func (d *dialect) takeCells(s *sink, fields [][]byte) {
	s.cells = append(s.cells[:0], d.constants...)
	for _, k := range d.kept {
		s.cells = append(s.cells, cell{k.field, fieldAt(fields, k.index), cmp.Or(k.spelling, d.spelling())})
	}
	if d.dictionary != nil && s.wantsAttributes() {
		s.takeAttributes(pythonAttributes(fieldAt(fields, *d.dictionary)), true)
	}
}

// wantsAttributes reports whether any may be kept, or their names are still being learnt for an error.
func (s *sink) wantsAttributes() bool { return s.loader.Keep != nil || s.edges < firstEdges }

// takeAttributes adds to the cells those of the attributes that are kept. Of two with one name, the first counts.
func (s *sink) takeAttributes(all []attribute, ofEdges bool) {
	s.element++
	for _, c := range s.cells {
		s.filled[c.field] = s.element
	}
	for _, a := range all {
		key := columnKey{a.name, ofEdges}
		f, met := s.fieldsMet[key]
		if !met {
			f = s.loader.field(asUTF8([]byte(a.name)), ofEdges)
			if len(s.fieldsMet) < build.MostFields {
				s.fieldsMet[key] = f
			}
		}
		if f != nil && s.filled[f] != s.element {
			s.filled[f] = s.element
			s.cells = append(s.cells, cell{f, []byte(a.value), a.spelling})
		}
	}
}

func (s *sink) inner() *build.Batch { return opaque.Open((*opaque.Of[build.Batch])(s.batch)) }

// setCells gives the cells to what has just been added.
func (s *sink) setCells(at *lines) {
	for _, c := range s.cells {
		if !utf8.Valid(c.text) {
			s.seen[legacy].note(at, c.text)
			c.text = decodeLegacy(c.text)
		} else if s.loader.Normalize {
			c.text = norm.NFC.Bytes(c.text)
		}
		if string(c.text) != `\N` {
			s.inner().Parse(c.field, c.text, c.spelling)
		}
	}
}

// describedVertex adds a vertex with its attributes, but for any that only repeats its id.
func (s *sink) describedVertex(at *lines, name string, all []attribute) {
	if s.namedVertex(at, []byte(name), 0) == nil || !s.wantsAttributes() {
		return
	}
	s.cells = s.cells[:0]
	s.takeAttributes(slices.DeleteFunc(slices.Clone(all), func(a attribute) bool { return a.name == "id" && a.value == name }), false)
	s.setCells(at)
}

// reorder says that the rows of a sink go on from a line. Without columns, their order does not matter.
func (s *sink) reorder(line int64) {
	s.cells = s.cells[:0]
	if s.loader.Keep != nil {
		s.inner().Reorder(build.Order{Part: int64(s.loader.part), Line: line})
	}
}

// concludeColumns refuses a name that is no column's, and notes those that were not kept.
func (l *loader) concludeColumns(name string) {
	var unread []string
	met := map[bool][]string{}
	for _, key := range slices.SortedFunc(maps.Keys(l.keeping.fields), func(a, b columnKey) int { return cmp.Compare(a.name, b.name) }) {
		met[key.ofEdges] = append(met[key.ofEdges], key.name)
		if l.keeping.fields[key] == nil && len(unread) < 100 {
			unread = append(unread, strconv.Quote(abridge([]byte(key.name))))
		}
	}
	for _, want := range l.Keep {
		found := slices.ContainsFunc(slices.Concat(met[true], met[false]), func(name string) bool { return isAskedAs(want, name) })
		if !found && want != All && !strings.HasSuffix(want, "?") {
			fault.Check(&SyntaxError{File: name, Problem: fmt.Sprintf("there is no column %q; beside their ends the edges have %q, and the vertices have %q", want, met[true], met[false])})
		}
	}
	if unread != nil {
		l.builder.SetNote(csr.UnreadNote, strings.Join(slices.Compact(unread), ", "))
	}
	if l.keeping.crowded {
		l.warn("only about the first %d columns were kept; --keep picks others", build.MostFields)
	}
}
