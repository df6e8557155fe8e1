//go:build !purego

package gaps

import "golang.org/x/sys/cpu"

// A recipe unpacks a group of one width, from two halves of 16 bytes.
type recipe struct {
	bytes  [Group][4]byte // the bytes that hold each gap, within its half
	shifts [Group]uint32
	masks  [Group]uint32
	_      [Group]uint32 // padding to 128 bytes
}

var recipes = func() (all [33]recipe) {
	for width := range all {
		for i := range Group {
			bit := i*width - i/4*(width/2)*8 // the second half starts at byte width/2
			for j := range 4 {
				all[width].bytes[i][j] = byte(bit/8 + j)
			}
			all[width].shifts[i] = uint32(bit % 8)
			all[width].masks[i] = uint32(uint64(1)<<width - 1)
		}
	}
	return all
}()

func unpack(out, offsets []uint32, packed []byte, base, step uint32) int {
	if !cpu.X86.HasAVX2 {
		return unpackPortably(out, offsets, packed, base, step)
	}
	return unpackAVX2(out, offsets, packed, base, step, &recipes)
}

//go:noescape
func unpackAVX2(out, offsets []uint32, packed []byte, base, step uint32, recipes *[33]recipe) int
