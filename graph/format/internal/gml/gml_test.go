package gml_test

import (
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/formattest"
)

var samples = map[string]formattest.Sample{
	"GML": {
		Text: "# c\nCreator \"x\"\ngraph\n" +
			"[ directed 1 node [ id 0 label \"Z&#252;rich\" graphics [ x 1 ] ] node [ id 1 label \"a [b]\" ] node " +
			"[ id 2 label \"c\" ]\nedge [ source 0 target 1 value 1.5 ] ]",
		Want:   "Zürich>a [b]:1.5 c",
		Remark: "named by their label",
	},
	"GML, labels repeated": {
		Text:   `graph [ edge [ source 1 target 2 ] node [ id 1 label "a" ] node [ id 2 label "a" ] ]`,
		Want:   "1-2:1",
		Remark: "named by their ids",
	},
	"GML, by ids": {
		Text: `graph [ node [ id 1 label "a" ] ]`, Want: "1", Options: format.Options{Names: "id"},
	},
}

func TestSamples(t *testing.T) { formattest.ReadAll(t, samples) }

func TestBrokenFilesAreRefused(t *testing.T) {
	formattest.RefusesCutShort(t, samples["GML"])
	formattest.Refuses(t, map[string]string{
		"in:2: the elements are nested":    "graph [\n" + strings.Repeat("a [ ", 1e6),
		`in:1: weight "x" is not a number`: `graph [ edge [ source 1 target 2 weight "x" ] ]`,
	})
}

func FuzzGML(f *testing.F) { formattest.Fuzz(f, "gml", samples) }
