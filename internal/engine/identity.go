package engine

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/env"
)

// identity describes the run. Checkpoints store the description and compare it, so its words must not change.
func (e *engine) identity() env.Identity {
	g := (*graph.Graph)(e.run.Loaded)
	var starts []string
	for _, s := range e.config.Starts {
		e.run.CheckVertex(uint32(s.To), "bsp.Start was given")
		starts = append(starts, g.Name(s.To)+"="+printable(reflect.ValueOf(s.Message)))
	}
	for _, v := range e.config.Awake {
		e.run.CheckVertex(uint32(v), "bsp.Wake was given")
		starts = append(starts, g.Name(v))
	}
	program := reflect.Indirect(reflect.ValueOf(e.program.user))
	identity := env.Identity{
		"graph":   checkpoint.DescribeGraph(g),
		"program": e.program.Name(),
		"layout": fmt.Sprintf("(values of %d bytes, messages of %d bytes, %d shared)",
			e.program.value.Size, e.program.kernel.Type.Size, e.state().Len()),
		"seed": strconv.FormatUint(e.run.Seed, 10),
	}
	e.state().Identify(identity)
	identity.Set("start", strings.Join(starts, " "))
	if program.Kind() != reflect.Struct {
		identity.Set("value", printable(program))
		return identity
	}
	for _, field := range reflect.VisibleFields(program.Type()) {
		value, err := program.FieldByIndexErr(field.Index)
		if err == nil && field.IsExported() && !field.Anonymous && !e.state().Keeps(value) {
			identity.Set("parameter "+field.Name, printable(value))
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

// Name returns what checkpoints call the program.
func (p *Program) Name() string { return reflect.Indirect(reflect.ValueOf(p.user)).Type().String() }
