package spill

import (
	"slices"
	"sort"

	"github.com/pregel-go/pregel/internal/base/disk"
)

// trimAfter is the least garbage, in pages, that is worth a trim.
const trimAfter = 128

// Trim gives freed space back to the disk, once there is enough of it. Every write trims too, so Trim is for a phase
// that only reads and frees.
//
// Holes are punched where the freed pages were. A full volume is deleted once it is empty, and the last few pages that
// would keep a volume alive are moved out of it. On a file system without holes, only that bounds the size.
func (s *Scratch) Trim() (err error) {
	if !s.trimming.TryLock() {
		return nil
	}
	volumes, thorough := s.dueForTrim()
	if len(volumes) == 0 {
		s.trimming.Unlock()
		return nil
	}
	var chores []func()
	for _, v := range volumes {
		if !s.spent(v) {
			holes := s.takeHoles(v, thorough)
			chores = append(chores, func() { v.punch(holes) })
		} else if err = s.retire(v); err != nil {
			break
		} else {
			chores = append(chores, func() { _ = v.discard() }) // Close removes what is left, or says why not
		}
	}
	go func() { // the file system may first have to finish writing the pages that are dropped
		defer s.trimming.Unlock()
		for _, chore := range chores {
			chore()
		}
	}()
	return err
}

// dueForTrim returns the volumes if a trim is due, and whether the scraps that earlier trims left have grown large.
func (s *Scratch) dueForTrim() (volumes []*volume, thorough bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	least := trimAfter * s.budget.PageSize()
	if s.writer == nil || s.garbage < least {
		return nil, false
	}
	s.garbage = 0
	s.writer.mu.Lock()
	defer s.writer.mu.Unlock()
	live, scraps := 0, 0
	for _, v := range s.writer.volumes {
		live, scraps = live+v.live, scraps+v.scraps
	}
	return slices.Clone(s.writer.volumes), scraps > max(live/8, 2*least)
}

// spent reports whether a volume holds so little live data that it should be deleted.
func (s *Scratch) spent(v *volume) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.writer.mu.Lock()
	defer s.writer.mu.Unlock()
	return v.sealed && (v.live <= v.end/256 || v.live <= (v.stuck+v.scraps)/3 && v.stuck > 0)
}

// wholeFolio is the most bytes that the kernel caches as one unit. A hole in part of such a unit costs more, and may
// free no memory.
const wholeFolio = 2 << 20

// takeHoles returns the freed ranges of a volume. Unless thorough is set, it leaves the scraps at the ends of each
// range, which may yet grow to whole folios.
func (s *Scratch) takeHoles(v *volume, thorough bool) (holes []disk.Range) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var scraps []disk.Range
	for _, r := range merge(v.freed) {
		switch inner := r.Inner(wholeFolio); {
		case thorough:
			holes = append(holes, r)
		case inner.Lo >= inner.Hi:
			scraps = append(scraps, r)
		default:
			holes = append(holes, inner)
			scraps = append(scraps, disk.Range{Lo: r.Lo, Hi: inner.Lo}, disk.Range{Lo: inner.Hi, Hi: r.Hi})
		}
	}
	v.freed, v.scraps = scraps, total(scraps)
	return holes
}

func (v *volume) punch(holes []disk.Range) {
	if len(holes) > 0 && !punchHoles(v.logPath(), holes) {
		v.stuck += total(holes)
	}
}

// merge joins the ranges that meet, in place, and drops those that are empty.
func merge(ranges []disk.Range) []disk.Range {
	ranges = slices.DeleteFunc(ranges, func(r disk.Range) bool { return r.Lo == r.Hi })
	sort.Slice(ranges, func(i, j int) bool { return ranges[i].Lo < ranges[j].Lo })
	merged := ranges[:0]
	for _, r := range ranges {
		if last := len(merged) - 1; last >= 0 && merged[last].Hi == r.Lo {
			merged[last].Hi = r.Hi
		} else {
			merged = append(merged, r)
		}
	}
	return merged
}

func total(ranges []disk.Range) (bytes int) {
	for _, r := range ranges {
		bytes += r.Hi - r.Lo
	}
	return bytes
}

var punchHoles = disk.Punch // replaced by tests

// retire moves a volume's pages elsewhere, so that it can be deleted.
func (s *Scratch) retire(old *volume) error {
	var data []byte
	for number, page := range s.pagesIn(old) {
		data = slices.Grow(data[:0], int(page.size))[:page.size]
		if _, err := old.file.Copy(data, page.start); err != nil {
			return err
		}
		err := s.writer.put(0, uint64(number), data, func(v *volume, at place) error {
			s.mu.Lock()
			defer s.mu.Unlock()
			if s.table[number].home != old { // freed meanwhile
				v.freed = append(v.freed, at.Range)
				return nil
			}
			s.vacate(&s.table[number])
			return s.settle(&s.table[number], v, at)
		})
		if err != nil {
			return err
		}
	}
	s.writer.mu.Lock()
	s.writer.volumes = slices.DeleteFunc(s.writer.volumes, func(v *volume) bool { return v == old })
	s.writer.mu.Unlock()
	s.reading.Lock()
	s.reading.Unlock() //nolint:staticcheck // only to outlast the readers that found a page here
	return nil
}

func (s *Scratch) pagesIn(v *volume) map[int]pageState {
	s.mu.Lock()
	defer s.mu.Unlock()
	pages := map[int]pageState{}
	for number := 0; v.live > 0 && number < len(s.table); number++ {
		if s.table[number].home == v {
			pages[number] = s.table[number]
		}
	}
	return pages
}
