//go:build !linux

package mem

// Ballast returns bytes that the collector counts as live, and that need not be touched.
func Ballast(size int) []byte { return make([]byte, size) }
