package bsp

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// describe lists what must be the same for a checkpoint to be of this run, in
// words that can go in the refusal.
func (e *engine[V, M]) describe() map[string]string {
	g := (*graph.Graph)(e.Sealed)
	kind := "undirected"
	if g.Directed() {
		kind = "directed"
	}
	var starts []string
	for _, s := range e.config.starts {
		e.CheckVertex(uint32(s.to), "bsp.Start was given")
		starts = append(starts, g.Name(s.to)+"="+printable(reflect.ValueOf(s.message)))
	}
	for _, v := range e.config.awake {
		e.CheckVertex(uint32(v), "bsp.Wake was given")
		starts = append(starts, g.Name(v))
	}
	program := reflect.Indirect(reflect.ValueOf(e.program))
	identity := map[string]string{
		"graph":   fmt.Sprintf("(%s, %d vertices, %d edges, fingerprint %016x)", kind, g.Vertices(), g.Edges(), e.Graph.Fingerprint),
		"program": program.Type().String(),
		"layout": fmt.Sprintf("(values of %d bytes, messages of %d bytes, %d shared)",
			mem.SizeOf[V](), mem.SizeOf[M](), len(e.Shared)),
		"seed":  strconv.FormatUint(e.Seed, 10),
		"start": abridge(strings.Join(starts, " ")),
	}
	if program.Kind() != reflect.Struct {
		identity["value"] = abridge(printable(program))
		return identity
	}
	for _, field := range reflect.VisibleFields(program.Type()) {
		if value, err := program.FieldByIndexErr(field.Index); err == nil && field.IsExported() && !field.Anonymous && !e.IsKept(value) {
			identity["parameter "+field.Name] = abridge(printable(value))
		}
	}
	return identity
}

// printable prints a value that is plain data. Anything else would print an
// address, which differs between processes.
func printable(v reflect.Value) string {
	if !v.IsValid() || !plain(v.Type(), 0) {
		return ""
	}
	return fmt.Sprint(v)
}

func plain(t reflect.Type, depth int) bool {
	switch kind := t.Kind(); {
	case depth > 8:
		return false
	case kind == reflect.Slice || kind == reflect.Array:
		return plain(t.Elem(), depth+1)
	case kind == reflect.Map:
		return plain(t.Key(), depth+1) && plain(t.Elem(), depth+1)
	case kind == reflect.Struct:
		for i := range t.NumField() {
			if !plain(t.Field(i).Type, depth+1) {
				return false
			}
		}
		return true
	default:
		return kind == reflect.String || mem.FlatType(t)
	}
}

func abridge(s string) string {
	if len(s) <= 60 {
		return strings.ToValidUTF8(s, "?")
	}
	return fmt.Sprintf("%s... (hash %016x)", strings.ToValidUTF8(s[:40], ""), xxhash.Sum64String(s))
}
