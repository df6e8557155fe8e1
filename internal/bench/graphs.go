package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/pregel-go/pregel/internal/disk"
	"github.com/pregel-go/pregel/internal/fault"
)

// An input is a file of lines "u v w", to be read as undirected.
type input struct {
	name, path string
	source     string // the first vertex in the file
	delta      int    // that suits GAP
}

func (g input) expand(args string) string { return strings.ReplaceAll(args, "SOURCE", g.source) }

// made returns the path of a file, first having it made if it is not there.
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

// written returns a graph of so many edges, each given by a function.
func (b *bench) written(name string, edges int, edge func(i int) (from, to, weight int)) input {
	return describe(name, b.made(strings.ReplaceAll(name, " ", "-")+".wel", func(path string) {
		fault.Check(disk.WriteWhole(path, func(w io.Writer) error {
			out := bufio.NewWriter(w)
			for i := range edges {
				from, to, weight := edge(i)
				_, _ = fmt.Fprintln(out, from, to, weight) // Flush reports it
			}
			return out.Flush()
		}))
	}), 1)
}

func (b *bench) storeOf(g input) string {
	return b.made(strings.ReplaceAll(g.name, " ", "-")+".store", func(path string) { b.pregel("import --undirected", g.path, path) })
}
