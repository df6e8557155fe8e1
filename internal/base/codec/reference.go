package codec

import (
	"bytes"
	"encoding/binary"
	"reflect"
	"sort"
	"time"

	"github.com/pregel-go/pregel/internal/base/mem"
)

// This file plans the kinds that refer to other memory and may be nil.

func (known planner) slicePlan(t reflect.Type, path string) (plan, error) {
	elem, err := known.plan(t.Elem(), path+"[i]")
	flat, width, allocate := mem.FlatType(t.Elem()), int(t.Elem().Size()), allocatorOf(t)
	return plan{
		encode: func(w *walk, b []byte, at mem.Address) []byte {
			s := mem.At[mem.Header](at)
			b = appendLength(b, s.IsNil(), s.Len)
			if flat {
				return append(b, s.First.Bytes(s.Len*width)...)
			}
			visit := w.enter(t, at)
			for i := range s.Len {
				b = elem.encode(w, b, s.First.Plus(i*width))
			}
			w.leave(visit)
			return b
		},
		decode: func(in *input, at mem.Address) {
			s, n := mem.At[mem.Header](at), in.number()-1
			switch {
			case n < 0:
			case flat:
				// The allocator aligns memory for any type whose size divides the length.
				data := in.take(n * width)
				copied := make([]byte, len(data))
				copy(copied, data)
				*s = mem.Header{First: mem.HeaderOf(copied).First, Len: n, Cap: n}
			default:
				in.expect(n)
				allocate(at, n)
				for i := range n {
					elem.decode(in, s.First.Plus(i*width))
				}
			}
		},
		indirect: func(w *walk, at mem.Address) int64 {
			s := mem.At[mem.Header](at)
			size := int64(s.Cap * width)
			if flat {
				return size
			}
			visit := w.enter(t, at)
			for i := range s.Len {
				size += elem.indirect(w, s.First.Plus(i*width))
			}
			w.leave(visit)
			return size
		},
	}, err
}

// allocatorOf returns a function that sets a nil slice of type t to n zeros. The usual types need no reflection.
func allocatorOf(t reflect.Type) func(at mem.Address, n int) {
	switch {
	case t.Elem().Kind() == reflect.String:
		return func(at mem.Address, n int) { *mem.At[[]string](at) = make([]string, n) }
	case t.Elem() == reflect.TypeFor[time.Time]():
		return func(at mem.Address, n int) { *mem.At[[]time.Time](at) = make([]time.Time, n) }
	}
	return func(at mem.Address, n int) {
		v := at.Value(t)
		v.Grow(max(n, 1)) // This takes one allocation, where reflect.MakeSlice takes two.
		v.SetLen(n)
		v.SetCap(n)
	}
}

func (known planner) pointerPlan(t reflect.Type, path string) (plan, error) {
	elem, err := known.plan(t.Elem(), path)
	numbered := leadsTo(t, func(part reflect.Type) bool { return part == t })
	return plan{
		encode: func(w *walk, b []byte, at mem.Address) []byte {
			v := at.Value(t)
			if v.IsNil() {
				return append(b, 0)
			}
			if numbered {
				if number, again := w.meet(v); again {
					return binary.AppendUvarint(b, uint64(number)+2)
				}
			}
			return elem.encode(w, append(b, 1), mem.AddressOf(v.Elem()))
		},
		decode: func(in *input, at mem.Address) {
			v := at.Value(t)
			switch number := in.number() - 2; {
			case number == -1:
				target := reflect.New(t.Elem()).Convert(t)
				v.Set(target)
				if numbered {
					in.made = append(in.made, target)
				}
				elem.decode(in, mem.AddressOf(v.Elem()))
			case number >= len(in.made) || number >= 0 && in.made[number].Type() != t:
				in.expect(-1)
			case number >= 0:
				v.Set(in.made[number])
			}
		},
		indirect: func(w *walk, at mem.Address) int64 {
			v := at.Value(t)
			if v.IsNil() {
				return 0
			}
			if numbered {
				if _, again := w.meet(v); again {
					return 0
				}
			}
			return int64(t.Elem().Size()) + elem.indirect(w, mem.AddressOf(v.Elem()))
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
		encode: func(w *walk, b []byte, at mem.Address) []byte {
			v := at.Value(t)
			defer w.leave(w.enter(t, at))
			entries := entriesOf(v)
			if sorted {
				for i := range entries {
					entries[i].order = keys.encode(w, nil, entries[i].key)
				}
				sort.Slice(entries, func(i, j int) bool {
					return bytes.Compare(entries[i].order, entries[j].order) < 0
				})
			}
			b = appendLength(b, v.IsNil(), v.Len())
			for _, e := range entries {
				b = elems.encode(w, keys.encode(w, b, e.key), e.elem)
			}
			return b
		},
		decode: func(in *input, at mem.Address) {
			v := at.Value(t)
			n := in.number() - 1
			if n >= 0 {
				in.expect(max(n-1, 0))
				v.Set(reflect.MakeMapWithSize(t, n))
			}
			for range n {
				key, elem := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
				keys.decode(in, mem.AddressOf(key))
				elems.decode(in, mem.AddressOf(elem))
				v.SetMapIndex(key, elem)
			}
		},
		indirect: func(w *walk, at mem.Address) int64 {
			v := at.Value(t)
			if v.IsNil() {
				return 0
			}
			const header, leastSlots = 48, 8
			size := header + int64(max(leastSlots, 2*v.Len()))*int64(t.Key().Size()+t.Elem().Size()+1)
			defer w.leave(w.enter(t, at))
			for _, e := range entriesOf(v) {
				size += keys.indirect(w, e.key) + elems.indirect(w, e.elem)
			}
			return size
		},
	}, err
}

// An entry is where a copy of one key and element of a map lies.
type entry struct {
	key, elem mem.Address
	order     []byte
}

func entriesOf(v reflect.Value) []entry {
	n := v.Len()
	keys := reflect.MakeSlice(reflect.SliceOf(v.Type().Key()), n, n)
	elems := reflect.MakeSlice(reflect.SliceOf(v.Type().Elem()), n, n)
	entries := make([]entry, 0, n)
	for it := v.MapRange(); it.Next(); {
		key, elem := keys.Index(len(entries)), elems.Index(len(entries))
		key.SetIterKey(it)
		elem.SetIterValue(it)
		entries = append(entries, entry{key: mem.AddressOf(key), elem: mem.AddressOf(elem)})
	}
	return entries
}

func appendLength(b []byte, isNil bool, length int) []byte {
	if isNil {
		return append(b, 0)
	}
	return binary.AppendUvarint(b, uint64(length)+1)
}
