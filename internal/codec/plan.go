package codec

import (
	"encoding"
	"encoding/binary"
	"fmt"
	"reflect"

	"github.com/pregel-go/pregel/internal/fault"
	"github.com/pregel-go/pregel/internal/mem"
)

// A plan handles addressable values of one type. Decode is given a zero value.
type plan struct {
	encode   func(b []byte, v reflect.Value) []byte
	decode   func(in *input, v reflect.Value)
	indirect func(v reflect.Value) int64
}

// A planner remembers its plans, so that a type may contain itself.
type planner map[reflect.Type]*plan

type marshaler interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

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
	case reflect.PointerTo(t).Implements(reflect.TypeFor[marshaler]()):
		*p = marshalerPlan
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
	encode:   func(b []byte, v reflect.Value) []byte { return append(b, mem.ValueBytes(v)...) },
	decode:   func(in *input, v reflect.Value) { copy(mem.ValueBytes(v), in.take(int(v.Type().Size()))) },
	indirect: func(reflect.Value) int64 { return 0 },
}

var stringPlan = plan{
	encode: func(b []byte, v reflect.Value) []byte {
		return append(binary.AppendUvarint(b, uint64(v.Len())), v.String()...)
	},
	decode:   func(in *input, v reflect.Value) { v.SetString(string(in.take(in.number()))) },
	indirect: func(v reflect.Value) int64 { return int64(v.Len()) },
}

var marshalerPlan = plan{
	encode: func(b []byte, v reflect.Value) []byte {
		data := marshal(v)
		return append(binary.AppendUvarint(b, uint64(len(data))), data...)
	},
	decode: func(in *input, v reflect.Value) {
		m, _ := reflect.TypeAssert[marshaler](v.Addr())
		fault.Check(m.UnmarshalBinary(append([]byte(nil), in.take(in.number())...)))
	},
	indirect: func(v reflect.Value) int64 { return int64(len(marshal(v))) },
}

func marshal(v reflect.Value) []byte {
	m, _ := reflect.TypeAssert[marshaler](v.Addr())
	data, err := m.MarshalBinary()
	fault.Check(err)
	return data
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
		encode: func(b []byte, v reflect.Value) []byte {
			for i, p := range parts {
				b = p.encode(b, part(v, i))
			}
			return b
		},
		decode: func(in *input, v reflect.Value) {
			for i, p := range parts {
				p.decode(in, part(v, i))
			}
		},
		indirect: func(v reflect.Value) (size int64) {
			for i, p := range parts {
				size += p.indirect(part(v, i))
			}
			return size
		},
	}, nil
}

// input is what remains to be decoded.
type input []byte

func (in *input) take(n int) []byte {
	in.expect(n)
	taken := (*in)[:n]
	*in = (*in)[n:]
	return taken
}

func (in *input) expect(n int) {
	if n < 0 || n > len(*in) {
		fault.Throwf("stored data ends early or was written for another type")
	}
}

func (in *input) number() int {
	n, width := binary.Uvarint(*in)
	if width <= 0 || n >= 1<<31 {
		in.expect(-1)
	}
	*in = (*in)[width:]
	return int(n)
}
