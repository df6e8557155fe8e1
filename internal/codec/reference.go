package codec

import (
	"bytes"
	"encoding/binary"
	"reflect"
	"slices"

	"github.com/pregel-go/pregel/internal/mem"
)

// This file plans the kinds that refer to other memory and may be nil.

func (known planner) slicePlan(t reflect.Type, path string) (plan, error) {
	elem, err := known.plan(t.Elem(), path+"[i]")
	flat, width := mem.FlatType(t.Elem()), int(t.Elem().Size())
	return plan{
		encode: func(b []byte, v reflect.Value) []byte {
			b = appendLength(b, v)
			if flat {
				return append(b, mem.SliceBytes(v)...)
			}
			for i := range v.Len() {
				b = elem.encode(b, v.Index(i))
			}
			return b
		},
		decode: func(in *input, v reflect.Value) {
			n := in.number() - 1
			switch {
			case n < 0:
			case flat:
				data := in.take(n * width)
				v.Set(reflect.MakeSlice(t, n, n))
				copy(mem.SliceBytes(v), data)
			default:
				in.expect(n)
				v.Set(reflect.MakeSlice(t, n, n))
				for i := range n {
					elem.decode(in, v.Index(i))
				}
			}
		},
		indirect: func(v reflect.Value) int64 {
			size := int64(v.Cap() * width)
			for i := 0; !flat && i < v.Len(); i++ {
				size += elem.indirect(v.Index(i))
			}
			return size
		},
	}, err
}

func (known planner) pointerPlan(t reflect.Type, path string) (plan, error) {
	elem, err := known.plan(t.Elem(), path)
	return plan{
		encode: func(b []byte, v reflect.Value) []byte {
			if v.IsNil() {
				return append(b, 0)
			}
			return elem.encode(append(b, 1), v.Elem())
		},
		decode: func(in *input, v reflect.Value) {
			if in.number() != 0 {
				v.Set(reflect.New(t.Elem()))
				elem.decode(in, v.Elem())
			}
		},
		indirect: func(v reflect.Value) int64 {
			if v.IsNil() {
				return 0
			}
			return int64(t.Elem().Size()) + elem.indirect(v.Elem())
		},
	}, err
}

func (known planner) mapPlan(t reflect.Type, path string) (plan, error) {
	keys, err := known.plan(t.Key(), path+"[key]")
	if err != nil {
		return plan{}, err
	}
	elems, err := known.plan(t.Elem(), path+"[i]")
	each := func(v reflect.Value, visit func(key, elem reflect.Value)) {
		key, elem := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
		for it := v.MapRange(); it.Next(); {
			key.SetIterKey(it)
			elem.SetIterValue(it)
			visit(key, elem)
		}
	}
	return plan{
		// Entries are sorted, so that equal maps have equal encodings.
		encode: func(b []byte, v reflect.Value) []byte {
			var entries [][]byte
			each(v, func(key, elem reflect.Value) {
				entries = append(entries, elems.encode(keys.encode(nil, key), elem))
			})
			slices.SortFunc(entries, bytes.Compare)
			return append(appendLength(b, v), bytes.Join(entries, nil)...)
		},
		decode: func(in *input, v reflect.Value) {
			n := in.number() - 1
			if n >= 0 {
				in.expect(max(n-1, 0))
				v.Set(reflect.MakeMapWithSize(t, n))
			}
			for range n {
				key, elem := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
				keys.decode(in, key)
				elems.decode(in, elem)
				v.SetMapIndex(key, elem)
			}
		},
		indirect: func(v reflect.Value) int64 {
			if v.IsNil() {
				return 0
			}
			const header, leastSlots = 48, 8
			size := header + int64(max(leastSlots, 2*v.Len()))*int64(t.Key().Size()+t.Elem().Size()+1)
			each(v, func(key, elem reflect.Value) { size += keys.indirect(key) + elems.indirect(elem) })
			return size
		},
	}, err
}

func appendLength(b []byte, v reflect.Value) []byte {
	if v.IsNil() {
		return append(b, 0)
	}
	return binary.AppendUvarint(b, uint64(v.Len())+1)
}
