//go:build !purego

package mem

import "unsafe"

//go:noescape
func prefetch(base unsafe.Pointer, size int, index *uint32, stride, n int)

//go:noescape
func prefetchRange(start unsafe.Pointer, size int)
