package spill

import "github.com/pregel-go/pregel/internal/base/paging"

// A Packer writes to a [Scratch], and packs small extents into whole pages. Each goroutine needs its own Packer.
//
// Deprecated: This is for the engine's own use. Keep data that may not fit in memory in an [Arena].
type Packer struct {
	scratch *Scratch
	serial  int    // the packer's number among the packers of its scratch space
	number  uint32 // the number of the page being filled
	page    []byte
	extents int
}

// NewPacker returns a packer that writes to s.
func (s *Scratch) NewPacker() *Packer { return &Packer{scratch: s, serial: int(s.packers.Add(1))} }

// Add copies data, of less than 64 MiB, to scratch space. The extent can be read or freed after the next Flush.
func (p *Packer) Add(data []byte) (Extent, error) {
	if len(data) == 0 {
		return Extent{}, nil
	}
	size := p.scratch.budget.PageSize()
	if len(p.page)+len(data) > size {
		if err := p.Flush(); err != nil {
			return Extent{}, err
		}
	}
	if p.extents == 0 {
		p.number = p.scratch.newPage()
	}
	extent := Extent{p.number, uint32(len(p.page)), uint32(len(data)), paging.Checksum(data)}
	if p.extents == 0 && len(data) > size/2 {
		return extent, p.scratch.write(p.serial, p.number, data, 1)
	}
	if p.page == nil {
		p.page = make([]byte, 0, size)
	}
	p.page = append(p.page, data...)
	p.extents++
	return extent, nil
}

// Flush writes the page being filled.
func (p *Packer) Flush() error {
	if p.extents == 0 {
		return nil
	}
	err := p.scratch.write(p.serial, p.number, p.page, p.extents)
	p.page, p.extents = p.page[:0], 0
	return err
}
