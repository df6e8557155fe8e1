package benchmark_test

import (
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/graph/format/internal/benchmark"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

var samples = map[string]formattest.Sample{
	"DIMACS sp": {
		Text: "c hello\np sp 4 2\na 1 2 1.5\nc again\na  2  3  4\n", Want: formattest.Numbered + " 4",
	},
	"DIMACS edge":   {Text: "p col 3 4 9\nn 1 5\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", Want: "1-2:1 2-3:1"},
	"DIMACS, bare":  {Text: "a 0 2 3\na 2 7 8\n", Want: "0>2:3 2>7:8"},
	"treewidth":     {Text: "p tw 3 1\n3 1\n", Want: "1-3:1 2"},
	"made directed": {Text: "p tw 3 1\n3 1\n", Want: "3>1:1 2", Options: format.Options{Directed: true}},
	"Matrix Market": {
		Text: "%%matrixmarket MATRIX coordinate real general\n% c\n3 3 2\n1 2 -.5\n3 3 0\n", Want: "1>2:-0.5 3>3:0",
	},
	"skew": {
		Text: "%%MatrixMarket matrix coordinate integer skew-symmetric\n2 2 1\n2 1 5\n", Want: "1>2:-5 2>1:5",
	},
	"METIS":           {Text: "% c\n4 2\n3\n\n1 4\n3\n\n", Want: "1-3:1 3-4:1 2"},
	"METIS, weighted": {Text: "3 2 011 2\n7 7 2 1.5\n7 7 1 1.5 3 4\n% c\n7 7 2 4\n", Want: "1-2:1.5 2-3:4"},
	"not METIS":       {Text: "3 2\n1 2\n2 3\n3 1\n", Want: "1>2:1 2>3:1 3>1:1 3>2:1"},
	"PACE track 2": {
		Text: "SECTION Graph\nNodes 2\nEdges 1\nE 1 2 3\nEND\nSECTION Tree Decomposition\ns td 2 2 2\nb 1 1\n1 2\n" +
			"END\nEOF\n",
		Want: "1-2:3",
	},
	"rectangular": {
		Text: "%%MatrixMarket matrix coordinate real general\n1 2 1\n1 1 5\n", Want: "column:1-row:1:5 column:2",
	},
}

func TestSamples(t *testing.T) { formattest.ReadAll(t, samples) }

// unreadable holds files, by what their errors must say.
var unreadable = map[string]string{

	`in:2: weight "12,5" is not a number`: "p sp 2 1\na 1 2 12,5\n",
	`1 arcs were declared and 2 found`:    "p sp 2 1\na 1 2 1\na 2 1 1\n",
	`in:1: 9999999999 vertices are more`:  "p sp 9999999999 1\n",
	`kind "min" are not supported`:        "p min 2 1\n",
	`in:2: "x 1 2" is not a line of`:      "p edge 2 1\nx 1 2\n",
	`a symmetric matrix must be square`:   "%%MatrixMarket matrix coordinate real symmetric\n2 3 0\n",
	`complex entries`:                     "%%MatrixMarket matrix coordinate complex general\n",
	`form "array"`:                        "%%MatrixMarket matrix array real general\n",
	`99999999999999 entries were declared`: "%%MatrixMarket matrix coordinate pattern general\n" +
		"2 2 99999999999999\n1 2\n",
	`6 vertices were declared and 4 found`: "6 6\n2 3\n1 3\n1 2 4\n3 5\n",

	`has no END`:                   "SECTION Graph\nNodes 2\nE 1 2 1\n",
	`the directed Steiner problem`: "SECTION Graph\nNodes 2\nA 1 2 1\nEND\n",
}

func TestErrorsNameFileLineAndCause(t *testing.T) { formattest.Refuses(t, unreadable) }

func TestTheSourceAndTheSinkAreNoted(t *testing.T) {
	g := testkit.Closing[*graph.Graph](t)(formattest.Decode(t, "p max 3 1\nn 3 s\nn 1 t\na 3 1 5\n", format.Options{}))
	if from, to, found := benchmark.SourceAndSink(g); !found || g.Name(from) != "3" || g.Name(to) != "1" {
		t.Errorf("got %d, %d, %v", from, to, found)
	}
}

func FuzzDIMACS(f *testing.F)       { formattest.Fuzz(f, "dimacs", samples) }
func FuzzMatrixMarket(f *testing.F) { formattest.Fuzz(f, "mtx", samples) }
func FuzzMETIS(f *testing.F)        { formattest.Fuzz(f, "metis", samples) }
func FuzzSteinLib(f *testing.F)     { formattest.Fuzz(f, "stp", samples) }
