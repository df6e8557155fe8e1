package cells

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// This file reads lists, records and maps. All may be JSON, and a list may also be written as [a b].

// item sets a value from text as it stands among the items of a list: perhaps in quotes, and perhaps null.
func (p *Parser) item(t *Type, v reflect.Value, text string) error {
	switch {
	case text == "null" && (t.form == signed || t.form == unsigned || t.form == boolean):
		return errors.New("it is null")
	case text == "null" || text == "nil" && v.Kind() == reflect.Pointer:
		SetNull(v)
		return nil
	case t.form == pointer:
		v.Set(reflect.New(v.Type().Elem()))
		p.Held += int64(v.Type().Elem().Size())
		return p.item(t.elem, v.Elem(), text)
	}
	text = unquote(text)
	switch {
	case !t.Nests():
		return p.plain(t, v, text)
	case text == "":
		return nil
	case t.form == list:
		return p.list(t, v, text)
	case t.form == record:
		return p.record(t, v, text)
	}
	return p.entries(t, v, text)
}

func (p *Parser) list(t *Type, v reflect.Value, text string) error {
	items, err := split(text, "[]", t.elem.Nests())
	switch {
	case err != nil:
		return err
	case v.Kind() == reflect.Slice && len(items) > 0:
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
		p.Held += int64(len(items)) * int64(v.Type().Elem().Size())
	case len(items) != v.Len() && v.Kind() == reflect.Array:
		return fmt.Errorf("it has %d items", len(items))
	}
	for i, item := range items {
		if err := p.item(t.elem, v.Index(i), item); err != nil {
			return fmt.Errorf("item %d: %w", i+1, err)
		}
	}
	return nil
}

func (p *Parser) record(t *Type, v reflect.Value, text string) error {
	if err := p.fields(t, text, func(i int) reflect.Value { return v.FieldByIndex(t.fields[i].Index) }); err != nil {
		return err
	}
	if v.Type() == arcType {
		arc, _ := reflect.TypeAssert[*graph.Arc](v.Addr())
		return p.findArc(mem.Inside[csr.Arc](arc))
	}
	return nil
}

// fields reads the members of an object into the fields of a record, whose values the function at returns.
func (p *Parser) fields(t *Type, text string, at func(i int) reflect.Value) error {
	members, err := splitObject(text)
	if err != nil {
		return err
	}
	for member := range slices.Chunk(members, 2) {
		name := unquote(member[0])
		i := slices.IndexFunc(t.fields, func(f field) bool { return f.Name == name })
		if i < 0 {
			i = slices.IndexFunc(t.fields, func(f field) bool { return strings.EqualFold(f.Name, name) })
		}
		if i < 0 {
			return fmt.Errorf("there is no field %q among %s", name, t.fieldNames())
		}
		if err := p.item(t.fields[i].of, at(i), member[1]); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

func (t *Type) fieldNames() string {
	var names []string
	for _, f := range t.fields {
		names = append(names, f.Name)
	}
	return strings.Join(names, ", ")
}

// findArc completes an arc that has only its ends and its weight, so that it finds its cells in the graph's columns.
func (p *Parser) findArc(arc *csr.Arc) error {
	wanted, found := *arc, 0
	for candidate := range opaque.Open((*csr.Opaque)(p.Graph)).Between(wanted.From, wanted.To) {
		if candidate.Weight == wanted.Weight {
			*arc = candidate
			found++
		}
	}
	switch {
	case found > 1:
		return errors.New("several edges have those ends and that weight")
	case found == 0 && wanted != csr.Arc{}:
		return goneError("no such edge")
	}
	return nil
}

// entries reads a set from a list of its keys, or a map from an object or from a list of its entries. An entry is a
// record of a key and a value, or a list of the two.
func (p *Parser) entries(t *Type, v reflect.Value, text string) (err error) {
	var items []string
	width := 1 // the number of items that make an entry
	if t.form == mapping && text[0] == '{' {
		width = 2
		items, err = splitObject(text)
	} else {
		items, err = split(text, "[]", t.elem.Nests())
	}
	if err != nil {
		return err
	}
	// An empty map is made too, so that a program can add to what it has made.
	v.Set(reflect.MakeMapWithSize(v.Type(), len(items)/width))
	entry := [2]reflect.Value{reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()}
	// A map has room for eight entries at least, and may be less than half full.
	p.Held += 64 + int64(max(8, 5*len(items)/width/2))*int64(entry[0].Type().Size()+entry[1].Type().Size()+1)
	for i := 0; i < len(items); i += width {
		entry[0].SetZero()
		entry[1].SetZero()
		if err := p.entry(t, entry, items[i:i+width]); err != nil {
			return fmt.Errorf("entry %d: %w", i/width+1, err)
		}
		v.SetMapIndex(entry[0], entry[1])
	}
	return nil
}

// entry reads a key and its value from one item, or from two.
func (p *Parser) entry(t *Type, entry [2]reflect.Value, items []string) (err error) {
	switch {
	case t.form == set:
		return p.item(t.elem, entry[0], items[0])
	case len(items) == 1 && items[0][0] != '[':
		return p.fields(t.elem, items[0], func(i int) reflect.Value { return entry[i] })
	case len(items) == 1:
		if items, err = split(items[0], "[]", true); err != nil {
			return err
		}
	}
	if len(items) != 2 {
		return fmt.Errorf("it has %d items, and not a key and a value", len(items))
	}
	for i, item := range items {
		if err := p.item(t.elem.fields[i].of, entry[i], item); err != nil {
			return err
		}
	}
	return nil
}

func unquote(item string) string {
	if len(item) < 2 || item[0] != '"' || item[len(item)-1] != '"' {
		return item
	}
	if inner := item[1 : len(item)-1]; !strings.ContainsAny(inner, `\"`) {
		return inner
	}
	var plain string
	if json.Unmarshal([]byte(item), &plain) == nil {
		return plain
	}
	if plain, err := strconv.Unquote(item); err == nil {
		return plain
	}
	return item
}

// splitObject returns the names and the values of a JSON object's members, in turn.
func splitObject(text string) ([]string, error) {
	items, err := split(text, "{}", true)
	quoted := len(items)%2 == 0
	for i := 0; quoted && i < len(items); i += 2 {
		quoted = items[i][0] == '"'
	}
	if err != nil || !quoted {
		return nil, errors.New("a struct or a map must be a JSON object, or a record of Parquet")
	}
	return items, nil
}

// split returns the items between some brackets. They are separated by commas or blanks, and in braces also by colons.
// Unless hasObjects is set, a brace is part of a name.
func split(text, brackets string, hasObjects bool) (items []string, err error) {
	if !strings.HasPrefix(text, brackets[:1]) || !strings.HasSuffix(text, brackets[1:]) {
		return nil, errors.New("a list is in square brackets")
	}
	start, depth, quoted := 1, 0, false
	for i := 1; i < len(text); i++ {
		switch c := text[i]; {
		case quoted && c == '\\':
			i++
		case c == '"' || quoted:
			quoted = quoted != (c == '"')
		case c == '[' || c == '{' && hasObjects:
			depth++
		case depth > 0 && (c == ']' || c == '}' && hasObjects):
			depth--
		case depth == 0 && (c == ',' || c <= ' ' || i == len(text)-1 || c == ':' && brackets == "{}"):
			if i > start {
				items = append(items, text[start:i])
			}
			start = i + 1
		}
	}
	if start < len(text) {
		return nil, errors.New("a bracket or a quote is never closed")
	}
	return items, nil
}
