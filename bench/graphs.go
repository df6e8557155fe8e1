package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// An input is a file of lines "u v w", to be read as undirected.
type input struct {
	name, path   string
	source, sink string // the first vertex in the file, and the first vertex on a line half way through
	delta        int    // the bucket width that suits GAP's sssp on this graph
}

// expand replaces the words SOURCE and SINK in args by the input's vertices.
func (g input) expand(args string) string {
	return strings.NewReplacer("SOURCE", g.source, "SINK", g.sink).Replace(args)
}

// made returns the path of a file in the benchmark's directory, and first calls write if the file does not exist.
func (b *bench) made(name string, write func(path string)) string {
	if _, err := os.Stat(b.path(name)); err != nil {
		write(b.path(name))
	}
	return b.path(name)
}

func (b *bench) generated(name, args string, delta int) input {
	file := strings.ReplaceAll(args, " ", "") + ".wel"
	return describe(name, b.made(file, func(path string) { b.pregel("generate "+args+" -o", path) }), delta)
}

func describe(name, path string, delta int) input {
	g := input{name: name, path: path, delta: delta}
	file, err := os.Open(path)
	fault.Check(err)
	_, err = fmt.Fscan(file, &g.source)
	fault.Check(err)
	size, err := file.Seek(0, io.SeekEnd)
	fault.Check(err)
	half := bufio.NewReader(io.NewSectionReader(file, size/2, size))
	_, _ = half.ReadString('\n') // after an error, the next read fails too
	_, err = fmt.Fscan(half, &g.sink)
	fault.Check(err)
	fault.Check(file.Close())
	return g
}

func (b *bench) kronecker(scale int) input {
	return b.generated(fmt.Sprint("kron ", scale), fmt.Sprint("kronecker --weighted --scale ", scale), 2)
}

func (b *bench) road() input {
	return b.generated("road", "grid --side 1500 --remove 0.2 --max-weight 1000", 500)
}

func (b *bench) uniform() input {
	return b.generated(fmt.Sprint("uniform ", b.scale-1), fmt.Sprint("uniform --weighted --scale ", b.scale-1), 2)
}

// written returns a graph with the given number of edges, each of which the function edge supplies.
func (b *bench) written(name string, edges int, edge func(i int) (from, to, weight int)) input {
	return describe(name, b.writtenBy(name, edges, func(w io.Writer, i int) {
		from, to, weight := edge(i)
		_, _ = fmt.Fprintln(w, from, to, weight)
	}), 1)
}

// writtenBy returns the path of a file with the given number of lines, each of which the function line writes. That
// function may ignore errors, because they are reported at the end.
func (b *bench) writtenBy(name string, lines int, line func(w io.Writer, i int)) string {
	return b.made(strings.ReplaceAll(name, " ", "-")+".wel", func(path string) {
		fault.Check(disk.WriteWhole(path, func(w io.Writer) error {
			out := bufio.NewWriter(w)
			for i := range lines {
				line(out, i)
			}
			return out.Flush()
		}))
	})
}

func (b *bench) storeOf(g input) string {
	return b.made(strings.ReplaceAll(g.name, " ", "-")+".store", func(path string) {
		b.pregel("import --undirected", g.path, path)
	})
}

// newYork returns the graph of New York's streets, if the public test data is present.
func (b *bench) newYork() (_ input, found bool) {
	dir := os.Getenv("PREGEL_TESTDATA")
	if dir == "" {
		return input{}, false
	}
	g := read(input{path: filepath.Join(dir, "graphs", "NY.gr.gz")})
	var edges [][3]int
	for v := range g.All() {
		for u, weight := range g.EdgesOf(v, graph.Out) {
			edges = append(edges, [3]int{g.Ordinal(v), g.Ordinal(u), int(weight)})
		}
	}
	return b.written("New York", len(edges), func(i int) (int, int, int) {
		return edges[i][0], edges[i][1], edges[i][2]
	}), true
}
