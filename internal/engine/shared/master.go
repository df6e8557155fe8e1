package shared

import (
	"reflect"
	"slices"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/env"
)

// Control is what the master is told, and what it decides.
type Control struct {
	Run     *env.Run
	Idle    bool
	Stop    bool
	WakeAll bool
	Wake    []uint32
}

// A variable is one value that checkpoints hold.
type variable struct {
	costless
	value mem.Slice
}

func (v variable) Save(w *checkpoint.Writer) { w.PutSlice(v.value) }
func (v variable) Load(r *checkpoint.Reader) { r.Fill(v.value) }

// Keep makes a variable a part of the master's state, which checkpoints save. The variable is given as a slice of one
// value.
func (s *State) Keep(value mem.Slice) {
	codec.For(value.Type())
	s.members, s.kept = append(s.members, variable{value: value}), append(s.kept, value.Index(0).Addr().Pointer())
}

// Keeps reports whether a field of the program is master state.
func (s *State) Keeps(field reflect.Value) bool {
	return field.CanAddr() && slices.Contains(s.kept, field.Addr().Pointer())
}
