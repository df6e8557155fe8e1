package edgetable

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/pregel-go/pregel/graph/format/internal/sink"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// isPlain reports whether a row needs nothing done but to read two ids and perhaps a weight from its first fields.
func (d *dialect) isPlain() bool {
	return d.Source == 0 && d.Target == 1 && (d.Weight == 2 && d.width <= 3 || d.Weight < 0 && d.width == 2) &&
		d.kind < 0 && d.rename == nil && d.attribute == nil && d.kept == nil && d.constants == nil
}

// readPlain takes lines for as long as each holds two plain ids, and a plain weight or none. Nearly all large files
// consist of such lines, so this loop is where their time goes. The chunk must end in a line feed.
func (d *dialect) readPlain(w *sink.Worker, chunk *text.Lines) {
	data := chunk.Rest
	separator := d.Separator
	for i := 0; i < len(data); chunk.Rest = data[i:] {
		from, end := scanID(data, i)
		if end == i || data[end] != separator {
			return
		}
		i = end + 1
		to, end := scanID(data, i)
		if end == i {
			return
		}
		weight := 1.0
		weighted := data[end] == separator && d.Weight >= 0
		if weighted {
			i = end + 1
			if weight, end = scanWeight(data, i, d.Mark != ','); end == i {
				return
			}
		}
		if data[end] == '\r' {
			end++
		}
		if data[end] != '\n' || !weighted && d.strict && d.Weight >= 0 || weighted && d.strict && d.width < 3 {
			return
		}
		i = end + 1
		if !weighted {
			w.Weightless++
		}
		chunk.Number++
		w.Edge(chunk, from, to, weight)
	}
}

// scanID returns the number at data[start:] and its end. The end is start unless the number surely fits a uint64
// and has no leading zero.
func scanID(data []byte, start int) (id uint64, end int) {
	end = start
	if start+8 <= len(data) {
		id, end = scanEight(binary.LittleEndian.Uint64(data[start:]))
		end += start
	}
	for ; text.IsDigit(data[end]); end++ {
		id = id*10 + uint64(data[end]-'0')
	}
	if digits := end - start; digits > 19 || digits > 1 && data[start] == '0' {
		return 0, start
	}
	return id, end
}

// scanEight returns the number that eight bytes start with, and how many digits it has. A processor cannot predict
// that length, so all eight bytes are handled at once, without a branch.
func scanEight(word uint64) (number uint64, digits int) {
	const each = 0x0101010101010101
	word ^= '0' * each
	digits = bits.TrailingZeros64((word|(word+6*each))&(0xf0*each)) / 8
	word <<= 8 * (8 - digits)
	word = (10*word + word>>8) & 0x00ff00ff00ff00ff
	word = (100*word + word>>16) & 0x0000ffff0000ffff
	return (10000*word + word>>32) & math.MaxUint32, digits
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// scanWeight is like scanID for up to 15 digits, with a decimal point if points is set. Such digits and a power of
// ten are both exact in a float64, so one division rounds correctly.
func scanWeight(data []byte, start int, points bool) (weight float64, end int) {
	if start+8 < len(data) {
		if whole, n := scanEight(binary.LittleEndian.Uint64(data[start:])); n < 8 && data[start+n] != '.' {
			return float64(int64(whole)), start + n
		}
	}
	digits := int64(0)
	point := -1
	for end = start; ; end++ {
		if c := data[end]; text.IsDigit(c) {
			digits = digits*10 + int64(c-'0')
		} else if c == '.' && point < 0 && points && end > start {
			point = end
		} else {
			break
		}
	}
	switch {
	case end-start > 15:
		return 0, start
	case point >= 0:
		return float64(digits) / powersOfTen[end-point-1], end
	}
	return float64(digits), end
}
