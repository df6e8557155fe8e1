//go:build !linux

package disk

// InRAM reports whether files below dir are known to be kept in memory.
func InRAM(string) bool { return false }
