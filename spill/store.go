package spill

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
)

// A Store is a directory of numbered pages that was written once and is now
// only read, by any number of goroutines and processes.
type Store struct {
	pages   *pages
	summary json.RawMessage
	temp    *tempDir // nil unless the store ends with its closing
}

// IsStore reports whether dir was made by [Create], complete or not.
func IsStore(dir string) bool {
	for _, name := range []string{manifestName, lockName} {
		if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
			return true
		}
	}
	return false
}

// Open opens the store in dir. If none was ever completed there, the error
// wraps [io/fs.ErrNotExist].
func Open(dir string, format Format) (*Store, error) {
	if err := checkByteOrder(); err != nil {
		return nil, err
	}
	m, err := readManifest(dir, format)
	if err != nil {
		return nil, err
	}
	if err := m.checkFiles(dir); err != nil {
		return nil, err
	}
	p, err := openPages(filepath.Join(dir, m.Pages), true)
	if err != nil {
		return nil, errors.Join(errors.New(dir+" is damaged or cannot be read"), err)
	}
	return &Store{pages: p, summary: m.Summary}, nil
}

// Summary returns the JSON that was given to [Writer.Commit].
func (s *Store) Summary() json.RawMessage { return s.summary }

// Page checks a page and returns it without copying. The bytes are a read-only
// mapping of the file, valid until the store is closed.
func (s *Store) Page(number uint64) (page []byte, err error) {
	err = s.pages.view(number, func(data []byte) bool {
		page = data
		return true
	})
	return page, err
}

// Close releases the store, and deletes it if it is temporary.
func (s *Store) Close() error {
	// Nothing was written, so nothing can be lost. Badger would report that it
	// cannot sync a directory that a newer store has replaced.
	_ = s.pages.db.Close()
	if s.temp == nil {
		return nil
	}
	return s.temp.remove()
}

func checkByteOrder() error {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		return errors.New("stores hold little-endian numbers, and this processor is big-endian")
	}
	return nil
}
