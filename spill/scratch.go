package spill

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/paging"
)

// Scratch holds short-lived data on disk. It touches the disk only once something is written, and is safe for
// concurrent use. Its size on the disk follows the live data, however long a run goes on.
//
// Deprecated: This is for the engine's own use. Keep data that may not fit in memory in an [Arena], or in files in a
// [Budget.TempDir].
type Scratch struct {
	budget  *Budget
	packers atomic.Int32
	wary    atomic.Int32 // prefetches to make though the cache seems roomy, as a read has missed it

	reading  sync.RWMutex // held to read pages; exclusively to unmap a volume
	trimming sync.Mutex   // held until the disk has been told

	mu      sync.Mutex // guards the rest, and each scratchVolume
	dir     *tempDir
	writer  *volumeWriter
	table   []pageState
	unused  []uint32 // free numbers in table
	garbage int      // bytes freed since the last trim
}

// A scratchVolume is what scratch space knows of a volume.
type scratchVolume struct {
	file   *paging.File
	freed  []disk.Range // the ranges that have been freed and are not yet holes
	scraps int          // the freed bytes that the last trim left
	live   int          // the bytes of the volume's live pages
	stuck  int          // freed bytes that the file system would not take back
	sealed bool         // guarded by the volumeWriter
}

type pageState struct {
	home *volume
	place
	size, extents int32 // the page's bytes, and how many of its extents are not yet freed
}

// An Extent locates bytes in a [Scratch]. The zero Extent locates nothing.
//
// Deprecated: This is for the engine's own use. Keep data that may not fit in memory in an [Arena].
type Extent struct {
	page, offset, size, checksum uint32
}

// Len returns the number of bytes located.
func (e Extent) Len() int { return int(e.size) }

// NewScratch returns empty scratch space, which the caller must close.
//
// Deprecated: This is for the engine's own use. Use [Budget.NewArena] for arrays, or [Budget.TempDir] for files.
func (b *Budget) NewScratch() *Scratch { return &Scratch{budget: b} }

// find returns where an extent lies, or no file if it has not been flushed.
func (s *Scratch) find(e Extent) (*paging.File, disk.Range) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if int(e.page) >= len(s.table) || s.table[e.page].home == nil {
		return nil, disk.Range{}
	}
	page := &s.table[e.page]
	return page.home.file, disk.Range{Lo: page.start + int(e.offset), Hi: page.start + int(e.offset+e.size)}
}

// leastRead is the size to which the prefetch of a small extent is widened, as the extents beside it are wanted next.
const leastRead = 16 << 10

// Prefetch starts to read an extent that will soon be wanted, and does not wait.
func (s *Scratch) Prefetch(e Extent) {
	if e.size == 0 || !paging.Short() && (s.wary.Load() <= 0 || s.wary.Add(-1) < 0) {
		return
	}
	s.reading.RLock()
	defer s.reading.RUnlock()
	if file, at := s.find(e); file != nil {
		file.Request(at.Outer(leastRead))
	}
}

// Read checks the bytes of a flushed extent and passes them to use, which must not change them. The bytes stay valid
// until s is next written, trimmed or closed.
func (s *Scratch) Read(e Extent, use func(data []byte)) error { return s.read(e, nil, use) }

// Load checks the bytes of a flushed extent and copies them into a buffer, which it grows if need be and returns. Load
// is faster than [Scratch.Read] for data that is read only once.
func (s *Scratch) Load(e Extent, buffer []byte) ([]byte, error) {
	buffer = slices.Grow(buffer[:0], e.Len())[:e.Len()]
	return buffer, s.read(e, buffer, func([]byte) {})
}

// Peek fills a buffer from an offset in a flushed extent. It verifies no checksum, so it is for an extent that has been
// read whole before.
func (s *Scratch) Peek(e Extent, offset int, buffer []byte) error {
	s.reading.RLock()
	defer s.reading.RUnlock()
	switch file, at := s.find(e); {
	case file == nil:
		return errGone
	case offset < 0 || offset+len(buffer) > e.Len():
		return fmt.Errorf("an extent of %d bytes has no %d at %d", e.Len(), len(buffer), offset)
	case file.Data == nil || paging.Short():
		_, err := file.Copy(buffer, at.Lo+offset)
		return err
	default:
		copy(buffer, file.Data[at.Lo+offset:])
		return nil
	}
}

var errGone = errors.New("scratch space is read after being closed or freed")

func (s *Scratch) read(e Extent, buffer []byte, use func(data []byte)) error {
	if e.size == 0 {
		use(nil)
		return nil
	}
	s.reading.RLock()
	defer s.reading.RUnlock()
	file, at := s.find(e)
	if file == nil {
		return errGone
	}
	if file.Data == nil && buffer == nil {
		buffer = make([]byte, e.size)
	}
	data := buffer
	switch small := e.size <= 4<<10; {
	case buffer != nil && small && file.Data != nil && !paging.Short():
		copy(buffer, file.Data[at.Lo:at.Hi])
	case buffer != nil:
		if cached, err := file.Copy(buffer, at.Lo); err != nil {
			return err
		} else if !cached {
			s.wary.Store(4096)
		}
	case !small || paging.Short():
		data = file.Fetch(at)
	default:
		data = file.Data[at.Lo:at.Hi:at.Hi]
	}
	if paging.Checksum(data) != e.checksum {
		return fmt.Errorf("%s is %w: page %#x fails its checksum", file.Path, ErrDamaged, e.page)
	}
	use(data)
	return nil
}

// Free gives up a flushed extent. Its space returns to the disk at a later write or [Scratch.Trim].
func (s *Scratch) Free(e Extent) {
	if e.size == 0 {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	page := &s.table[e.page]
	page.extents--
	if page.extents == 0 {
		s.vacate(page)
		*page = pageState{}
		s.unused = append(s.unused, e.page)
	}
}

// copiesScratch reports whether scratch space is copied from its files instead of being mapped. That is so where
// addresses are scarce, and on Windows, where Badger could not truncate a log that was still mapped here.
var copiesScratch = sync.OnceValue(func() bool {
	_, addresses := disk.Limits()
	return addresses < 1<<40 || runtime.GOOS == "windows"
})

// settle records that a page lies at a place in a volume, and maps the volume if need be.
func (s *Scratch) settle(page *pageState, v *volume, at place) error {
	if v.file == nil && copiesScratch() {
		v.file = &paging.File{Path: v.logPath()}
	} else if v.file == nil {
		file, err := paging.Map(v.logPath())
		if err != nil {
			return err
		}
		v.file = file
	}
	page.home = v
	page.place = at
	v.live += int(page.size)
	paging.CountScratch(int64(page.size))
	return nil
}

// vacate records that a page no longer lies in its volume.
func (s *Scratch) vacate(page *pageState) {
	v := page.home
	v.live -= int(page.size)
	v.freed = append(v.freed, page.Range)
	s.garbage += int(page.size)
	paging.CountScratch(-int64(page.size))
}

// Close removes everything from the disk.
func (s *Scratch) Close() error {
	s.trimming.Lock()
	defer s.trimming.Unlock()
	s.reading.Lock()
	defer s.reading.Unlock()
	if s.dir == nil {
		return nil
	}
	for _, v := range s.writer.volumes {
		paging.CountScratch(-int64(v.live))
	}
	err := errors.Join(s.writer.discard(), s.dir.remove())
	s.dir = nil
	s.writer = nil
	s.table = nil
	s.unused = nil
	return err
}

func (s *Scratch) newPage() uint32 {
	s.mu.Lock()
	defer s.mu.Unlock()
	if last := len(s.unused) - 1; last >= 0 {
		number := s.unused[last]
		s.unused = s.unused[:last]
		return number
	}
	s.table = append(s.table, pageState{})
	return uint32(len(s.table) - 1)
}

// begin makes the directory, the first time that it is needed.
func (s *Scratch) begin() (_ *volumeWriter, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.dir == nil {
		if s.dir, err = newTempDir(s.budget.dir); err != nil {
			return nil, err
		}
		s.writer = s.budget.newVolumeWriter(s.dir.path)
	}
	return s.writer, nil
}

func (s *Scratch) write(packer int, number uint32, data []byte, extents int) error {
	writer, err := s.begin()
	if err == nil {
		err = s.Trim()
	}
	if err != nil {
		return err
	}
	s.budget.spilled.Add(int64(len(data)))
	return writer.put(packer, uint64(number), data, func(v *volume, at place) error {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.table[number] = pageState{size: int32(len(data)), extents: int32(extents)}
		return s.settle(&s.table[number], v, at)
	})
}
