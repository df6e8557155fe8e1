package spill

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/pregel-go/pregel/internal/base/disk"
)

const (
	tempPrefix = "pregel-scratch-"
	lockName   = "pregel.lock"
)

var tempName = regexp.MustCompile(`^` + tempPrefix + `\d+$`)

// A tempDir is scratch space, marked as alive by a lock that dies with the process.
type tempDir struct {
	path string
	lock io.Closer
}

// TempDir makes a directory in scratch space, which the caller must delete by calling remove. If the process dies
// first, the directory is deleted when the next budget is made for the same scratch space.
func (b *Budget) TempDir() (path string, remove func() error, err error) {
	dir, err := newTempDir(b.dir)
	if err != nil {
		return "", nil, err
	}
	return dir.path, dir.remove, nil
}

func newTempDir(parent string) (*tempDir, error) {
	parent, err := filepath.Abs(parent) // its files are opened again later, perhaps from another directory
	if err == nil {
		err = os.MkdirAll(parent, 0o777)
	}
	var dir tempDir
	if err == nil {
		dir.path, err = os.MkdirTemp(parent, tempPrefix)
	}
	if err == nil {
		dir.lock, err = disk.Lock(filepath.Join(dir.path, lockName))
	}
	if err != nil {
		return nil, fmt.Errorf("cannot make scratch space in %s: %w", parent, err)
	}
	return &dir, nil
}

func (d *tempDir) remove() error {
	// Windows cannot remove a lock that is held, and elsewhere releasing it
	// first would invite a sweep. So try both ways round.
	_ = os.RemoveAll(d.path)
	return errors.Join(d.lock.Close(), os.RemoveAll(d.path))
}

// sweep removes the scratch space of dead processes. Failures are ignored, because the directory may hold the scratch
// space of other users.
func sweep(parent string) {
	entries, _ := os.ReadDir(parent)
	for _, entry := range entries {
		if !entry.IsDir() || !tempName.MatchString(entry.Name()) {
			continue
		}
		path := filepath.Join(parent, entry.Name())
		if beingMade(path) {
			continue
		}
		if lock, err := disk.Lock(filepath.Join(path, lockName)); err == nil {
			_ = (&tempDir{path, lock}).remove()
		}
	}
}

// beingMade reports whether a directory's owner may have yet to lock it: it is new, and holds nothing.
func beingMade(path string) bool {
	entries, _ := os.ReadDir(path)
	info, err := os.Stat(path)
	isData := func(e fs.DirEntry) bool { return e.Name() != lockName }
	return err != nil || time.Since(info.ModTime()) < time.Hour && !slices.ContainsFunc(entries, isData)
}
