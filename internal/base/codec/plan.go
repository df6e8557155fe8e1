package codec

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"time"

	"github.com/pregel-go/pregel/internal/base/mem"
)

// A plan handles addressable values of one type. Decode is given a zero value.
type plan struct {
	encode   func(w *walk, b []byte, v reflect.Value) []byte
	decode   func(in *input, v reflect.Value)
	indirect func(w *walk, v reflect.Value) int64
}

// A planner remembers its plans, so that a type may contain itself.
type planner map[reflect.Type]*plan

func (known planner) plan(t reflect.Type, path string) (*plan, error) {
	if p, ok := known[t]; ok {
		return p, nil
	}
	p := new(plan)
	known[t] = p
	var err error
	switch kind := t.Kind(); {
	case mem.FlatType(t):
		*p = flatPlan
	case t == reflect.TypeFor[time.Time]():
		*p = timePlan
	case marshalsItself(t):
		*p = marshalerPlan
	case hasMarshaler(t) && t.NumField() > 1:
		*p, err = known.embeddingPlan(t, path)
	case kind == reflect.String:
		*p = stringPlan
	case kind == reflect.Struct || kind == reflect.Array:
		*p, err = known.partsPlan(t, path)
	case kind == reflect.Slice:
		*p, err = known.slicePlan(t, path)
	case kind == reflect.Pointer:
		*p, err = known.pointerPlan(t, path)
	case kind == reflect.Map:
		*p, err = known.mapPlan(t, path)
	default:
		err = fmt.Errorf("%s has type %s, which cannot be written to disk", path, t)
	}
	return p, err
}

var flatPlan = plan{
	encode:   func(_ *walk, b []byte, v reflect.Value) []byte { return append(b, mem.ValueBytes(v)...) },
	decode:   func(in *input, v reflect.Value) { copy(mem.ValueBytes(v), in.take(int(v.Type().Size()))) },
	indirect: func(*walk, reflect.Value) int64 { return 0 },
}

var stringPlan = plan{
	encode: func(_ *walk, b []byte, v reflect.Value) []byte {
		return append(binary.AppendUvarint(b, uint64(v.Len())), v.String()...)
	},
	decode:   func(in *input, v reflect.Value) { v.SetString(string(in.take(in.number()))) },
	indirect: func(_ *walk, v reflect.Value) int64 { return int64(v.Len()) },
}

// A part is one field of a struct or one element of an array. A part without a plan is the bytes from lo to hi, which
// are flat fields side by side and need no reflection.
type part struct {
	plan   *plan
	index  int
	locked bool // the field is not exported
	lo, hi uintptr
}

func (p *part) of(v reflect.Value) reflect.Value {
	switch {
	case v.Kind() == reflect.Array:
		return v.Index(p.index)
	case p.locked:
		return mem.Unlock(v.Field(p.index))
	}
	return v.Field(p.index)
}

func (known planner) parts(t reflect.Type, path string) (parts []part, err error) {
	if t.Kind() == reflect.Array {
		p, err := known.plan(t.Elem(), path+"[i]")
		for i := range t.Len() {
			parts = append(parts, part{plan: p, index: i})
		}
		return parts, err
	}
	for i := range t.NumField() {
		field, last := t.Field(i), len(parts)-1
		end := field.Offset + field.Type.Size()
		switch {
		case !mem.FlatType(field.Type):
			p, err := known.plan(field.Type, path+"."+field.Name)
			if err != nil {
				return nil, err
			}
			parts = append(parts, part{plan: p, index: i, locked: !field.IsExported()})
		case last >= 0 && parts[last].plan == nil && parts[last].hi == field.Offset:
			parts[last].hi = end
		default:
			parts = append(parts, part{lo: field.Offset, hi: end})
		}
	}
	return parts, nil
}

// partsPlan handles a struct or an array.
func (known planner) partsPlan(t reflect.Type, path string) (plan, error) {
	parts, err := known.parts(t, path)
	return plan{
		encode: func(w *walk, b []byte, v reflect.Value) []byte {
			for i := range parts {
				if p := &parts[i]; p.plan == nil {
					b = append(b, mem.ValueBytes(v)[p.lo:p.hi]...)
				} else {
					b = p.plan.encode(w, b, p.of(v))
				}
			}
			return b
		},
		decode: func(in *input, v reflect.Value) {
			for i := range parts {
				if p := &parts[i]; p.plan == nil {
					copy(mem.ValueBytes(v)[p.lo:p.hi], in.take(int(p.hi-p.lo)))
				} else {
					p.plan.decode(in, p.of(v))
				}
			}
		},
		indirect: func(w *walk, v reflect.Value) (size int64) {
			for i := range parts {
				if p := &parts[i]; p.plan != nil {
					size += p.plan.indirect(w, p.of(v))
				}
			}
			return size
		},
	}, err
}
