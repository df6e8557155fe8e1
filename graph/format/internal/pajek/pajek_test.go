package pajek_test

import (
	"testing"

	"github.com/pregel-go/pregel/internal/testing/formattest"
)

var samples = map[string]formattest.Sample{
	"Pajek": {
		Text: "% c\n*Network x\n*Vertices 3\n1 \"a b\" 0.1 0.2\n2 c\n3 \"d\"\n*Arcs\n*Edges\n1 2 1.5 c Blue\n",
		Want: "a b-c:1.5 d",
	},
	"Pajek, mixed": {
		Text: "*vertices 4\n*Edgeslist\n1 2\n*arcs :1 \"x\"\n2 3 c Red\n*Partition p\n*Vertices 4\n1\n",
		Want: "1>2:1 2>1:1 2>3:1 4",
	},
	"Pajek, a matrix": {
		Text: "*Vertices 3\n1 \"a\"\n*Matrix\n0 1.5 0\n0 0 4\n0 0 0\n", Want: formattest.Numbered,
	},
	"Pajek, two modes": {Text: "*Vertices 3 1\n*Matrix\n0 2\n", Want: "1-3:2 2"},
}

func TestSamples(t *testing.T) { formattest.ReadAll(t, samples) }

func TestBrokenFilesAreRefused(t *testing.T) {
	formattest.Refuses(t, map[string]string{
		"outside the declared range": "*Vertices 2\n*Arcs\n1 3\n",
		"the matrix has 1 rows of 2": "*Vertices 2\n*Matrix\n0 1\n",
	})
}

func FuzzPajek(f *testing.F) { formattest.Fuzz(f, "pajek", samples) }
