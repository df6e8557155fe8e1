package spill

import (
	"errors"
	"path/filepath"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/paging"
)

// A volume is one of the databases that a store or scratch space is made of.
//
// Badger keeps every file of a database open, copies its values on one goroutine, and
// never gives space back at a time of our choosing. With many small databases, only a
// few are open, several are written at once, and each can be deleted alone.
type volume struct {
	*database
	sums []byte // the checksums of the volume's cells, in a store
	scratchVolume
}

// A volumeWriter puts pages in volumes 1, 2, 3... of a directory. It is safe for
// concurrent use.
type volumeWriter struct {
	dir     string
	durable bool // the volumes are a store's
	least   int  // the capacity of each volume; if 0, the capacity follows the page cache
	slots   []slot

	version atomic.Uint64
	written atomic.Int64
	sealing chan struct{} // holds a token for each volume being sealed
	sealers sync.WaitGroup

	mu      sync.Mutex
	volumes []*volume
	made    int
	failure error
}

// A slot holds a volume that has room.
type slot struct {
	sync.Mutex
	open *volume
}

// newVolumeWriter returns a writer that keeps at most open volumes open for pages, and as many again while it seals
// them.
func newVolumeWriter(dir string, open int) *volumeWriter {
	return &volumeWriter{dir: dir, slots: make([]slot, open), sealing: make(chan struct{}, open)}
}

// capacity returns the size of the next volume. What Badger has mapped should be a
// small part of the page cache, and yet a large store should have few files.
func (w *volumeWriter) capacity() int {
	if w.least > 0 {
		return w.least
	}
	file, addresses := disk.Limits()
	most := int64(512 << 20)
	if runtime.GOOS == "windows" || strconv.IntSize == 32 {
		most = 64 << 20 // there the file is not sparse, or the address space is small
	}
	wanted := max(paging.Room()/8, w.written.Load()/64, 32<<20)
	return int(min(wanted, most, addresses/256, file/2-file/512-2<<20))
}

// take locks a slot. It takes the preferred slot, unless that slot is busy and another is not. Pages that are written
// together then mostly lie together.
func (w *volumeWriter) take(preferred int) *slot {
	for i := range w.slots {
		if s := &w.slots[(preferred+i)%len(w.slots)]; s.TryLock() {
			return s
		}
	}
	s := &w.slots[preferred%len(w.slots)]
	s.Lock()
	return s
}

// put writes a page, and calls placed before its volume can be sealed.
func (w *volumeWriter) put(preferred int, number uint64, page []byte, placed func(*volume, place) error) error {
	s := w.take(preferred)
	defer s.Unlock()
	if s.open != nil && !s.open.fits(len(page)) {
		w.seal(s)
	}
	if s.open == nil {
		if err := w.begin(s, len(page)); err != nil {
			return err
		}
	}
	at, err := s.open.put(pageKey(number), page, w.version.Add(1))
	if err != nil {
		return err
	}
	w.written.Add(int64(len(page)))
	return placed(s.open, at)
}

func (w *volumeWriter) begin(s *slot, size int) error {
	w.mu.Lock()
	w.made++
	name, err := strconv.Itoa(w.made), w.failure
	w.mu.Unlock()
	if err != nil {
		return err
	}
	d, err := createDatabase(filepath.Join(w.dir, name), max(w.capacity(), size+logHeader))
	if err != nil {
		return err
	}
	if w.durable {
		d.durable, d.expected = true, map[uint64]disk.Range{}
	}
	s.open = &volume{database: d}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.volumes = append(w.volumes, s.open)
	return nil
}

// seal closes a slot's volume in the background. It waits only if the disk is falling behind.
func (w *volumeWriter) seal(s *slot) {
	v, began := s.open, time.Now()
	s.open = nil
	w.sealing <- struct{}{}
	paging.CountWait(began)
	w.sealers.Go(func() {
		err := w.complete(v)
		<-w.sealing
		w.mu.Lock()
		defer w.mu.Unlock()
		v.sealed = true
		if w.failure == nil {
			w.failure = err
		}
	})
}

func (w *volumeWriter) complete(v *volume) error {
	if !w.durable {
		return v.close()
	}
	sums := v.sums
	v.sums = nil
	last, err := v.put([]byte(sumsKey), sums, w.version.Add(1))
	if err != nil {
		return err
	}
	if err := v.close(); err != nil {
		return err
	}
	if err := v.checkLayout(sums, last); err != nil {
		return err
	}
	return v.finish()
}

// finish seals every volume, and returns the first failure.
func (w *volumeWriter) finish() error {
	for i := range w.slots {
		if s := &w.slots[i]; s.open != nil {
			w.seal(s)
		}
	}
	defer paging.CountWait(time.Now())
	w.sealers.Wait()
	return w.failure
}

// discard deletes every volume.
func (w *volumeWriter) discard() (err error) {
	w.sealers.Wait()
	for _, v := range w.volumes {
		err = errors.Join(err, v.discard())
	}
	w.volumes = nil
	return err
}

func (v *volume) discard() error {
	if v.file != nil {
		v.file.Close()
	}
	return v.drop()
}
