package tile

import (
	"encoding/binary"
	"math"

	"github.com/pregel-go/pregel/internal/base/mem"
)

// A WeightKind is how weights are stored. The numbers are part of the store format.
type WeightKind int

// The kinds of weights. Each kind holds exactly every weight that the kinds before it hold.
const (
	Unit WeightKind = iota // not stored: every weight is 1
	Uint8
	Uint16
	Float32
	Float64
)

// A Weight is a type in which weights are stored.
type Weight interface {
	uint8 | uint16 | float32 | float64
}

// Size returns the bytes that one weight takes.
func (k WeightKind) Size() int { return 1 << k / 2 }

// KindOf returns the narrowest kind that holds w exactly.
func KindOf(w float64) WeightKind {
	switch small := w >= 0 && w <= math.MaxUint16 && w == float64(uint16(w)); {
	case w == 1:
		return Unit
	case small && w <= math.MaxUint8:
		return Uint8
	case small:
		return Uint16
	case w == float64(float32(w)):
		return Float32
	}
	return Float64
}

// WeightStats describes the weights of a graph's edges.
type WeightStats struct {
	Kind     WeightKind `json:"kind"`
	Min      float64    `json:"min"`
	Max      float64    `json:"max"`
	Mean     float64    `json:"mean"`
	Fraction bool       `json:"fraction"` // some weight is not a whole number
}

// Weights is a list of weights of one kind, as their raw bytes.
type Weights struct {
	Kind WeightKind
	Raw  []byte
}

// Len returns the number of weights. It is math.MaxInt for the kind Unit, whose weights are not stored.
func (w *Weights) Len() int {
	if w.Kind == Unit {
		return math.MaxInt
	}
	return len(w.Raw) / w.Kind.Size()
}

// At returns weight i.
func (w *Weights) At(i int) float64 {
	switch w.Kind {
	case Uint8:
		return float64(w.Raw[i])
	case Uint16:
		return float64(binary.NativeEndian.Uint16(w.Raw[2*i:]))
	case Float32:
		return float64(math.Float32frombits(binary.NativeEndian.Uint32(w.Raw[4*i:])))
	case Float64:
		return math.Float64frombits(binary.NativeEndian.Uint64(w.Raw[8*i:]))
	default:
		return 1
	}
}

// Decode fills out with the weights from position lo on.
func (w Weights) Decode(out []float64, lo int) {
	switch w.Kind {
	case Unit:
		for i := range out {
			out[i] = 1
		}
	case Uint8:
		convert(out, w.Raw[lo:])
	case Uint16:
		convert(out, mem.View[uint16](w.Raw[2*lo:][:2*len(out)]))
	case Float32:
		convert(out, mem.View[float32](w.Raw[4*lo:][:4*len(out)]))
	case Float64:
		copy(mem.Bytes(out), w.Raw[8*lo:])
	}
}

// Encode stores the weights of in from position lo on. The kind must be able to hold them exactly.
func (w Weights) Encode(lo int, in []float64) {
	switch w.Kind {
	case Unit:
	case Uint8:
		convert(w.Raw[lo:][:len(in)], in)
	case Uint16:
		convert(mem.View[uint16](w.Raw)[lo:][:len(in)], in)
	case Float32:
		convert(mem.View[float32](w.Raw)[lo:][:len(in)], in)
	case Float64:
		copy(w.Raw[8*lo:], mem.Bytes(in))
	}
}

func convert[To, From Weight](out []To, in []From) {
	for i, w := range in[:len(out)] {
		out[i] = To(w)
	}
}
