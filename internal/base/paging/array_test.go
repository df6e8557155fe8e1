package paging_test

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func TestAnArrayKeepsItsBytesAcrossItsHeadAndItsFile(t *testing.T) {
	const size = 1<<20 + 17
	for _, head := range []int{0, 1, 300_000, size, 2 * size} {
		dir := t.TempDir()
		a, err := paging.NewArray(dir, size, head)
		testkit.Check(t, err)
		if !bytes.Equal(a.Bytes, make([]byte, size)) || a.Head > head || a.Paged() != int64(size-a.Head) {
			t.Fatalf("with a head of %d, it has %d bytes, of which %d are paged", head, len(a.Bytes), a.Paged())
		}
		if runtime.GOOS == "linux" && a.Head <= min(head, size)-os.Getpagesize() {
			t.Errorf("its head has %d bytes, and could have %d", a.Head, head)
		}
		for i := range a.Bytes {
			a.Bytes[i] = byte(i % 251)
		}
		a.Request(0, size)
		for i, b := range a.Bytes {
			if b != byte(i%251) {
				t.Fatalf("byte %d is %d", i, b)
			}
		}
		a.Close()
		a.Close()
		if left, _ := os.ReadDir(dir); len(left) > 0 {
			t.Errorf("it has left %v", left)
		}
	}
}

func TestAnArrayNeedsItsDirectory(t *testing.T) {
	_, err := paging.NewArray(filepath.Join(t.TempDir(), "missing"), 100, 0)
	testkit.Fails(t, err, "missing")
}
