package shuffle

import (
	"reflect"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/mem"
)

// A Record is a value on its way from one vertex to another: a message, or an
// arc and its weight.
type Record[T any] struct {
	Value    T // first, since an empty last field would be padded
	To, From uint32
}

// Records is a slice of [Record], of any one type. Each ends with its To and From.
type Records = mem.Slice

// To returns the receivers of some records.
func To(records Records) mem.Field { return records.FieldFromEnd(8) }

// From returns the senders of some records.
func From(records Records) mem.Field { return records.FieldFromEnd(4) }

// Value returns the Value field of record i, which can be set.
func Value(records Records, i int) reflect.Value { return records.Index(i).Field(0) }

// A Kind is all that the package needs to know of one type of record.
type Kind struct {
	codec.Codec
	// Values is the codec of the records' values alone.
	Values codec.Codec
	deal   func(l *Lane, records Records, bins []uint32, byReceiver bool)
}

// KindOf returns the kind of Record[T], or throws if a T cannot be stored.
func KindOf[T any]() Kind {
	return Kind{codec.For(mem.TypeFor[Record[T]]()), codec.For(mem.TypeFor[T]()), deal[T]}
}

// deal is the only loop of the package that moves records one by one, and so the only loop that is generic.
func deal[T any](l *Lane, untyped Records, bins []uint32, byReceiver bool) {
	records, queues := mem.Typed[Record[T]](untyped), l.queues
	for i := range records {
		at := uint32(i)
		if byReceiver {
			at = records[i].To / 64
		}
		tail := mem.Ref[Record[T]](&queues[bins[at]].tail)
		if len(*tail) == cap(*tail) {
			l.extend(int(bins[at]))
		}
		n := len(*tail)
		*tail = (*tail)[:n+1]
		(*tail)[n] = records[i]
	}
}
