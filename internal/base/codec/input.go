package codec

import (
	"encoding/binary"
	"reflect"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// input is the state of decoding.
type input struct {
	rest []byte
	made []reflect.Value // the numbered pointers of the value so far
}

func (in *input) take(n int) []byte {
	in.expect(n)
	taken := in.rest[:n]
	in.rest = in.rest[n:]
	return taken
}

func (in *input) expect(n int) {
	if n < 0 || n > len(in.rest) {
		fault.Throwf("stored data ends early or was written for another type")
	}
}

func (in *input) number() int {
	n, width := binary.Uvarint(in.rest)
	if width <= 0 || n >= 1<<31 {
		in.expect(-1)
	}
	in.rest = in.rest[width:]
	return int(n)
}
