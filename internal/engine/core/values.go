package core

import (
	"encoding/binary"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/base/codec"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/paging"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/spill"
)

// Values holds the value of every vertex. The first blocks, which in a skewed
// graph are the busiest, stay in memory as far as the allowance goes. The others
// are read from scratch space when they are computed, and written back.
type Values[V any] struct {
	layout    *csr.Layout
	codec     codec.Codec[V]
	run       *Run
	Allowance int64
	flat      []V // all the resident blocks, if V holds no pointers
	blocks    []valueBlock[V]
	weight    atomic.Int64 // of the resident blocks, if V holds pointers
	arena     mem.Arena
	account   *spill.Account
	scratch   *spill.Scratch
	desks     []desk[V] // by worker
}

type valueBlock[V any] struct {
	resident []V
	extent   spill.Extent // zero while the values are
	stored   []byte       // the extent, once the run has ended
	// What values point to is weighed again after every so many calls.
	weight    int64
	unweighed int
}

// A desk is where one worker puts a spilled block.
type desk[V any] struct {
	values  []V
	encoded []byte
	starts  []uint32
	packer  *spill.Packer
	_       parallel.Pad
}

// NewValues returns zero values, which may take so much memory.
func NewValues[V any](r *Run, most int64) *Values[V] {
	c, layout := mustCodec[V](), &r.Graph.Layout
	v := &Values[V]{
		run: r, layout: layout, codec: c, account: r.Budget.NewAccount(), scratch: r.Scratch,
		blocks: make([]valueBlock[V], layout.Blocks()), desks: make([]desk[V], r.Workers), Allowance: most,
	}
	for i := range v.desks {
		v.desks[i].packer = r.Scratch.NewPacker()
	}
	var resident []int
	n := 0
	for b := range layout.Blocks() {
		if r.Owns(b) && mem.Cost[V](n+layout.Size(b)) > most {
			break
		} else if r.Owns(b) {
			resident, n = append(resident, b), n+layout.Size(b)
		}
	}
	if !c.Flat() {
		for _, b := range resident {
			v.blocks[b].resident = make([]V, layout.Size(b))
			v.weigh(&v.blocks[b])
		}
		return v
	}
	v.arena.Keep = r.Arena.Keep
	rest := mem.Make[V](&v.arena, n)
	if v.Allowance = mem.Cost[V](n); r.Owned == nil {
		v.flat = rest
	}
	v.account.Charge(v.Allowance)
	for _, b := range resident {
		v.blocks[b].resident, rest = rest[:layout.Size(b)], rest[layout.Size(b):]
	}
	return v
}

// Whole returns all the values if they are one array in memory, and otherwise nil.
func (v *Values[V]) Whole() []V {
	if len(v.flat) < v.run.Graph.Vertices {
		return nil
	}
	return v.flat
}

// Request starts to read a block, and returns how many bytes that takes from the disk.
func (v *Values[V]) Request(block int) int64 {
	v.scratch.Prefetch(v.blocks[block].extent)
	return int64(v.blocks[block].extent.Len())
}

// Open returns a block's values, until the worker opens another.
func (v *Values[V]) Open(worker, block int) []V {
	b := &v.blocks[block]
	if b.resident != nil {
		return b.resident
	}
	d := &v.desks[worker]
	d.values = codec.Resize(d.values, v.layout.Size(block))
	if b.extent.Len() == 0 {
		clear(d.values)
	} else {
		var err error
		d.encoded, err = v.scratch.Load(b.extent, d.encoded)
		fault.Check(err)
		v.codec.Decode(d.values, d.encoded)
	}
	return d.values
}

// Close puts back an open block, of which so many values may have changed. It
// cannot be opened again before Flush.
func (v *Values[V]) Close(worker, block int, values []V, changed int) {
	b := &v.blocks[block]
	if changed == 0 || b.resident != nil && (v.codec.Flat() || v.stillFits(b, changed)) {
		return
	}
	d := &v.desks[worker]
	v.scratch.Free(b.extent)
	var err error
	b.extent, err = d.packer.Add(v.encode(d, values))
	fault.Check(err)
}

// stillFits reports whether a block may stay in memory now that its values may
// point to more. If not, it is no longer resident.
func (v *Values[V]) stillFits(b *valueBlock[V], changed int) bool {
	if b.unweighed += changed; b.unweighed < len(b.resident)/8 || v.weigh(b) <= v.Allowance {
		return true
	}
	b.resident = nil
	v.weigh(b)
	return false
}

// weigh brings a block's weight up to date, and returns that of all.
func (v *Values[V]) weigh(b *valueBlock[V]) int64 {
	weight := mem.HeapCost(int64(len(b.resident)*mem.SizeOf[V]()) + v.codec.Indirect(b.resident))
	change := weight - b.weight
	b.weight, b.unweighed = weight, 0
	v.account.Charge(change)
	return v.weight.Add(change)
}

// encode returns the values in a row. If their sizes vary, it ends with where
// each starts, so that one can be read alone.
func (v *Values[V]) encode(d *desk[V], values []V) []byte {
	if v.codec.Flat() {
		return mem.Bytes(values)
	}
	d.encoded, d.starts = d.encoded[:0], d.starts[:0]
	for i := range values {
		d.starts = append(d.starts, uint32(len(d.encoded)))
		d.encoded = v.codec.Append(d.encoded, values[i:i+1])
	}
	d.encoded = append(d.encoded, mem.Bytes(d.starts)...)
	return d.encoded
}

// Flush ends a phase in which blocks were closed.
func (v *Values[V]) Flush() {
	for i := range v.desks {
		fault.Check(v.desks[i].packer.Flush())
	}
}

// Save passes each of this rank's blocks as a blob: its number, then its values.
func (v *Values[V]) Save(put func([]byte)) {
	var blob []byte
	var window paging.Window
	for block := range v.blocks {
		window.Advance(block, len(v.blocks), v.Request)
		if v.run.Owns(block) {
			blob = v.codec.Append(binary.AppendUvarint(blob[:0], uint64(block)), v.Open(0, block))
			put(blob)
		}
	}
}

// Load takes blobs from Save up to an empty one, and keeps this rank's.
func (v *Values[V]) Load(next func() []byte) {
	for blob := next(); len(blob) > 0; blob = next() {
		if block, _ := binary.Uvarint(blob); v.run.Owns(int(block)) {
			v.Adopt(blob, false)
		}
	}
	v.Flush()
}

// Adopt sets a block from a blob of Save. Keep holds it in memory, whatever the allowance.
func (v *Values[V]) Adopt(blob []byte, keep bool) {
	number, width := binary.Uvarint(blob)
	block := int(number)
	if b := &v.blocks[block]; keep && b.resident == nil {
		b.resident = make([]V, v.layout.Size(block))
		v.weigh(b)
	}
	values := v.Open(0, block)
	v.codec.Decode(values, blob[width:])
	v.Close(0, block, values, len(values))
}

// Seal ends all writing, and reports whether any block is in scratch space.
// Those are checked now and mapped, so that reading a value cannot fail.
func (v *Values[V]) Seal() (spilled bool) {
	v.desks, v.run = nil, nil
	var window paging.Window
	for i := range v.blocks {
		if b := &v.blocks[i]; b.extent.Len() > 0 {
			window.Advance(i, len(v.blocks), v.Request)
			fault.Check(v.scratch.Read(b.extent, func(data []byte) { b.stored = data }))
			spilled = true
		}
	}
	return spilled
}

// At returns one value after Seal.
func (v *Values[V]) At(id uint32) V {
	if int(id) < len(v.flat) {
		return v.flat[id]
	}
	block := v.layout.Block(id)
	b, i := &v.blocks[block], int(id-v.layout.Starts[block])
	if b.resident != nil {
		return b.resident[i]
	}
	value := make([]V, 1)
	if start := i * mem.SizeOf[V](); b.stored != nil {
		if !v.codec.Flat() {
			start = int(binary.NativeEndian.Uint32(b.stored[len(b.stored)-4*(v.layout.Size(block)-i):]))
		}
		v.codec.Decode(value, b.stored[start:])
	}
	return value[0]
}

// Free releases the memory.
func (v *Values[V]) Free() {
	v.flat, v.blocks = nil, nil
	v.arena.Free()
	v.account.Close()
}
