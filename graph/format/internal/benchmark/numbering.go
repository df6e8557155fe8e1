package benchmark

import (
	"strconv"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/internal/base/number"
)

// renumber notes the loss of the vertices' names, unless they already are 1 to n.
func renumber(e *export.Writer) {
	if !e.NumberedFrom(1) {
		e.Loses("the vertices are renumbered from 1, in the order of their ids; converting to a .v file lists them")
	}
}

// numberOf returns the number from 1 that a vertex is written as.
func numberOf(e *export.Writer, v graph.ID) int64 { return int64(e.Graph.Ordinal(v)) + 1 }

func edgeLine(e *export.Writer, prefix string, from, to graph.ID, weight float64, weighted bool) {
	e.Line = append(strconv.AppendInt(append(e.Line, prefix...), numberOf(e, from), 10), ' ')
	e.Line = strconv.AppendInt(e.Line, numberOf(e, to), 10)
	if weighted {
		e.Line = number.Append(append(e.Line, ' '), weight)
	}
	e.EndLine()
}
