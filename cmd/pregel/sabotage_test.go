package main

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// sabotageVariable holds "MISHAP STEP SEED", for the command to meet at that one of the
// steps where it can happen. Step 0 lists those steps on standard error instead.
const sabotageVariable = "PREGEL_TEST_SABOTAGE"

// mishaps has the steps at which each can happen.
var mishaps = map[string][]disk.Op{
	"kill":     {disk.Create, disk.Write, disk.Sync, disk.Rename, disk.Sealed},
	"write":    {disk.Create, disk.Write},
	"sync":     {disk.Sync},
	"rename":   {disk.Rename},
	"flip":     {disk.Written, disk.Sealed},
	"truncate": {disk.Sealed},
}

const stepMark, mishapMark = "<step>", "<mishap>"

func arm(plan string) {
	var mishap string
	var due, seed, steps int
	if _, err := fmt.Sscan(plan, &mishap, &due, &seed); err != nil {
		return
	}
	var mu sync.Mutex
	disk.Interpose = func(op disk.Op, path string, written disk.Range) error {
		if !slices.Contains(mishaps[mishap], op) {
			return nil
		}
		mu.Lock()
		defer mu.Unlock()
		steps++
		if due == 0 {
			fmt.Fprintln(os.Stderr, stepMark)
		}
		if steps != due {
			return nil
		}
		fmt.Fprintln(os.Stderr, mishapMark, op, path)
		r := testkit.Rand(seed)
		switch {
		case mishap == "kill":
			self, _ := os.FindProcess(os.Getpid())
			_ = self.Kill()
			select {}
		case op == disk.Written:
			return flip(path, int64(written.Lo+r.IntN(written.Hi-written.Lo)), r)
		case op == disk.Sealed:
			return damage(path, mishap, r)
		}
		return syscall.EIO
	}
}

// damage flips a byte of one of the files below a path, or truncates it.
func damage(root, mishap string, r *rand.Rand) error {
	sizes := map[string]int64{}
	var paths []string
	err := filepath.Walk(root, func(path string, info fs.FileInfo, err error) error {
		if err == nil && !info.IsDir() && info.Size() > 0 {
			paths, sizes[path] = append(paths, path), info.Size()
		}
		return err
	})
	if err != nil || len(paths) == 0 {
		return err
	}
	path := paths[r.IntN(len(paths))]
	if mishap == "truncate" {
		return os.Truncate(path, r.Int64N(sizes[path]))
	}
	return flip(path, r.Int64N(sizes[path]), r)
}

func flip(path string, at int64, r *rand.Rand) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer file.Close()
	var b [1]byte
	if _, err = file.ReadAt(b[:], at); err == nil {
		b[0] ^= byte(1 + r.IntN(255))
		_, err = file.WriteAt(b[:], at)
	}
	return err
}
