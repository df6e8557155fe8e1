package codec

import (
	"reflect"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// A walk through one value remembers enough not to go round in circles.
type walk struct {
	met   map[Reference]int // pointers, and their numbers
	depth int               // in slices and maps
	open  map[visit]bool
}

// A visit is to a slice or map, when so many pointers had been met.
type visit struct {
	Reference
	met int
}

// A Reference tells one pointer, slice or map from another.
type Reference struct {
	address uintptr
	length  int
	of      reflect.Type
}

// ReferenceOf takes a pointer, a slice or a map.
func ReferenceOf(v reflect.Value) Reference {
	if v.Kind() == reflect.Slice {
		return Reference{v.Pointer(), v.Len(), v.Type()}
	}
	return Reference{v.Pointer(), 0, v.Type()}
}

func (w *walk) restart() *walk {
	if len(w.met) > 64 {
		w.met = nil // clearing takes time by the most that a map has held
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

// suspicious is the depth from which slices and maps are watched.
const suspicious = 100

// enter throws if a slice or map is inside itself with no pointer in between. Coming
// back to one without meeting a new pointer shows that. The result is for leave.
func (w *walk) enter(v reflect.Value) (r visit) {
	w.depth++
	if w.depth < suspicious {
		return r
	}
	if r = (visit{ReferenceOf(v), len(w.met)}); w.open[r] {
		fault.Throwf("a %s contains itself, and so cannot be written to disk; refer back to it through a pointer", v.Type())
	}
	if w.open == nil {
		w.open = map[visit]bool{}
	}
	w.open[r] = true
	return r
}

func (w *walk) leave(r visit) {
	w.depth--
	if r.of != nil {
		delete(w.open, r)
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
