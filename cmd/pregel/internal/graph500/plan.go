package graph500

import (
	"fmt"
	"os"
	"slices"

	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/command/console"
	"github.com/pregel-go/pregel/internal/storage/build"
)

// A plan is what a run will need, in bytes, as far as can be told beforehand.
type plan struct {
	graph    int64
	inMemory int64 // the budget under which nothing spills
	least    int64 // the smallest budget that works
	disk     int64 // the disk space needed under the given budget
}

func (o *Options) weighted() bool { return slices.Contains(o.Kernels, "sssp") }

// validatorBytes returns the memory for a distance, a parent and a mark for each vertex.
func (o *Options) validatorBytes() int64 { return int64(12)<<o.Scale + int64(1)<<o.Scale/8 }

func (o *Options) plan() plan {
	vertices, edges := int64(1)<<o.Scale, int64(o.EdgeFactor)<<o.Scale
	arc, record := int64(4), int64(8)
	if o.weighted() {
		arc, record = 8, 12
	}
	// Up to about two thirds of the vertices have an edge, and so are in the graph.
	p := plan{graph: 2*edges*arc + 14*vertices, least: 64<<20 + o.validatorBytes() + 4*vertices}
	// The builder sorts both arcs of each edge in under half of what is free.
	p.inMemory = p.least + 2*edges*record*5/2
	if o.Budget.Limit() < p.inMemory {
		p.disk = build.EstimateDisk(build.Size{Vertices: vertices, Edges: edges, WeightBytes: int(arc - 4)}).Peak
	}
	return p
}

// announce logs what the run needs, and refuses a run that cannot finish.
func (o *Options) announce() error {
	p := o.plan()
	dir := o.Budget.Dir()
	o.Log.Printf("scale %d: the graph takes about %s; a memory budget of %s spills nothing, and %s is the least; "+
		"with %s, it needs about %s of disk in %s",
		o.Scale, console.Bytes(p.graph), console.Bytes(p.inMemory), console.Bytes(p.least),
		console.Bytes(o.Budget.Limit()), console.Bytes(p.disk), dir)
	if p.disk > 0 {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return err
		}
	}
	if free, known := disk.Free(dir); known && free < p.disk {
		return fmt.Errorf("scale %d needs about %s of disk, and %s has %s free; choose another with --spill-dir",
			o.Scale, console.Bytes(p.disk), dir, console.Bytes(free))
	}
	if o.Budget.Limit() < p.least-24<<20 { // a budget slightly below the estimate may still work
		return fmt.Errorf("a memory budget of %s is too small: scale %d needs at least %d MiB",
			console.Bytes(o.Budget.Limit()), o.Scale, p.least>>20+1)
	}
	return nil
}
