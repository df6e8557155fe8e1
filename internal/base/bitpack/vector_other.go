//go:build !amd64 || purego

package bitpack

func unpackGroups([]uint32, []byte, uint) int { return 0 }
