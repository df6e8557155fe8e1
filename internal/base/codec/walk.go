package codec

import (
	"reflect"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// A walk through one value remembers enough not to go round in circles.
type walk struct {
	met   map[Reference]int // pointers, and their numbers
	depth int               // how many slices and maps the walk is inside
	open  map[visit]bool
}

// A visit identifies a slice or map, together with the number of pointers that had been met when it was entered.
type visit struct {
	Reference
	met int
}

// A Reference identifies a pointer, slice or map. Two References are equal if they refer to the same memory as the same
// type.
type Reference struct {
	address uintptr
	length  int
	of      reflect.Type
}

// ReferenceOf returns the Reference of v, which must be a pointer, a slice or a map.
func ReferenceOf(v reflect.Value) Reference {
	if v.Kind() == reflect.Slice {
		return Reference{v.Pointer(), v.Len(), v.Type()}
	}
	return Reference{v.Pointer(), 0, v.Type()}
}

func (w *walk) restart() *walk {
	if len(w.met) > 64 {
		w.met = nil // clearing takes time in proportion to the most that the map has held
	} else if len(w.met) > 0 {
		clear(w.met)
	}
	return w
}

// meet numbers the pointers in the order in which they are first met.
func (w *walk) meet(pointer reflect.Value) (number int, again bool) {
	if w.met == nil {
		w.met = map[Reference]int{}
	}
	r := ReferenceOf(pointer)
	if number, again = w.met[r]; !again {
		w.met[r] = len(w.met)
	}
	return number, again
}

// suspicious is the depth from which slices and maps are checked for containing themselves.
const suspicious = 100

// enter notes that the walk goes into a slice or map, and returns the argument for leave. It throws if the slice or map
// is inside itself with no pointer in between, which shows as coming back to it without having met a new pointer.
func (w *walk) enter(t reflect.Type, at mem.Address) *visit {
	w.depth++
	if w.depth < suspicious {
		return nil
	}
	return w.enterDeep(at.Value(t))
}

func (w *walk) enterDeep(v reflect.Value) *visit {
	r := visit{ReferenceOf(v), len(w.met)}
	if w.open[r] {
		fault.Throwf("a %s contains itself, and so cannot be written to disk; "+
			"refer back to it through a pointer", v.Type())
	}
	if w.open == nil {
		w.open = map[visit]bool{}
	}
	w.open[r] = true
	return &r
}

func (w *walk) leave(r *visit) {
	w.depth--
	if r != nil {
		delete(w.open, *r)
	}
}

// leadsTo reports whether a wanted type is stored as a part of t, however deep.
func leadsTo(t reflect.Type, wanted func(reflect.Type) bool) bool {
	seen := map[reflect.Type]bool{}
	for queue := partsOf(t); len(queue) > 0; queue = queue[1:] {
		if part := queue[0]; wanted(part) {
			return true
		} else if !seen[part] {
			seen[part], queue = true, append(queue, partsOf(part)...)
		}
	}
	return false
}

func partsOf(t reflect.Type) (parts []reflect.Type) {
	switch kind := t.Kind(); {
	case marshalsItself(t):
	case kind == reflect.Struct:
		for field := range t.Fields() {
			parts = append(parts, field.Type)
		}
	case kind == reflect.Map:
		parts = append(parts, t.Key(), t.Elem())
	case kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Array:
		parts = append(parts, t.Elem())
	}
	return parts
}
