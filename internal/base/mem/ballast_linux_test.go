package mem

import (
	"bytes"
	"os"
	"runtime"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

func TestBallastFromAUsedHeapTakesNoRAM(t *testing.T) {
	const size = 32 << 20
	runtime.KeepAlive(bytes.Repeat([]byte{1}, 2*size))
	runtime.GC()
	ballast, page := Ballast(size), uintptr(os.Getpagesize())
	start, resident := uintptr(unsafe.Pointer(&ballast[0]))&^(page-1), make([]byte, size/page)
	if _, _, errno := unix.Syscall(unix.SYS_MINCORE, start, size, uintptr(unsafe.Pointer(&resident[0]))); errno != 0 {
		t.Fatal(errno)
	}
	runtime.KeepAlive(ballast)
	if bytes.Count(resident, []byte{0}) < len(resident)*3/4 {
		t.Errorf("only %d of %d pages are not in RAM", bytes.Count(resident, []byte{0}), len(resident))
	}
}
