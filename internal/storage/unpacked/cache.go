// Package unpacked keeps the rows under a search's frontier unpacked, until the frontier has passed.
//
// A search along roads reads a few rows of a block in each of hundreds of supersteps. Unpacking a single row of a store
// costs several times what reading it from memory does. So once a block has been asked for often enough, its whole tile
// is unpacked, and the search then reads it just as it reads a graph in memory.
package unpacked

import (
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/gaps"
	"github.com/pregel-go/pregel/internal/storage/tile"
	"github.com/pregel-go/pregel/spill"
)

// A Cache is the unpacked tiles of one run on a stored graph. Its life is a series of phases. During a phase, several
// workers may use its views, if no two ask about the same block. Between phases, one goroutine calls [Cache.Admit].
type Cache struct {
	graph   *csr.Graph
	account *spill.Account
	arena   *mem.Arena
	views   [4]View // two for each side: without the weights, and with them
	workers []worker
	buffer  []uint32 // nil until a tile is first admitted
	ring    ring
}

type worker struct {
	wanted    []int    // the keys that have earned a place in this phase
	upcoming  []int    // the keys of the blocks that the frontier is likely to reach soon
	neighbors []uint32 // the blocks next to the tile that was unpacked last
	_         parallel.Pad
}

// A View is the part of a cache for one side of the graph, with or without the weights.
type View struct {
	// Tiles has the unpacked tile of each block, or nil.
	Tiles []*tile.Tile

	cache    *Cache
	index    int
	rows     *csr.Rows
	weighted bool
	blocks   []block
}

// A block is what a view knows of one block of the graph.
type block struct {
	place     uint32 // 1 more than the offset in the buffer that is set aside for the tile, or 0
	reads     uint16 // the rows that have been read singly since the tile was last evicted
	evictions uint8
	requested bool
}

// mostBuffer keeps the offsets within 32 bits.
const mostBuffer = 1<<32 - 1

// New returns a cache that takes up to so much memory from an arena, once it is used, and charges that to an account.
func New(g *csr.Graph, workers int, memory int64, arena *mem.Arena, account *spill.Account) *Cache {
	c := &Cache{graph: g, account: account, arena: arena, workers: make([]worker, workers)}
	c.ring.size = int(min(memory/4, mostBuffer))
	for i := range 2 * g.Sides() {
		c.views[i] = View{
			cache: c, index: i, rows: g.Rows(csr.Side(i / 2)), weighted: i%2 == 1,
			Tiles: make([]*tile.Tile, g.Blocks), blocks: make([]block, g.Blocks),
		}
	}
	return c
}

// Useful returns the memory beyond which a cache is of no more use on a graph.
func Useful(g *csr.Graph) int64 {
	if !g.Stored() {
		return 0
	}
	return 4 * int64(g.Sides()) * (g.Arcs + int64(g.Vertices+g.Blocks*(gaps.Group+1)))
}

// View returns the view of one side. The cache may be nil, and then so is the view.
func (c *Cache) View(side csr.Side, weighted bool) *View {
	if c == nil {
		return nil
	}
	i := 2 * (int(side) % c.graph.Sides())
	if weighted {
		i++
	}
	return &c.views[i]
}

// Miss is called for each row that a worker wants of a block whose tile is nil. It returns the unpacked tile if the
// block has just been given a place. Otherwise it returns nil, and the worker must read the row from the store.
func (v *View) Miss(worker, number int) *tile.Tile {
	b := &v.blocks[number]
	if b.place > 0 {
		return v.unpack(worker, number)
	}
	price := v.price(number)
	if int(b.reads) < price {
		b.reads++
		if int(b.reads) == price {
			w := &v.cache.workers[worker]
			w.wanted = append(w.wanted, v.key(number))
		}
	}
	return nil
}

// price returns how many of a block's rows must be read singly before its tile is unpacked. The price rises with each
// eviction, so a frontier that is too large for the cache soon goes back to reading single rows.
func (v *View) price(number int) int {
	const share, most = 64, 1 << 15
	return min((v.cache.graph.Layout.Size(number)/share+1)<<(2*v.blocks[number].evictions), most)
}

func (v *View) unpack(worker, number int) *tile.Tile {
	c, stored := v.cache, &v.rows.Tiles(number)[0]
	room := c.buffer[v.blocks[number].place-1:][:stored.UnpackedSize()]
	t := stored.UnpackInto(room, v.weighted)
	v.Tiles[number] = t
	// The frontier will go on to the blocks that this tile leads to, so those are read ahead.
	w := &c.workers[worker]
	w.neighbors, _ = c.graph.Layout.AppendBlocks(w.neighbors[:0], t.Targets, csr.FewBlocks)
	for _, next := range w.neighbors {
		w.upcoming = append(w.upcoming, v.key(int(next)))
	}
	return t
}

// Admit gives places to the tiles that have earned them, and reads ahead. The cache may be nil.
func (c *Cache) Admit() {
	if c == nil {
		return
	}
	for i := range c.workers {
		w := &c.workers[i]
		if len(w.wanted)+len(w.upcoming) == 0 { // A needless write would take the line from the worker's cache.
			continue
		}
		for _, key := range w.wanted {
			c.admit(key)
		}
		for _, key := range w.upcoming {
			c.request(key)
		}
		w.wanted, w.upcoming = w.wanted[:0], w.upcoming[:0]
	}
}

// key returns one number for a view and a block, and find is its inverse.
func (v *View) key(number int) int { return number*len(v.cache.views) + v.index }

func (c *Cache) find(key int) (v *View, number int) {
	return &c.views[key%len(c.views)], key / len(c.views)
}

func (c *Cache) admit(key int) {
	v, number := c.find(key)
	tiles := v.rows.Tiles(number)
	if len(tiles) != 1 || !tile.Packed(tiles) {
		return
	}
	size := tiles[0].UnpackedSize()
	if size > c.ring.size/4 {
		return
	}
	if c.buffer == nil {
		c.account.Charge(mem.Cost[uint32](c.ring.size))
		c.buffer = mem.MakeDirty[uint32](c.arena, c.ring.size)
	}
	c.request(key)
	v.blocks[number].place = uint32(1 + c.ring.place(key, size, c.evict))
}

func (c *Cache) request(key int) {
	if v, number := c.find(key); !v.blocks[number].requested {
		v.blocks[number].requested = true
		v.rows.Request(number, nil, csr.DepthFor(v.weighted))
	}
}

func (c *Cache) evict(key int) {
	const mostEvictions = 5
	v, number := c.find(key)
	v.Tiles[number] = nil
	v.blocks[number] = block{evictions: min(v.blocks[number].evictions+1, mostEvictions), requested: true}
}
