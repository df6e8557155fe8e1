package codec

import (
	"bytes"
	"encoding/binary"
	"reflect"
	"sort"

	"github.com/pregel-go/pregel/internal/base/mem"
)

// This file plans the kinds that refer to other memory and may be nil.

func (known planner) slicePlan(t reflect.Type, path string) (plan, error) {
	elem, err := known.plan(t.Elem(), path+"[i]")
	flat, width := mem.FlatType(t.Elem()), int(t.Elem().Size())
	return plan{
		encode: func(w *walk, b []byte, v reflect.Value) []byte {
			b = appendLength(b, v)
			if flat {
				return append(b, mem.SliceBytes(v)...)
			}
			defer w.leave(w.enter(v))
			for i := range v.Len() {
				b = elem.encode(w, b, v.Index(i))
			}
			return b
		},
		decode: func(in *input, v reflect.Value) {
			n := in.number() - 1
			switch {
			case n < 0:
			case flat:
				data := in.take(n * width)
				allocate(v, n)
				copy(mem.SliceBytes(v), data)
			default:
				in.expect(n)
				allocate(v, n)
				for i := range n {
					elem.decode(in, v.Index(i))
				}
			}
		},
		indirect: func(w *walk, v reflect.Value) int64 {
			size := int64(v.Cap() * width)
			if flat {
				return size
			}
			defer w.leave(w.enter(v))
			for i := range v.Len() {
				size += elem.indirect(w, v.Index(i))
			}
			return size
		},
	}, err
}

// allocate sets a nil slice to n zeros. It takes one allocation, where reflect.MakeSlice takes two.
func allocate(v reflect.Value, n int) {
	v.Grow(max(n, 1))
	v.SetLen(n)
	v.SetCap(n)
}

func (known planner) pointerPlan(t reflect.Type, path string) (plan, error) {
	elem, err := known.plan(t.Elem(), path)
	numbered := leadsTo(t, func(part reflect.Type) bool { return part == t })
	return plan{
		encode: func(w *walk, b []byte, v reflect.Value) []byte {
			if v.IsNil() {
				return append(b, 0)
			}
			if numbered {
				if number, again := w.meet(v); again {
					return binary.AppendUvarint(b, uint64(number)+2)
				}
			}
			return elem.encode(w, append(b, 1), v.Elem())
		},
		decode: func(in *input, v reflect.Value) {
			switch number := in.number() - 2; {
			case number == -1:
				target := reflect.New(t.Elem()).Convert(t)
				v.Set(target)
				if numbered {
					in.made = append(in.made, target)
				}
				elem.decode(in, v.Elem())
			case number >= len(in.made) || number >= 0 && in.made[number].Type() != t:
				in.expect(-1)
			case number >= 0:
				v.Set(in.made[number])
			}
		},
		indirect: func(w *walk, v reflect.Value) int64 {
			if v.IsNil() {
				return 0
			}
			if numbered {
				if _, again := w.meet(v); again {
					return 0
				}
			}
			return int64(t.Elem().Size()) + elem.indirect(w, v.Elem())
		},
	}, err
}

func (known planner) mapPlan(t reflect.Type, path string) (plan, error) {
	keys, err := known.plan(t.Key(), path+"[key]")
	if err != nil {
		return plan{}, err
	}
	elems, err := known.plan(t.Elem(), path+"[i]")
	isPointer := func(part reflect.Type) bool { return part.Kind() == reflect.Pointer }
	sorted := !isPointer(t.Key()) && !leadsTo(t.Key(), isPointer)
	return plan{
		// Entries are sorted, so that equal maps have equal encodings, unless their keys hold pointers.
		encode: func(w *walk, b []byte, v reflect.Value) []byte {
			defer w.leave(w.enter(v))
			entries := entriesOf(v)
			if sorted {
				for i := range entries {
					entries[i].order = keys.encode(w, nil, entries[i].key)
				}
				sort.Slice(entries, func(i, j int) bool {
					return bytes.Compare(entries[i].order, entries[j].order) < 0
				})
			}
			b = appendLength(b, v)
			for _, e := range entries {
				b = elems.encode(w, keys.encode(w, b, e.key), e.elem)
			}
			return b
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
		indirect: func(w *walk, v reflect.Value) int64 {
			if v.IsNil() {
				return 0
			}
			const header, leastSlots = 48, 8
			size := header + int64(max(leastSlots, 2*v.Len()))*int64(t.Key().Size()+t.Elem().Size()+1)
			defer w.leave(w.enter(v))
			for _, e := range entriesOf(v) {
				size += keys.indirect(w, e.key) + elems.indirect(w, e.elem)
			}
			return size
		},
	}, err
}

// An entry is an addressable copy of one key and element of a map.
type entry struct {
	key, elem reflect.Value
	order     []byte
}

func entriesOf(v reflect.Value) []entry {
	n := v.Len()
	keys := reflect.MakeSlice(reflect.SliceOf(v.Type().Key()), n, n)
	elems := reflect.MakeSlice(reflect.SliceOf(v.Type().Elem()), n, n)
	entries := make([]entry, 0, n)
	for it := v.MapRange(); it.Next(); {
		e := entry{key: keys.Index(len(entries)), elem: elems.Index(len(entries))}
		e.key.SetIterKey(it)
		e.elem.SetIterValue(it)
		entries = append(entries, e)
	}
	return entries
}

func appendLength(b []byte, v reflect.Value) []byte {
	if v.IsNil() {
		return append(b, 0)
	}
	return binary.AppendUvarint(b, uint64(v.Len())+1)
}
