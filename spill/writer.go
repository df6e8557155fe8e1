package spill

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/paging"
)

var pagesName = regexp.MustCompile(`^pages-\d+$`)

// A Writer makes a [Store]. The new pages go to a directory of their own, and Commit switches to that directory by
// renaming one file. So a crash at any moment leaves either the earlier store, if there was any, or the new store.
//
// Deprecated: This is for the engine's own use. To keep a graph on disk, set graph.Options.Store.
type Writer struct {
	dir     string
	format  Format
	lock    io.Closer
	pages   *volumeWriter // nil once committed or discarded
	created bool          // the directory did not exist before
	temp    *tempDir
	budget  *Budget // counts the pages of a temporary store as spilled
}

// Create begins a store in dir, which must be missing, empty, or an earlier store of the same format, in this version
// or an older version. The caller must close the Writer.
//
// Deprecated: This is for the engine's own use. To keep a graph on disk, set graph.Options.Store.
func Create(dir string, format Format) (*Writer, error) {
	if err := checkByteOrder(); err != nil {
		return nil, err
	}
	_, err := claim(dir, format)
	if err != nil {
		return nil, err
	}
	_, missing := os.Stat(dir)
	w := &Writer{dir: dir, format: format, created: missing != nil}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	if w.lock, err = disk.Lock(filepath.Join(dir, lockName)); err != nil {
		return nil, fmt.Errorf("%s: %w", dir, err)
	}
	current, err := claim(dir, format) // again, now that nobody else can commit
	if err == nil {
		err = w.begin(current)
	}
	if err != nil {
		return nil, errors.Join(err, w.Close())
	}
	return w, nil
}

// CreateTemporary begins a store in scratch space, which is deleted when the store is closed.
//
// Deprecated: This is for the engine's own use. A graph that does not fit its budget moves to a temporary store by
// itself.
func (b *Budget) CreateTemporary(format Format) (*Writer, error) {
	temp, err := newTempDir(b.dir)
	if err != nil {
		return nil, err
	}
	w, err := Create(filepath.Join(temp.path, "store"), format)
	if err != nil {
		return nil, errors.Join(err, temp.remove())
	}
	w.temp, w.budget = temp, b
	return w, nil
}

// claim checks that dir may be written, and names its complete directory of pages, if any.
func claim(dir string, format Format) (current string, err error) {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, os.ErrNotExist) {
		return "", nil
	} else if err != nil {
		return "", fmt.Errorf("cannot write a %s there: %w", format.Name, err)
	}
	m, err := readManifest(dir, format, min(1, format.Version))
	if errors.Is(err, errOtherFormat) {
		return "", err
	}
	if _, unlocked := os.Stat(filepath.Join(dir, lockName)); err != nil && unlocked != nil {
		for _, entry := range entries {
			if entry.Name() != "lost+found" && !leftByADesktop(entry.Name()) {
				return "", fmt.Errorf("%s holds other files, such as %s, and is not a %s; "+
					"name a new or empty directory",
					dir, entry.Name(), format.Name)
			}
		}
	}
	return m.Pages, nil
}

func (w *Writer) begin(current string) error {
	if err := w.removeAllBut(current); err != nil {
		return err
	}
	serial := 0
	_, _ = fmt.Sscanf(current, "pages-%d", &serial) // stays 0 for the first
	dir := filepath.Join(w.dir, fmt.Sprintf("pages-%d", serial+1))
	if err := checkRoom(w.dir, 0); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return err
	}
	w.pages = newVolumeWriter(dir, 2)
	w.pages.durable = true
	return nil
}

// removeAllBut removes superseded pages and what interrupted writers left.
func (w *Writer) removeAllBut(keep string) error {
	entries, err := os.ReadDir(w.dir)
	for _, entry := range entries {
		name := entry.Name()
		if name != keep && (pagesName.MatchString(name) || strings.HasPrefix(name, "."+manifestName+".")) {
			err = errors.Join(err, os.RemoveAll(filepath.Join(w.dir, name)))
		}
	}
	return err
}

// Put writes a page of less than 64 MiB. It may be called concurrently.
func (w *Writer) Put(number uint64, page []byte) error {
	if w.budget != nil {
		w.budget.spilled.Add(int64(len(page)))
	}
	return w.pages.put(0, number, page, func(v *volume, at place) error {
		v.sums = paging.AppendSums(v.sums, at.start, page)
		return nil
	})
}

// Commit syncs the pages and makes them the directory's store. The summary is JSON, which [Store.Summary] returns.
func (w *Writer) Commit(summary json.RawMessage) error {
	p := w.pages
	w.pages = nil
	name := filepath.Base(p.dir)
	err := errors.Join(p.finish(), disk.SyncDir(p.dir), disk.SyncDir(w.dir))
	if err == nil {
		err = writeManifest(w.dir, w.format, name, summary)
	}
	if err != nil {
		if current, _ := claim(w.dir, w.format); current != name { // else only a sync has failed
			w.pages = p
		}
		return err
	}
	w.created = false
	_ = w.removeAllBut(name) // the next writer tries again
	return disk.SyncDir(filepath.Dir(filepath.Clean(w.dir)))
}

// Open opens the committed store. A temporary store's directory then belongs to the Store, and not to the Writer.
func (w *Writer) Open() (*Store, error) {
	s, err := Open(w.dir, w.format)
	if err == nil && w.temp != nil {
		s.inner().Remove = w.temp.remove
		s.inner().Starved = w.budget.always
		w.temp = nil
	}
	return s, err
}

// Close discards whatever was not committed.
func (w *Writer) Close() error {
	var err error
	if w.pages != nil {
		err = errors.Join(w.pages.discard(), os.RemoveAll(w.pages.dir))
	}
	if w.lock != nil {
		err = errors.Join(err, w.lock.Close())
	}
	if w.created {
		err = errors.Join(err, os.Remove(filepath.Join(w.dir, lockName)))
		_ = os.Remove(w.dir) // stays if something else has been put there
	}
	if w.temp != nil {
		err = errors.Join(err, w.temp.remove())
	}
	*w = Writer{}
	return err
}
