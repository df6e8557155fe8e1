package spill

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"

	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/badger/v4/y"

	"github.com/pregel-go/pregel/internal/base/paging"
)

// inLog is the flag of a table's entry whose value is a pointer into a value log:
// the log's number, the length of the entry there, and its offset.
const inLog = 1 << 1

// readIndex finds where every page of a store lies, from Badger's tables. Opening
// the databases instead would hold a descriptor for each file, and touch a page's
// header to find it.
func readIndex(s *paging.Store, dir string, files []fileRecord) error {
	logs := map[string][]paging.Location{}
	for _, file := range files {
		if path.Ext(file.Name) != ".sst" {
			continue
		}
		name := filepath.Join(dir, file.Name)
		err := eachEntry(name, func(key []byte, version uint64, entry y.ValueStruct) {
			at := paging.Location{Version: version, Sums: string(key) == sumsKey}
			if len(key) == 8 {
				at.Number = binary.BigEndian.Uint64(key)
			} else if !at.Sums {
				return
			}
			if log := logOf(entry); log != "" {
				log = filepath.Join(filepath.Dir(name), log)
				logs[log] = append(logs[log], locate(at, len(key), entry.Value))
			} else if entry.UserMeta == emptyPage && !at.Sums {
				s.AddEmpty(at.Number, version)
			}
		})
		if err != nil {
			return fmt.Errorf("%s is %w or cannot be read: %w", name, ErrDamaged, err)
		}
	}
	for log, locations := range logs {
		if err := s.AddLog(log, locations); err != nil {
			return err
		}
	}
	s.Sort()
	return nil
}

// logOf returns the name of the value log that an entry points into, or "" if the entry holds its own value.
func logOf(entry y.ValueStruct) string {
	if entry.Meta&inLog == 0 || len(entry.Value) != 12 {
		return ""
	}
	return fmt.Sprintf("%06d.vlog", binary.LittleEndian.Uint32(entry.Value))
}

func locate(at paging.Location, key int, pointer []byte) paging.Location {
	length := int(binary.LittleEndian.Uint32(pointer[4:]))
	at.Entry = int(binary.LittleEndian.Uint32(pointer[8:]))
	at.Size = length - entrySize(key, 0)
	for at.Size > 0 && entrySize(key, at.Size) > length { // the length of the value takes up to five bytes
		at.Size--
	}
	at.Start = at.Entry + headerSize(key, at.Size)
	return at
}

func eachEntry(path string, visit func(key []byte, version uint64, entry y.ValueStruct)) (err error) {
	defer func() {
		// The manifest has vouched for the table, so a panic means that the table was written wrongly.
		if cause := recover(); cause != nil {
			err = errors.New("it is not a table")
		}
	}()
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	t, err := table.OpenInMemoryTable(data, 1, new(table.Options))
	if err != nil {
		return err
	}
	if err := t.VerifyChecksum(); err != nil {
		return err
	}
	entries := t.NewIterator(table.NOCACHE)
	for entries.Rewind(); entries.Valid(); entries.Next() {
		visit(y.ParseKey(entries.Key()), y.ParseTs(entries.Key()), entries.Value())
	}
	return entries.Close()
}
