//go:build linux

package spill

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/pregel-go/pregel/internal/base/disk"
)

// occupied returns how much of the disk the logs of scratch space take.
func occupied(t *testing.T, s *Scratch) (bytes int) {
	t.Helper()
	s.trimming.Lock()
	defer s.trimming.Unlock()
	s.writer.sealers.Wait()
	logs, err := filepath.Glob(filepath.Join(s.dir.path, "*", "*.vlog"))
	check(t, err)
	for _, log := range logs {
		info, err := os.Stat(log)
		check(t, err)
		bytes += min(int(info.Size()), int(info.Sys().(*syscall.Stat_t).Blocks)*512)
	}
	return bytes
}

// A few extents live for ever and the rest are rewritten, as a run's values are.
func TestScratchKeepsWhatLivesAndDropsTheRest(t *testing.T) {
	defer func() { punchHoles = disk.Punch }()
	for name, punch := range map[string]func(string, []disk.Range) bool{
		"with holes":    disk.Punch,
		"with no holes": func(string, []disk.Range) bool { return false },
	} {
		punchHoles = punch
		dir, r := t.TempDir(), rand.New(rand.NewPCG(1, 1))
		scratch := Always(dir).NewScratch()
		packer, extents, contents := scratch.NewPacker(), make([]Extent, 100), make([][]byte, 100)
		for round := range 100 {
			for i := round; i < len(extents); i++ { // each round leaves one more for ever
				scratch.Free(extents[i])
				contents[i] = bytes.Repeat([]byte{byte(round), byte(i)}, r.IntN(4000))
				var err error
				extents[i], err = packer.Add(contents[i])
				check(t, err)
			}
			check(t, packer.Flush())
			for i, extent := range extents {
				data, err := scratch.Load(extent, nil)
				check(t, err)
				if !bytes.Equal(data, contents[i]) {
					t.Fatalf("%s, round %d: extent %d has changed", name, round, i)
				}
			}
		}
		if size, written := occupied(t, scratch), int(scratch.writer.written.Load()); size > written/4 {
			t.Errorf("%s, %d bytes are on the disk, of %d written", name, size, written)
		}
		check(t, scratch.Close())
		if left, _ := os.ReadDir(dir); len(left) > 0 {
			t.Errorf("%s, %v is left", name, left)
		}
	}
}
