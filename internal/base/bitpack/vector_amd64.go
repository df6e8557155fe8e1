//go:build !purego

package bitpack

import "golang.org/x/sys/cpu"

// A Recipe tells vector code how to unpack a group of one width, from two halves of 16 bytes.
type Recipe struct {
	bytes  [Group][4]byte // the bytes that hold each number, within its half
	shifts [Group]uint32
	masks  [Group]uint32
	_      [Group]uint32 // padding to 128 bytes
}

// Recipes has a recipe for each width up to [WidestVector], and for 32.
var Recipes = func() (all [33]Recipe) {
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

// unpackGroups unpacks as many whole groups from the start of packed as vector code can, and returns how many numbers
// those have.
func unpackGroups(out []uint32, packed []byte, width uint) int {
	const reach = 32 // the most bytes that are loaded for a group
	if !cpu.X86.HasAVX2 || width == 0 || width > WidestVector || len(packed) < reach {
		return 0
	}
	groups := min(len(out)/Group, (len(packed)-reach)/int(width)+1)
	if groups > 0 {
		unpackAVX2(&out[0], &packed[0], groups, width, &Recipes[width])
	}
	return groups * Group
}

//go:noescape
func unpackAVX2(out *uint32, packed *byte, groups int, width uint, recipe *Recipe)
