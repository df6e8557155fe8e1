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

// partsPlan handles the fields of a struct or the elements of an array.
func (known planner) partsPlan(t reflect.Type, path string) (plan, error) {
	var parts []*plan
	part := reflect.Value.Index
	if t.Kind() == reflect.Struct {
		part = func(v reflect.Value, i int) reflect.Value { return mem.Unlock(v.Field(i)) }
		for i := range t.NumField() {
			p, err := known.plan(t.Field(i).Type, path+"."+t.Field(i).Name)
			if err != nil {
				return plan{}, err
			}
			parts = append(parts, p)
		}
	} else {
		p, err := known.plan(t.Elem(), path+"[i]")
		if err != nil {
			return plan{}, err
		}
		for range t.Len() {
			parts = append(parts, p)
		}
	}
	return plan{
		encode: func(w *walk, b []byte, v reflect.Value) []byte {
			for i, p := range parts {
				b = p.encode(w, b, part(v, i))
			}
			return b
		},
		decode: func(in *input, v reflect.Value) {
			for i, p := range parts {
				p.decode(in, part(v, i))
			}
		},
		indirect: func(w *walk, v reflect.Value) (size int64) {
			for i, p := range parts {
				size += p.indirect(w, part(v, i))
			}
			return size
		},
	}, nil
}
