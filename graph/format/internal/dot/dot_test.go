package dot_test

import (
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/formattest"
)

var samples = map[string]formattest.Sample{
	"DOT": {
		Text: "/* c */ strict digraph \"G\" { rankdir=LR; " +
			"node [shape=box]\n edge [weight=4] 1:p:n->2 [color=red, weight=1.5]; " +
			"// c\n 2 -> 3\n# c\n 4 [label=<<b>x</b>>] }",
		Want: formattest.Numbered + " 4",
	},
	"DOT, subgraphs": {
		Text: `graph { a -- {b; "c" + "d"} -- subgraph s { e } ; "x\"y", z }`, Want: `a-b:1 a-cd:1 b-e:1 cd-e:1 x"y z`,
	},
	"DOT, labels": {Text: `digraph { 1 -> 2 [label="1.5"] 2 -> 3 [label=4] }`, Want: formattest.Numbered},
}

func TestSamples(t *testing.T) { formattest.ReadAll(t, samples) }

func TestBrokenFilesAreRefused(t *testing.T) {
	formattest.RefusesCutShort(t, samples["DOT"])
	formattest.Refuses(t, map[string]string{"in:3: the elements are nested": "graph\n\n" + strings.Repeat("{", 1e6)})
}

func FuzzDOT(f *testing.F) { formattest.Fuzz(f, "dot", samples) }
