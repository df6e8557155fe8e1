//go:build !amd64 || purego

package gaps

func unpack(out, offsets []uint32, packed []byte, base, step uint32) int {
	return unpackPortably(out, offsets, packed, base, step)
}
