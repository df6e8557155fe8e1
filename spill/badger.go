package spill

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"sync/atomic"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
	"github.com/dustin/go-humanize"

	"github.com/pregel-go/pregel/internal/disk"
)

// ErrDamaged is wrapped by every error that reports corrupt or missing data.
var ErrDamaged = errors.New("damaged")

// diskMargin is the free space that must remain after a write. Badger writes
// through memory maps from goroutines of its own, where a full disk is a fatal
// bus error, so it must never get that far. The margin covers its write-ahead
// log, a table being flushed, and the pages of other workers.
const diskMargin = 4 << 20

// pages is one Badger database that maps numbers to pages.
type pages struct {
	db  *badger.DB
	dir string
	// wedged is set once a read has failed. Badger keeps its lock on the value
	// log after reading a corrupt header, and would then never finish closing.
	wedged atomic.Bool
}

// openPages opens a database tuned for few, large values: all go to the value
// log, so the tables hold only pointers and can be tiny and uncached.
func openPages(dir string, readOnly bool) (*pages, error) {
	logSize := int64(1<<30 - 1)
	if runtime.GOOS == "windows" || strconv.IntSize == 32 {
		logSize = 64 << 20 // Badger maps twice this, and there the file is not sparse or the address space is small
	}
	if !readOnly {
		if err := checkRoom(filepath.Dir(dir), 0); err != nil {
			return nil, err
		}
		if err := os.Mkdir(dir, 0o777); err != nil { // Badger would make it for its owner alone
			return nil, err
		}
	}
	db, err := badger.Open(badger.DefaultOptions(dir).
		WithLogger(nil).WithMetricsEnabled(false).WithDetectConflicts(false).
		WithValueThreshold(1).WithValueLogFileSize(logSize).
		WithMemTableSize(512 << 10).WithNumMemtables(2).WithBaseTableSize(256 << 10).WithNumCompactors(2).
		WithCompression(options.None).WithBlockCacheSize(0).
		// Badger's own lock has no shared mode on Windows; ours admits one writer.
		WithBypassLockGuard(true).
		WithReadOnly(readOnly).
		// A store's pages are read whole, against the CRC-32C that Badger wrote.
		// Scratch pages are read in parts, which carry their own.
		WithVerifyValueChecksum(readOnly))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", dir, err)
	}
	return &pages{db: db, dir: dir}, nil
}

var freeSpace = disk.Free // replaced by tests

func checkRoom(dir string, size int) error {
	if free, known := freeSpace(dir); known && free < int64(size)+diskMargin {
		return fmt.Errorf("cannot write to %s: no space left on the disk (only %s free)", dir, humanize.IBytes(uint64(free)))
	}
	return nil
}

func pageKey(number uint64) []byte { return binary.BigEndian.AppendUint64(nil, number) }

// emptyPage marks a page of no bytes, since Badger also hands over no bytes,
// and no error, for a value that it failed to read.
const emptyPage = 1

// put writes one page in a transaction of its own, which is far below Badger's
// limits because a value in the log counts only as its pointer.
func (p *pages) put(number uint64, data []byte) error {
	if err := checkRoom(p.dir, len(data)); err != nil {
		return err
	}
	entry := badger.NewEntry(pageKey(number), data)
	if len(data) == 0 {
		entry.UserMeta = emptyPage
	}
	if err := p.db.Update(func(txn *badger.Txn) error { return txn.SetEntry(entry) }); err != nil {
		return fmt.Errorf("cannot write to %s: %w", p.dir, err)
	}
	return nil
}

// view calls read with a page, in place in the mapped value log. If the
// database is no longer written to, the bytes stay valid until it is closed:
// Badger moves a mapping only when it finishes writing that file.
func (p *pages) view(number uint64, read func(data []byte) (intact bool)) error {
	intact := false
	err := p.db.View(func(txn *badger.Txn) error {
		item, err := txn.Get(pageKey(number))
		if err != nil {
			return err
		}
		return item.Value(func(data []byte) error {
			intact = (len(data) > 0 || item.UserMeta() == emptyPage) && read(data)
			return nil
		})
	})
	switch {
	case errors.Is(err, badger.ErrDBClosed):
		return fmt.Errorf("%s is read after being closed", p.dir)
	case err != nil:
		return fmt.Errorf("%s is %w: page %#x: %w", p.dir, ErrDamaged, number, err)
	case !intact:
		p.wedged.Store(true)
		return fmt.Errorf("%s is %w: page %#x fails its checksum", p.logName(), ErrDamaged, number)
	}
	return nil
}

// logName names the file that holds the pages, or the pattern of several.
func (p *pages) logName() string {
	if logs := p.logs(); len(logs) == 1 {
		return logs[0]
	}
	return filepath.Join(p.dir, "*.vlog")
}

func (p *pages) logs() (paths []string) {
	entries, _ := os.ReadDir(p.dir)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".vlog" {
			paths = append(paths, filepath.Join(p.dir, entry.Name()))
		}
	}
	return paths
}

// drop closes the database and deletes it, which is the only way to make
// Badger return value-log space at a time of our choosing.
func (p *pages) drop() error {
	if p.wedged.Load() {
		go p.db.Close() //nolint:errcheck // see wedged; the damage has been reported
		return os.RemoveAll(p.dir)
	}
	for _, log := range p.logs() {
		_ = os.Truncate(log, 0) // only saves Close from syncing pages that nobody will read
	}
	_ = p.db.Close() // nothing in it is wanted
	return os.RemoveAll(p.dir)
}
