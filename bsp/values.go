package bsp

import (
	"encoding/binary"
	"sync/atomic"

	"github.com/pregel-go/pregel/internal/codec"
	"github.com/pregel-go/pregel/internal/core"
	"github.com/pregel-go/pregel/internal/csr"
	"github.com/pregel-go/pregel/internal/mem"
	"github.com/pregel-go/pregel/internal/parallel"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

// values holds the value of every vertex. The first blocks, which in a skewed
// graph are the busiest, stay in memory as far as the allowance goes. The others
// are read from scratch space when they are computed, and written back.
type values[V any] struct {
	layout    *csr.Layout
	codec     codec.Codec[V]
	initial   func(vertex.ID) V
	allowance int64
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

func newValues[V any](r *core.Run, budget *spill.Budget, scratch *spill.Scratch, most int64, initial func(vertex.ID) V) *values[V] {
	c, err := codec.For[V]()
	check(err)
	layout := &r.Graph.Layout
	v := &values[V]{
		layout: layout, codec: c, initial: initial, account: budget.NewAccount(), scratch: scratch,
		blocks: make([]valueBlock[V], layout.Blocks()), desks: make([]desk[V], r.Workers), allowance: most,
	}
	for i := range v.desks {
		v.desks[i].packer = scratch.NewPacker()
	}
	resident := 0
	for resident < layout.Blocks() && mem.Cost[V](int(layout.Starts[resident+1])) <= most {
		resident++
	}
	n := int(layout.Starts[resident])
	if c.Flat() {
		v.flat, v.allowance = mem.Make[V](&v.arena, n), mem.Cost[V](n)
		v.account.Charge(v.allowance)
	}
	for b := range resident {
		if block := &v.blocks[b]; c.Flat() {
			block.resident = v.flat[layout.Starts[b]:layout.Starts[b+1]]
		} else {
			block.resident = make([]V, layout.Size(b))
			v.weigh(block)
		}
	}
	return v
}

func (v *values[V]) initialize(worker, block int) {
	if v.initial == nil {
		return
	}
	values := v.open(worker, block)
	for i := range values {
		values[i] = v.initial(vertex.ID(v.layout.Starts[block]) + vertex.ID(i))
	}
	v.close(worker, block, values, len(values))
}

// open returns a block's values, until the worker opens another.
func (v *values[V]) open(worker, block int) []V {
	b := &v.blocks[block]
	if b.resident != nil {
		return b.resident
	}
	d := &v.desks[worker]
	d.values = codec.Resize(d.values, v.layout.Size(block))
	if b.extent.Len() == 0 {
		clear(d.values)
	} else {
		check(v.scratch.Read(b.extent, func(data []byte) { v.codec.Decode(d.values, data) }))
	}
	return d.values
}

// close puts back an open block, of which so many values may have changed. It
// cannot be opened again before flush.
func (v *values[V]) close(worker, block int, values []V, changed int) {
	b := &v.blocks[block]
	if changed == 0 || b.resident != nil && (v.codec.Flat() || v.stillFits(b, changed)) {
		return
	}
	d := &v.desks[worker]
	v.scratch.Free(b.extent)
	var err error
	b.extent, err = d.packer.Add(v.encode(d, values))
	check(err)
}

// stillFits reports whether a block may stay in memory now that its values may
// point to more. If not, it is no longer resident.
func (v *values[V]) stillFits(b *valueBlock[V], changed int) bool {
	if b.unweighed += changed; b.unweighed < len(b.resident)/8 || v.weigh(b) <= v.allowance {
		return true
	}
	b.resident = nil
	v.weigh(b)
	return false
}

// weigh brings a block's weight up to date, and returns that of all.
func (v *values[V]) weigh(b *valueBlock[V]) int64 {
	weight := mem.HeapCost(int64(len(b.resident)*mem.SizeOf[V]()) + v.codec.Indirect(b.resident))
	change := weight - b.weight
	b.weight, b.unweighed = weight, 0
	v.account.Charge(change)
	return v.weight.Add(change)
}

// encode returns the values in a row. If their sizes vary, it ends with where
// each starts, so that one can be read alone.
func (v *values[V]) encode(d *desk[V], values []V) []byte {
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

func (v *values[V]) flush() {
	for i := range v.desks {
		check(v.desks[i].packer.Flush())
	}
}

// seal ends all writing, and reports whether any block is in scratch space.
// Those are checked now and mapped, so that reading a value cannot fail.
func (v *values[V]) seal() (spilled bool) {
	v.desks = nil
	for i := range v.blocks {
		if b := &v.blocks[i]; b.extent.Len() > 0 {
			check(v.scratch.Read(b.extent, func(data []byte) { b.stored = data }))
			spilled = true
		}
	}
	return spilled
}

// at returns one value after seal.
func (v *values[V]) at(id uint32) V {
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

func (v *values[V]) free() {
	v.flat, v.blocks = nil, nil
	v.arena.Free()
	v.account.Close()
}
