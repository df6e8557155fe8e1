package format

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// readPlain takes lines for as long as they are two plain ids and a plain weight
// or none. Nearly all large files are such lines, and this is where their time
// goes. It relies on the chunk's ending in a line feed.
func (d *dialect) readPlain(s *sink, chunk *lines) {
	data, separator := chunk.rest, d.separator
	for i := 0; i < len(data); chunk.rest = data[i:] {
		from, end := scanID(data, i)
		if end == i || data[end] != separator {
			return
		}
		i = end + 1
		to, end := scanID(data, i)
		if end == i {
			return
		}
		weight, weighted := 1.0, data[end] == separator && d.weight >= 0
		if weighted {
			i = end + 1
			if weight, end = scanWeight(data, i, d.mark != ','); end == i {
				return
			}
		}
		if data[end] == '\r' {
			end++
		}
		if data[end] != '\n' || !weighted && d.strict && d.weight >= 0 || weighted && d.strict && d.width < 3 {
			return
		}
		i = end + 1
		if !weighted {
			s.weightless++
		}
		chunk.number++
		s.edge(chunk, from, to, weight)
	}
}

// scanID returns the number at data[start:] and its end, or start as the end if
// it is not one that is surely a uint64 in its usual form.
func scanID(data []byte, start int) (id uint64, end int) {
	end = start
	if start+8 <= len(data) {
		id, end = scanEight(binary.LittleEndian.Uint64(data[start:]))
		end += start
	}
	for ; isDigit(data[end]); end++ {
		id = id*10 + uint64(data[end]-'0')
	}
	if digits := end - start; digits > 19 || digits > 1 && data[start] == '0' {
		return 0, start
	}
	return id, end
}

// scanEight returns the number that eight bytes start with, and its digits. How many those are
// is a coin toss, so it takes them all at once.
func scanEight(text uint64) (number uint64, digits int) {
	const each = 0x0101010101010101
	text ^= '0' * each
	digits = bits.TrailingZeros64((text|(text+6*each))&(0xf0*each)) / 8
	text <<= 8 * (8 - digits)
	text = (10*text + text>>8) & 0x00ff00ff00ff00ff
	text = (100*text + text>>16) & 0x0000ffff0000ffff
	return (10000*text + text>>32) & math.MaxUint32, digits
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// scanWeight is scanID for up to 15 digits and perhaps a point. Such digits and
// a power of ten are both exact, so one division rounds correctly.
func scanWeight(data []byte, start int, points bool) (weight float64, end int) {
	if start+8 < len(data) {
		if whole, n := scanEight(binary.LittleEndian.Uint64(data[start:])); n < 8 && data[start+n] != '.' {
			return float64(int64(whole)), start + n
		}
	}
	digits, point := int64(0), -1
	for end = start; ; end++ {
		if c := data[end]; isDigit(c) {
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
