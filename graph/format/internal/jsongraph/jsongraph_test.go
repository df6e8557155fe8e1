package jsongraph_test

import (
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/formattest"
)

var samples = map[string]formattest.Sample{
	"NetworkX's JSON": {
		Text: `{"directed": true, "graph": {"name": "x"},
			"links": [{"weight": 1.5, "source": 1, "target": 2}, {"source": 2, "target": 3, "weight": 4}],
			"nodes": [{"id": 1}, {"id": 2}, {"id": 3}, {"id": 4}]}`,
		Want: formattest.Numbered + " 4",
	},
	"NetworkX's adjacency": {
		Text: `{"directed": true, "nodes": [{"id": 1}, {"id": 2}], "adjacency": [[{"id": 2, "weight": 3}], []]}`,
		Want: "1>2:3",
	},
	"D3": {
		Text: `{"nodes": [{"name": "\u00e9"}, {"name": "b"}, {"name": "c"}], "links": [{"source": 1, "target": 0, ` +
			`"value": 2}]}`,
		Want: "b-é:2 c",
	},
	"D3, perhaps": {
		Text:    `{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 0, "target": 1}]}`,
		Want:    "1-2:1",
		Warning: "--names id",
	},
	"Cytoscape": {
		Text: `{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "c"}}], ` +
			`"edges": [{"data": {"id": "e", "source": "a", "target": "b"}}]}}`,
		Want: "a-b:1 c",
	},
	"Giraph": {
		Text: "[1,0,[[2,1.5]]]\n[2, 0.5, [[3, 4]]]\n[4,0,[]]\n", Want: formattest.Numbered + " 4",
	},
	"tuples": {
		Text: "(1, 2, 1.5)\n(np.int64(2), 3, {'x': [1], 'weight': 4})\n", Want: formattest.Numbered,
	},
	"a list of tuples": {Text: "[('a b', \"it's\"),\n ('c', 'a b')]", Want: "a b>it's:1 c>a b:1"},
	"JSON arrays":      {Text: "[[1, 2], [2, 3]]", Want: formattest.Unweighted},
}

func TestSamples(t *testing.T) { formattest.ReadAll(t, samples) }

func TestBrokenFilesAreRefused(t *testing.T) {
	formattest.RefusesCutShort(t, samples["NetworkX's JSON"])
	formattest.RefusesCutShort(t, samples["JSON arrays"])
	formattest.Refuses(t, map[string]string{
		"in:4: the elements are nested": "\n\n\n" + strings.Repeat("[", 1e6),
		"exceeded max depth":            `{"nodes": [` + strings.Repeat("[", 1e6),
		"no list of nodes":              "{\n\"a\": 1}",
		"in:2: expected [id, value":     "[1,0,[]]\n[2]\n",
	})
}

func FuzzNodeLink(f *testing.F) { formattest.Fuzz(f, "json", samples) }
func FuzzGiraph(f *testing.F)   { formattest.Fuzz(f, "giraph", samples) }
func FuzzTuples(f *testing.F)   { formattest.Fuzz(f, "tuples", samples) }
