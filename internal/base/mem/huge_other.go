//go:build !linux

package mem

const hugePage, noReserve = 2 << 20, 0

func adviseHuge([]byte) {}

func refuseHuge([]byte) {}
