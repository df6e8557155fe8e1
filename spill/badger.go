package spill

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"

	"github.com/pregel-go/pregel/internal/base/disk"
)

// A database is one Badger database that is being written, by one goroutine at a time.
// It has one value log, which is given up before Badger would start a second.
type database struct {
	db       io.Closer // a *badger.DB: see transaction
	dir      string
	capacity int
	durable  bool // the database will be synced, so its writing to the disk should start early
	end      int  // the size of the log so far
	entries  int
	unloaded int                   // the offset up to which the log has been taken out of Badger's mapping
	mapping  []byte                // Badger's mapping of the log, from unloaded on
	expected map[uint64]disk.Range // where each version's value should lie in the log of a durable database

	alarm   alarm
	closing sync.Once
	closed  chan struct{}
	failure error // the result of closing
}

const (
	firstLog = "000001.vlog"
	// logHeader is the length of the key number and nonce that start a value log.
	logHeader = 20
	// mostEntries is how many entries fit in one memtable, so that no table is written before the database is closed.
	mostEntries = 6 << 10
)

// createDatabase makes a database tuned for few, large values: all go to the value
// log, so its one table holds only pointers.
func createDatabase(dir string, capacity int) (*database, error) {
	if err := errors.Join(checkRoom(filepath.Dir(dir), 0), disk.Announce(disk.Create, dir, disk.Range{})); err != nil {
		return nil, err
	}
	if err := os.Mkdir(dir, 0o777); err != nil { // Badger would make it for its owner alone
		return nil, err
	}
	d := &database{dir: dir, capacity: capacity, end: logHeader, alarm: make(alarm, 1), closed: make(chan struct{})}
	db, err := badger.OpenManaged(badger.DefaultOptions(dir).
		WithLogger(d.alarm).WithMetricsEnabled(false).WithDetectConflicts(false).
		WithValueThreshold(1).WithValueLogFileSize(int64(logSize(capacity))).
		WithMemTableSize(768 << 10).WithNumMemtables(2).WithBaseTableSize(256 << 10).WithNumCompactors(0).
		WithCompression(options.None).WithBlockCacheSize(0).
		// Badger's own lock has no shared mode on Windows; ours admits one writer.
		WithBypassLockGuard(true))
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot write to %s: %w", dir, err), os.RemoveAll(dir))
	}
	openDatabases.Add(1)
	d.db = db
	return d, nil
}

// transaction begins a Badger transaction. Badger's types are kept out of the fields and methods of this package's
// types, or the compiler would instantiate Badger's generic caches again in every package that sees a Budget.
func transaction(d *database, version uint64, update bool) *badger.Txn {
	db, _ := d.db.(*badger.DB)
	return db.NewTransactionAt(version, update)
}

// logSize leaves room beyond the capacity for the last headers and the checksums of
// cells. Badger makes a sparse file of twice this size.
func logSize(capacity int) int { return capacity + capacity/512 + 1<<20 }

func (d *database) fits(size int) bool { return d.end+size <= d.capacity && d.entries < mostEntries }

func pageKey(number uint64) []byte { return binary.BigEndian.AppendUint64(nil, number) }

// sumsKey is the key of the checksums of a log's cells.
const sumsKey = "checksums"

// emptyPage marks a page of no bytes, which is in no log.
const emptyPage = 1

// headerSize returns how much of an entry in a value log comes before the value: two
// bytes of flags, the two lengths and an expiry as varints, the key and its version.
func headerSize(key, value int) int {
	return 2 + 1 + len(binary.AppendUvarint(nil, uint64(value))) + 1 + key + 8
}

// entrySize returns the size of an entry in a value log, with the CRC-32C that ends it.
func entrySize(key, value int) int { return headerSize(key, value) + value + 4 }

// A place is the part of a log that one put has written, and where its value starts.
type place struct {
	disk.Range
	start int
}

// put writes one value in a transaction of its own, which is far below Badger's limits because a value in the log
// counts only as its pointer. Badger does not say where the value goes, so put works that out from Badger's format.
func (d *database) put(key, value []byte, version uint64) (place, error) {
	err := errors.Join(checkRoom(d.dir, len(value)), disk.Announce(disk.Write, d.logPath(), disk.Range{}))
	if err != nil {
		return place{}, err
	}
	entry := badger.NewEntry(key, value)
	at := place{disk.Range{Lo: d.end, Hi: d.end}, d.end + headerSize(len(key), len(value))}
	if len(value) == 0 {
		entry.UserMeta = emptyPage
	} else {
		at.Hi += entrySize(len(key), len(value))
	}
	at.Hi += entrySize(len("!badger!txn"), len(strconv.FormatUint(version, 10))) // the entry that ends a transaction
	txn := transaction(d, version, true)
	defer txn.Discard()
	err = txn.SetEntry(entry)
	if err == nil {
		err = txn.CommitAt(version, nil)
	}
	if err != nil {
		return place{}, fmt.Errorf("cannot write to %s: %w", d.dir, err)
	}
	if d.durable && len(value) > 0 {
		d.expected[version] = disk.Range{Lo: at.start, Hi: at.start + len(value)}
	}
	d.end, d.entries = at.Hi, d.entries+1
	if d.end >= d.unloaded+2*unloadStep && len(value) > 0 {
		d.unload(key, version, at.start)
	}
	return at, disk.Announce(disk.Written, d.logPath(), at.Range)
}

const unloadStep = 2 << 20

// unload takes what has been written out of Badger's mapping of the log. Otherwise the kernel unmaps it page by page as
// it writes the pages, and interrupts every core for each page.
func (d *database) unload(key []byte, version uint64, start int) {
	if d.mapping == nil {
		txn := transaction(d, version, false)
		defer txn.Discard()
		if item, err := txn.Get(key); err == nil {
			_ = item.Value(func(value []byte) error { // a failure only loses time
				// Nothing but a part of the mapping reaches exactly to the end of the file.
				if start+cap(value) == 2*logSize(d.capacity) {
					from := (start + unloadStep - 1) &^ (unloadStep - 1)
					d.mapping, d.unloaded = value[from-start:cap(value)], from
				}
				return nil
			})
		}
	}
	if size := d.end&^(unloadStep-1) - d.unloaded; d.mapping != nil && size > 0 {
		disk.Unload(d.mapping[:size])
		if d.durable {
			disk.StartWriting(d.logPath(), disk.Range{Lo: d.unloaded, Hi: d.unloaded + size})
		}
		d.mapping, d.unloaded = d.mapping[size:], d.unloaded+size
	}
}

func (d *database) logPath() string { return filepath.Join(d.dir, firstLog) }

func (d *database) startClosing() {
	d.closing.Do(func() {
		go func() {
			defer close(d.closed)
			defer openDatabases.Add(-1)
			d.failure = d.db.Close()
		}()
	})
}

// close writes the table and the rest of the log to the disk, and closes every file.
func (d *database) close() (err error) {
	d.startClosing()
	select {
	case <-d.closed:
		err = d.failure
	case err = <-d.alarm:
	}
	if err != nil {
		return fmt.Errorf("cannot write to %s: %w", d.dir, err)
	}
	return disk.Announce(disk.Sealed, d.dir, disk.Range{})
}

// finish makes a closed database fit to be kept and shared.
func (d *database) finish() error {
	info, err := os.Stat(d.logPath())
	if err != nil {
		return err
	}
	err = os.Remove(filepath.Join(d.dir, "DISCARD")) // a mebibyte of statistics for a collector that never runs
	entries, listErr := os.ReadDir(d.dir)
	for _, entry := range entries {
		path := filepath.Join(d.dir, entry.Name())
		// Badger makes two files for their owner alone. It truncates the log after
		// syncing it, and on Windows its sync of a mapping does nothing.
		_ = os.Chmod(path, info.Mode().Perm()) // some file systems have no modes
		err = errors.Join(err, disk.SyncFile(path))
	}
	return errors.Join(err, listErr, disk.SyncDir(d.dir))
}

// drop deletes the database, open or not.
func (d *database) drop() error {
	// Badger then has no pages to sync, and room for its table even on a full disk.
	_ = os.Truncate(d.logPath(), 0)
	_ = os.Remove(d.logPath())
	d.startClosing()
	select {
	case <-d.closed: // nothing in the database is wanted, so a failure to close it does not matter
	case <-time.After(3 * time.Second): // Badger retries a failed write every second
	}
	return os.RemoveAll(d.dir)
}

// An alarm is a logger that passes on the one failure that Badger never returns: Badger retries the writing of a table
// for ever.
type alarm chan error

func (a alarm) Errorf(format string, args ...any) {
	if len(args) == 1 && strings.HasPrefix(format, "error flushing memtable") {
		select {
		case a <- fmt.Errorf("%v", args[0]):
		default:
		}
	}
}

func (alarm) Warningf(string, ...any) {}
func (alarm) Infof(string, ...any)    {}
func (alarm) Debugf(string, ...any)   {}
