package codec

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"time"

	"github.com/pregel-go/pregel/internal/base/mem"
)

// A plan handles the values of one type, given their addresses. Decode is given a zero value.
type plan struct {
	encode   func(w *walk, b []byte, at mem.Address) []byte
	decode   func(in *input, at mem.Address)
	indirect func(w *walk, at mem.Address) int64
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
		*p = flatPlan(int(t.Size()))
	case t == reflect.TypeFor[time.Time]():
		*p = timePlan
	case marshalsItself(t):
		*p = marshalerPlan(t)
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

func flatPlan(size int) plan {
	return plan{
		encode:   func(_ *walk, b []byte, at mem.Address) []byte { return append(b, at.Bytes(size)...) },
		decode:   func(in *input, at mem.Address) { copy(at.Bytes(size), in.take(size)) },
		indirect: func(*walk, mem.Address) int64 { return 0 },
	}
}

var stringPlan = plan{
	encode: func(_ *walk, b []byte, at mem.Address) []byte {
		s := *mem.At[string](at)
		return append(binary.AppendUvarint(b, uint64(len(s))), s...)
	},
	decode:   func(in *input, at mem.Address) { *mem.At[string](at) = string(in.take(in.number())) },
	indirect: func(_ *walk, at mem.Address) int64 { return int64(len(*mem.At[string](at))) },
}

// A part is one field of a struct or one element of an array. A part without a plan is flat fields side by side.
type part struct {
	plan         *plan
	offset, size int
}

func (known planner) parts(t reflect.Type, path string) (parts []part, err error) {
	if t.Kind() == reflect.Array {
		p, err := known.plan(t.Elem(), path+"[i]")
		size := int(t.Elem().Size())
		for i := range t.Len() {
			parts = append(parts, part{p, i * size, size})
		}
		return parts, err
	}
	for field := range t.Fields() {
		offset, size, last := int(field.Offset), int(field.Type.Size()), len(parts)-1
		switch {
		case !mem.FlatType(field.Type):
			p, err := known.plan(field.Type, path+"."+field.Name)
			if err != nil {
				return nil, err
			}
			parts = append(parts, part{p, offset, size})
		case last >= 0 && parts[last].plan == nil && parts[last].offset+parts[last].size == offset:
			parts[last].size += size
		default:
			parts = append(parts, part{nil, offset, size})
		}
	}
	return parts, nil
}

// partsPlan handles a struct or an array.
func (known planner) partsPlan(t reflect.Type, path string) (plan, error) {
	parts, err := known.parts(t, path)
	return plan{
		encode: func(w *walk, b []byte, at mem.Address) []byte {
			for _, p := range parts {
				if p.plan == nil {
					b = append(b, at.Plus(p.offset).Bytes(p.size)...)
				} else {
					b = p.plan.encode(w, b, at.Plus(p.offset))
				}
			}
			return b
		},
		decode: func(in *input, at mem.Address) {
			for _, p := range parts {
				if p.plan == nil {
					copy(at.Plus(p.offset).Bytes(p.size), in.take(p.size))
				} else {
					p.plan.decode(in, at.Plus(p.offset))
				}
			}
		},
		indirect: func(w *walk, at mem.Address) (size int64) {
			for _, p := range parts {
				if p.plan != nil {
					size += p.plan.indirect(w, at.Plus(p.offset))
				}
			}
			return size
		},
	}, err
}
