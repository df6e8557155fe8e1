//go:build !linux

package mem

const hugePage = 2 << 20

func adviseHuge([]byte) {}
