package adjacency_test

import (
	"testing"

	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

var samples = map[string]formattest.Sample{
	"adjacency": {
		Text: "# c\n1 2\n2: 3\n4\n", Want: formattest.Unweighted + " 4", Options: format.Options{Format: "adjacency"},
	},
	"adjacency of Gephi": {
		Text: "1;2;\n2;3\n4\n", Want: formattest.Unweighted + " 4", Options: format.Options{Format: "adjacency"},
	},
	"matrix": {
		Text: "0 1.5 inf\n0 0 4\n0 0 0\n", Want: "0>1:1.5 1>2:4", Options: format.Options{Format: "matrix"},
	},
	"labelled matrix": {
		Text:    ",1,2,3\n2,0,0,4\n1,,1.5,0\n3,0,0,0\n",
		Want:    formattest.Numbered,
		Options: format.Options{Format: "matrix"},
	},
	"a labelled matrix": {Text: "name,a,b,c\na,0,2,0\nb,0,0,0\nc,0,0,0\n", Want: "a>b:2 c"},
	"a matrix of R":     {Text: "\"a\" \"b\"\n\"a\" 0 2\n\"b\" 3 0\n", Want: "a>b:2 b>a:3"},
	"an incidence": {
		Text:    ",x,y\na,1,0\n",
		Want:    "row:a>column:x:1 column:y",
		Options: format.Options{Format: "matrix", Bipartite: true},
	},
}

func TestSamples(t *testing.T) { formattest.ReadAll(t, samples) }

func TestAMatrixMustBeSquare(t *testing.T) {
	for text, want := range map[string]string{"0 1 0\n1 0 0\n": "3 columns and 2 rows",
		"0 1\n1\n": "in:2: the row has 1"} {
		_, err := formattest.Decode(t, text, format.Options{Format: "matrix"})
		testkit.Fails(t, err, want)
	}
}

func FuzzAdjacency(f *testing.F) { formattest.Fuzz(f, "adjacency", samples) }
func FuzzMatrix(f *testing.F)    { formattest.Fuzz(f, "matrix", samples) }
