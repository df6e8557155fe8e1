// Package disk holds the file-system operations that differ between systems, and the operations that must survive a
// crash.
package disk

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// ErrLocked reports that a live process holds a lock.
var ErrLocked = errors.New("in use by another process")

// WriteWhole makes a file that appears complete or not at all. It writes beside the destination, syncs, and renames. A
// device or pipe, which cannot be replaced, is written directly.
func WriteWhole(path string, write func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := fs.FileMode(0o666)
	if info, err := os.Stat(path); err == nil {
		if !info.Mode().IsRegular() {
			return writeThrough(path, write)
		}
		mode = info.Mode().Perm()
	}
	sweepPartials(path)
	partial := partialName(path)
	file, err := os.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return asPath(err, partial, path)
	}
	release := hold(partial)
	defer release()
	if err = write(announcing{file}); err == nil {
		err = take(Sync, partial, file.Sync)
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = take(Rename, path, func() error { return os.Rename(partial, path) })
	}
	if err != nil {
		_ = os.Remove(partial) // the first failure is the one to report
		return asPath(err, partial, path)
	}
	return SyncDir(filepath.Dir(path))
}

type announcing struct{ file *os.File }

func (a announcing) Write(b []byte) (int, error) {
	if err := Announce(Write, a.file.Name(), Range{}); err != nil {
		return 0, err
	}
	return a.file.Write(b)
}

// asPath rewrites an error about the partial file, so that the error names the file that was asked for.
func asPath(err error, partial, path string) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok && failure.Path == partial {
		return fmt.Errorf("cannot write %s: %w", path, failure.Err)
	}
	return err
}

func writeThrough(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}

// SyncFile makes a file's contents and size durable.
func SyncFile(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0) // Windows flushes only what is open for writing
	if err != nil {
		return err
	}
	return errors.Join(take(Sync, path, file.Sync), file.Close())
}

// SyncDir makes a directory's entries durable.
func SyncDir(path string) error {
	if runtime.GOOS == "windows" {
		return nil // directories cannot be opened for syncing there
	}
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	if err = take(Sync, path, dir.Sync); errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		err = nil // some shared folders cannot, and there is nothing more to be done
	}
	return errors.Join(err, dir.Close())
}
