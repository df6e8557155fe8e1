package vertextest

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/engine/inspect"
)

// A history has a hash of each field of a program, after each superstep.
type history map[moment]uint64

type moment struct {
	superstep int
	field     string
}

// note records a hash of v, or of each field if v is a struct. It leaves out anything that could not be master
// state, such as aggregators and functions. A nil history records nothing.
func (h history) note(g *graph.Graph, superstep int, name string, v reflect.Value) {
	switch {
	case h == nil:
	case v.Kind() == reflect.Struct:
		for field, value := range v.Fields() {
			h.note(g, superstep, name+"."+field.Name, value)
		}
	case codec.Storable(v.Type()):
		h[moment{superstep, name}] = xxhash.Sum64String(inspect.FormatReflected(g, v))
	}
}

// lostField returns an error that names the first field that differs only in the resumed run. It ignores a field
// that also differs between the two plain runs, such as a timer.
func lostField(first, second, resumed history) error {
	unsteady := map[string]bool{}
	for at, hash := range first {
		unsteady[at.field] = unsteady[at.field] || second[at] != hash
	}
	var lost *moment
	for at, hash := range first {
		if resumed[at] != hash && !unsteady[at.field] &&
			(lost == nil || at.superstep < lost.superstep || at.superstep == lost.superstep && at.field < lost.field) {
			lost = &at
		}
	}
	if lost == nil {
		return nil
	}
	return fmt.Errorf("resumed from checkpoints, the program's field %s differs after superstep %d; "+
		"give it to vertex.Keep in Setup",
		strings.TrimPrefix(lost.field, "."), lost.superstep)
}
