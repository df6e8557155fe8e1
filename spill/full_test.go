package spill

import (
	"encoding/json"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/base/disk"
)

func TestAFullDiskLeavesTheLastStoreUsable(t *testing.T) {
	dir, format := t.TempDir(), Format{Name: "test", Version: 1}
	write := func(content string) error {
		w, err := Create(dir, format)
		if err != nil {
			return err
		}
		if err = errors.Join(w.Put(1, []byte(content)), w.Put(2, []byte(content))); err == nil {
			err = w.Commit(json.RawMessage("0"))
		}
		return errors.Join(err, w.Close())
	}
	if err := write("old"); err != nil {
		t.Fatal(err)
	}
	defer func() { freeSpace, freeFiles = disk.Free, disk.FreeFiles }()
	for attempt := range 8 { // the disk fills at the start, at the first volume, and at each page
		room, cause := attempt/2, []string{"free)", "inodes free)"}[attempt%2]
		freeSpace, freeFiles = disk.Free, disk.FreeFiles
		*[]*func(string) (int64, bool){&freeSpace, &freeFiles}[attempt%2] = func(string) (int64, bool) {
			room--
			return int64(max(room+1, 0)) << 30, true
		}
		if err := write("new"); err == nil || !strings.Contains(err.Error(), "no space left") ||
			!strings.Contains(err.Error(), dir) || !strings.Contains(err.Error(), cause) {
			t.Errorf("a full disk gives %v", err)
		}
		store, err := Open(dir, format)
		if err != nil {
			t.Fatal(err)
		}
		page, err := store.Page(2)
		if entries, _ := os.ReadDir(dir); string(page) != "old" || len(entries) != 3 {
			t.Errorf("the store has %q (%v), and its directory %v", page, err, entries)
		}
		store.Close()
	}
}
