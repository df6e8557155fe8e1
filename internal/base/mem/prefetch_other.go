//go:build !amd64 || purego

package mem

import "unsafe"

func prefetch(unsafe.Pointer, int, *uint32, int, int) {}

func prefetchRange(unsafe.Pointer, int) {}
