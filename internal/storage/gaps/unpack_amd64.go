//go:build !purego

package gaps

import (
	"golang.org/x/sys/cpu"

	"github.com/pregel-go/pregel/internal/base/bitpack"
)

func unpack(out, offsets []uint32, packed []byte, base, step uint32) int {
	if !cpu.X86.HasAVX2 {
		return unpackPortably(out, offsets, packed, base, step)
	}
	return unpackAVX2(out, offsets, packed, base, step, &bitpack.Recipes)
}

//go:noescape
func unpackAVX2(out, offsets []uint32, packed []byte, base, step uint32, recipes *[33]bitpack.Recipe) int
