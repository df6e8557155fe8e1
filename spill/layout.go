package spill

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/dgraph-io/badger/v4/y"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/paging"
)

// errLayout reports that Badger has not put the pages where [database.put] worked out that it would.
var errLayout = errors.New("this version of Badger lays out its files in a way that pregel cannot read; " +
	"build with the version of github.com/dgraph-io/badger/v4 that pregel's go.mod names")

// checkLayout checks that a closed database can be read back, before it replaces an older store. Badger does not
// promise its layout, and a user's go.mod can raise its version. So every value must be in Badger's own table at the
// place that was expected, and the last value must be in the log as it was given.
func (d *database) checkLayout(last []byte, lastPlace place) error {
	files, err := os.ReadDir(d.dir)
	for _, file := range files {
		if filepath.Ext(file.Name()) == ".sst" {
			err = errors.Join(err, eachEntry(filepath.Join(d.dir, file.Name()), d.tickOff))
		}
	}
	if err == nil && len(d.expected) > 0 {
		err = errLayout
	}
	if err == nil {
		err = d.checkBytes(last, lastPlace.start)
	}
	if err != nil {
		return fmt.Errorf("cannot write to %s: %w", d.dir, err)
	}
	return nil
}

// tickOff removes an entry of Badger's table from d.expected, if the entry's value lies where it should.
func (d *database) tickOff(key []byte, version uint64, entry y.ValueStruct) {
	if logOf(entry) != firstLog {
		return
	}
	at := locate(paging.Location{}, len(key), entry.Value)
	if d.expected[version] == (disk.Range{Lo: at.Start, Hi: at.Start + at.Size}) {
		delete(d.expected, version)
	}
}

// checkBytes checks that the log holds a value at an offset.
func (d *database) checkBytes(value []byte, offset int) error {
	log, err := os.Open(d.logPath())
	if err != nil {
		return err
	}
	found := make([]byte, len(value))
	_, err = log.ReadAt(found, int64(offset))
	if err == nil && !bytes.Equal(found, value) {
		err = errLayout
	}
	return errors.Join(err, log.Close())
}
