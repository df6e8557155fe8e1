package spill

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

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

// TempDir makes a directory in scratch space. If the process dies before it calls
// remove, the next budget to be made there does.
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
	for err == nil {
		var dir tempDir
		if dir.path, err = os.MkdirTemp(parent, tempPrefix); err != nil {
			break
		}
		lockPath := filepath.Join(dir.path, lockName)
		if dir.lock, err = disk.Lock(lockPath); err == nil {
			if _, err = os.Stat(lockPath); err == nil {
				return &dir, nil
			}
			err = errors.Join(err, dir.lock.Close())
		}
		if errors.Is(err, disk.ErrLocked) || errors.Is(err, fs.ErrNotExist) {
			err = nil // another process swept the directory before it was locked
		}
	}
	return nil, fmt.Errorf("cannot make scratch space in %s: %w", parent, err)
}

func (d *tempDir) remove() error {
	// Windows cannot remove a lock that is held, and elsewhere releasing it
	// first would invite a sweep. So try both ways round.
	_ = os.RemoveAll(d.path)
	return errors.Join(d.lock.Close(), os.RemoveAll(d.path))
}

// sweep removes the scratch space of dead processes. Failures are ignored:
// the directory may hold that of other users.
func sweep(parent string) {
	entries, _ := os.ReadDir(parent)
	for _, entry := range entries {
		if !entry.IsDir() || !tempName.MatchString(entry.Name()) {
			continue
		}
		path := filepath.Join(parent, entry.Name())
		if lock, err := disk.Lock(filepath.Join(path, lockName)); err == nil {
			_ = (&tempDir{path, lock}).remove()
		}
	}
}
