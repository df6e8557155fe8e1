package format

import (
	"strconv"

	"github.com/pregel-go/pregel/graph"
)

// This file writes the formats whose vertices are 1 to n.

func (e *export) renumber() {
	if !e.numberedFrom(1) {
		e.loses("the vertices are renumbered from 1, in the order of their ids; converting to a .v file lists them")
	}
}

func (e *export) number(v graph.ID) int64 { return int64(e.g.Ordinal(v)) + 1 }

func (e *export) edgeLine(prefix string, from, to graph.ID, weight float64, weighted bool) {
	e.line = append(strconv.AppendInt(append(e.line, prefix...), e.number(from), 10), ' ')
	e.line = strconv.AppendInt(e.line, e.number(to), 10)
	if weighted {
		e.line = AppendNumber(append(e.line, ' '), weight)
	}
	e.endLine()
}

func (e *export) dimacs() {
	e.renumber()
	source, sink, flow := SourceAndSink(e.g)
	prefix, arcs, lines := "a ", flow || e.g.Directed() || e.info.Weighted, e.g.Edges()
	if arcs && !e.g.Directed() {
		lines = 2*lines - e.info.SelfLoops
		e.loses("each edge is written as two arcs, so read it with --undirected --duplicates min")
	}
	switch {
	case flow:
		e.printf("p max %d %d\nn %d s\nn %d t\n", e.g.Vertices(), lines, e.number(source), e.number(sink))
	case arcs:
		e.printf("p sp %d %d\n", e.g.Vertices(), lines)
	default:
		prefix = "e "
		e.printf("p edge %d %d\n", e.g.Vertices(), lines)
	}
	for edge := range e.edges(arcs) {
		e.edgeLine(prefix, edge.From, edge.To, edge.Weight, arcs)
	}
}

func (e *export) matrixMarket() {
	e.renumber()
	field, symmetry := "pattern", "general"
	if e.info.Weighted {
		field = "real"
	}
	if !e.g.Directed() {
		symmetry = "symmetric"
	}
	e.printf("%%%%MatrixMarket matrix coordinate %s %s\n%d %[3]d %d\n", field, symmetry, e.g.Vertices(), e.g.Edges())
	for edge := range e.edges(false) {
		if !e.g.Directed() {
			edge.From, edge.To = edge.To, edge.From // the lower triangle
		}
		e.edgeLine("", edge.From, edge.To, edge.Weight, e.info.Weighted)
	}
}

func (e *export) metis() {
	e.refuseIf(e.g.Directed(), "it is directed; read it with --undirected")
	e.refuseIf(e.info.SelfLoops > 0, "it has self-loops")
	e.renumber()
	e.printf("%d %d", e.g.Vertices(), e.g.Edges())
	if e.info.Weighted {
		e.printf(" 1")
	}
	e.endLine()
	if !e.info.WholeWeights || e.info.MinWeight < 1 {
		e.loses("METIS itself accepts only whole weights of at least 1")
	}
	for _, row := range e.rows() {
		for _, edge := range row {
			e.line = append(strconv.AppendInt(e.line, e.number(edge.To), 10), ' ')
			if e.info.Weighted {
				e.line = append(AppendNumber(e.line, edge.Weight), ' ')
			}
		}
		e.line = e.line[:max(len(e.line)-1, 0)]
		e.endLine()
	}
}

func (e *export) steinLib() {
	e.refuseIf(e.g.Directed(), "it is directed; read it with --undirected")
	e.renumber()
	e.printf("33D32945 STP File, STP Format Version 1.0\n\nSECTION Graph\nNodes %d\nEdges %d\n", e.g.Vertices(), e.g.Edges())
	for edge := range e.edges(false) {
		e.edgeLine("E ", edge.From, edge.To, edge.Weight, true)
	}
	terminals := Terminals(e.g)
	e.printf("END\n\nSECTION Terminals\nTerminals %d\n", len(terminals))
	for _, v := range terminals {
		e.printf("T %d\n", e.number(v))
	}
	e.printf("END\n\nEOF\n")
}
