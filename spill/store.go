package spill

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/base/paging"
)

// ErrDamaged is wrapped by every error that reports corrupt or missing data.
var ErrDamaged = paging.ErrDamaged

// A Store is a directory of numbered pages that was written once and is now only read, by any number of goroutines and
// processes. It keeps no file open.
//
// Deprecated: This is for the engine's own use. To read a stored graph, use graph.Open.
type Store opaque.Of[paging.Store]

func (s *Store) inner() *paging.Store { return opaque.Open((*opaque.Of[paging.Store])(s)) }

// IsStore reports whether dir holds a store, complete or not, such as a stored graph.
func IsStore(dir string) bool {
	for _, name := range []string{manifestName, lockName} {
		if _, err := os.Stat(filepath.Join(dir, name)); err == nil {
			return true
		}
	}
	return false
}

// Open opens the store in dir. If no store was ever completed there, the error wraps [io/fs.ErrNotExist].
//
// Deprecated: This is for the engine's own use. To read a stored graph, use graph.Open.
func Open(dir string, format Format) (*Store, error) { return OpenSince(dir, format, format.Version) }

// OpenSince opens the store in dir as [Open] does, and accepts any version from oldest up to format.Version.
//
// Deprecated: This is for the engine's own use. To read a stored graph, use graph.Open.
func OpenSince(dir string, format Format, oldest int) (*Store, error) {
	if err := checkByteOrder(); err != nil {
		return nil, err
	}
	m, err := readManifest(dir, format, oldest)
	if err != nil {
		return nil, err
	}
	if err := m.checkFiles(dir); err != nil {
		return nil, err
	}
	s := new(Store)
	inner := s.inner()
	inner.Dir = dir
	inner.Version = m.version
	inner.Summary = m.Summary
	if err := readIndex(inner, filepath.Join(dir, m.Pages), m.Files); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Summary returns the JSON that was given to [Writer.Commit].
func (s *Store) Summary() json.RawMessage { return s.inner().Summary }

// Page checks a page and returns it without copying. The bytes are a read-only
// mapping of the file, valid until the store is closed. The pages with the next
// few numbers are read ahead.
func (s *Store) Page(number uint64) (_ []byte, err error) {
	defer fault.Catch(&err)
	return s.inner().Next(number).Whole(), nil
}

// Close releases the store, and deletes it if it is temporary.
func (s *Store) Close() error { return s.inner().Close() }

func checkByteOrder() error {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		return errors.New("stores hold little-endian numbers, and this processor is big-endian")
	}
	return nil
}
