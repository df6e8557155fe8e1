//go:build unix

package spill

import (
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"github.com/pregel-go/pregel/internal/base/disk"
)

var plain = Format{Name: "test", Version: 1}

func commitTo(t *testing.T, dir string) (paths []string) {
	t.Helper()
	w, err := Create(dir, plain)
	check(t, err)
	check(t, w.Put(1, []byte("page")))
	check(t, w.Commit(json.RawMessage("0")))
	check(t, w.Close())
	check(t, filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		paths = append(paths, path)
		return err
	}))
	return paths
}

func readBack(t *testing.T, dir string) {
	t.Helper()
	store, err := Open(dir, plain)
	check(t, err)
	defer store.Close()
	if page, err := store.Page(1); string(page) != "page" {
		t.Errorf("got %q, %v", page, err)
	}
}

func interpose(t *testing.T, watch func(disk.Op, string, disk.Range) error) {
	t.Helper()
	disk.Interpose = watch
	t.Cleanup(func() { disk.Interpose = nil })
}

func TestEveryFileFollowsTheUmask(t *testing.T) {
	defer syscall.Umask(syscall.Umask(0))
	for _, mask := range []fs.FileMode{0o022, 0o002, 0o077} {
		syscall.Umask(int(mask))
		for _, path := range commitTo(t, filepath.Join(t.TempDir(), "store")) {
			info, err := os.Stat(path)
			check(t, err)
			want := map[bool]fs.FileMode{false: 0o666, true: 0o777}[info.IsDir()] &^ mask
			if info.Mode().Perm() != want {
				t.Errorf("%s has the mode %v, want %v", path, info.Mode(), want)
			}
		}
	}
}

func TestWhatADesktopLeavesIsIgnored(t *testing.T) {
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, ".DS_Store"), nil, 0o600))
	for _, path := range commitTo(t, dir)[1:] {
		check(t, os.WriteFile(filepath.Join(filepath.Dir(path), "._"+filepath.Base(path)), []byte("attributes"), 0o600))
	}
	readBack(t, dir)
	commitTo(t, dir)
	readBack(t, dir)
}

func TestEveryFileIsSyncedAtItsLastSizeBeforeTheManifestNamesIt(t *testing.T) {
	synced, renamed := map[string]int64{}, false
	interpose(t, func(op disk.Op, path string, _ disk.Range) error {
		if info, err := os.Stat(path); op == disk.Sync && err == nil && !renamed {
			synced[path] = info.Size()
		}
		renamed = renamed || op == disk.Rename
		return nil
	})
	dir := t.TempDir()
	paths := commitTo(t, dir)
	isOurs := func(path string) bool { return filepath.Ext(path) == ".json" || filepath.Ext(path) == ".lock" }
	for _, path := range slices.DeleteFunc(paths, isOurs) {
		info, err := os.Stat(path)
		check(t, err)
		if size, found := synced[path]; !found || !info.IsDir() && size != info.Size() {
			t.Errorf("%s has %d bytes, and was synced at %d (%t)", path, info.Size(), size, found)
		}
	}
}

func TestAFileSystemNeedNotSyncDirectoriesNorAnythingForAReader(t *testing.T) {
	dir, reading := t.TempDir(), false
	interpose(t, func(op disk.Op, path string, _ disk.Range) error {
		if reading {
			t.Errorf("a reader takes the step %s on %s", op, path)
		}
		if info, err := os.Stat(path); op == disk.Sync && err == nil && info.IsDir() {
			return syscall.EINVAL
		}
		return nil
	})
	commitTo(t, dir)
	reading = true
	readBack(t, dir)
}
