package format_test

import (
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

const graphML = `<?xml version="1.0" encoding="UTF-8"?>
<!-- a comment -->
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="edge" attr.name="weight" attr.type="double"><default>4</default></key>
<key id="d1" for="edge" attr.name="km" attr.type="int"/>
<key id="d2" for="node" attr.name="name" attr.type="string"/>
<graph edgedefault="directed">
<edge source="1" target="2"><data key="d0"> 1.5 </data><data key="d1">7</data></edge>
<node id="1"><data key="d2">A &amp; B</data></node><node id="2"><data key="d2">C</data></node>
<node id="3"><data key="d2">D</data><graph edgedefault="directed"><node id="4"><data key="d2">E</data></node></graph></node>
<edge source="2" target="3"><data key="d1">8</data></edge>
</graph></graphml>
`

var documents = map[string]sample{
	"GraphML":                  {text: graphML, want: numbered + " 4"},
	"GraphML, by attributes":   {text: graphML, want: "A & B>C:7 C>D:8 E", options: format.Options{Names: "name", Weight: "km"}},
	"GraphML, partly directed": {text: `<graphml><graph edgedefault="undirected"><edge source="1" target="2"/><edge source="2" target="3" directed="true"/></graph></graphml>`, want: "1>2:1 2>1:1 2>3:1"},
	"GraphML in Latin-1":       {text: "<?xml version='1.0' encoding='ISO-8859-1'?><graphml><graph><node id='Z\xfcrich'/></graph></graphml>", want: "Zürich"},
	"GEXF": {
		text: `<gexf xmlns:viz="v"><meta><creator>x</creator></meta><graph><attributes class="edge"><attribute id="0" title="km"/></attributes>
			<nodes><node id="1" label="A"><viz:size value="3"/></node><node id="4"/></nodes>
			<edges><edge id="0" source="2" target="1" weight="1.5"><attvalues><attvalue for="0" value="9"/></attvalues></edge><edge source="2" target="3" weight="4"/></edges></graph></gexf>`,
		want: "1-2:1.5 2-3:4 4",
	},
	"GEXF, by an attribute": {
		text: `<gexf><graph defaultedgetype="directed"><attributes class="edge"><attribute id="0" title="length"/></attributes>
			<edges><edge source="1" target="2"><attvalues><attvalue for="0" value="9"/></attvalues></edge></edges></graph></gexf>`,
		want: "1>2:9",
	},
	"GML": {
		text: "# c\nCreator \"x\"\ngraph\n[ directed 1 node [ id 0 label \"Z&#252;rich\" graphics [ x 1 ] ] node [ id 1 label \"a [b]\" ] node [ id 2 label \"c\" ]\nedge [ source 0 target 1 value 1.5 ] ]",
		want: "Zürich>a [b]:1.5 c", remark: "named by their label",
	},
	"GML, labels repeated": {text: `graph [ edge [ source 1 target 2 ] node [ id 1 label "a" ] node [ id 2 label "a" ] ]`, want: "1-2:1", remark: "named by their ids"},
	"GML, by ids":          {text: `graph [ node [ id 1 label "a" ] ]`, want: "1", options: format.Options{Names: "id"}},
	"Pajek":                {text: "% c\n*Network x\n*Vertices 3\n1 \"a b\" 0.1 0.2\n2 c\n3 \"d\"\n*Arcs\n*Edges\n1 2 1.5 c Blue\n", want: "a b-c:1.5 d"},
	"Pajek, mixed":         {text: "*vertices 4\n*Edgeslist\n1 2\n*arcs :1 \"x\"\n2 3 c Red\n*Partition p\n*Vertices 4\n1\n", want: "1>2:1 2>1:1 2>3:1 4"},
	"Pajek, a matrix":      {text: "*Vertices 3\n1 \"a\"\n*Matrix\n0 1.5 0\n0 0 4\n0 0 0\n", want: numbered},
	"Pajek, two modes":     {text: "*Vertices 3 1\n*Matrix\n0 2\n", want: "1-3:2 2"},
	"DOT": {
		text: "/* c */ strict digraph \"G\" { rankdir=LR; node [shape=box]\n edge [weight=4] 1:p:n->2 [color=red, weight=1.5]; // c\n 2 -> 3\n# c\n 4 [label=<<b>x</b>>] }",
		want: numbered + " 4",
	},
	"DOT, subgraphs": {text: `graph { a -- {b; "c" + "d"} -- subgraph s { e } ; "x\"y", z }`, want: `a-b:1 a-cd:1 b-e:1 cd-e:1 x"y z`},
	"DOT, labels":    {text: `digraph { 1 -> 2 [label="1.5"] 2 -> 3 [label=4] }`, want: numbered},
	"NetworkX's JSON": {
		text: `{"directed": true, "graph": {"name": "x"}, "links": [{"weight": 1.5, "source": 1, "target": 2}, {"source": 2, "target": 3, "weight": 4}],
			"nodes": [{"id": 1}, {"id": 2}, {"id": 3}, {"id": 4}]}`,
		want: numbered + " 4",
	},
	"NetworkX's adjacency": {text: `{"directed": true, "nodes": [{"id": 1}, {"id": 2}], "adjacency": [[{"id": 2, "weight": 3}], []]}`, want: "1>2:3"},
	"D3":                   {text: `{"nodes": [{"name": "\u00e9"}, {"name": "b"}, {"name": "c"}], "links": [{"source": 1, "target": 0, "value": 2}]}`, want: "b-é:2 c"},
	"D3, perhaps":          {text: `{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 0, "target": 1}]}`, want: "1-2:1", warning: "--names id"},
	"Cytoscape":            {text: `{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "c"}}], "edges": [{"data": {"id": "e", "source": "a", "target": "b"}}]}}`, want: "a-b:1 c"},
	"JSON lines":           {text: "{\"w\": 1.5, \"dst\": 2, \"src\": \"1\"}\n\n{\"src\": 2.0, \"x\": [{}], \"dst\": 3, \"w\": 4}\n{\"id\": 4}\n", want: numbered + " 4"},
	"JSON records":         {text: `[{"from": "a,\"", "to": "b:"}, {"from": "b:", "to": null}]`, want: `a,">b::1`, warning: "missing id"},
	"Giraph":               {text: "[1,0,[[2,1.5]]]\n[2, 0.5, [[3, 4]]]\n[4,0,[]]\n", want: numbered + " 4"},
	"tuples":               {text: "(1, 2, 1.5)\n(np.int64(2), 3, {'x': [1], 'weight': 4})\n", want: numbered},
	"a list of tuples":     {text: "[('a b', \"it's\"),\n ('c', 'a b')]", want: "a b>it's:1 c>a b:1"},
	"JSON arrays":          {text: "[[1, 2], [2, 3]]", want: unweighted},
	"tuples as labels":     {text: "(0, 0)\t(0, 1)\n", want: "(0, 0)>(0, 1):1"},
}

func TestTheFormatsOfOtherTools(t *testing.T) { readAll(t, documents) }

func TestBrokenDocumentsAreRefusedQuickly(t *testing.T) {
	for want, text := range map[string]string{
		"declares XML entities":            `<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><graphml><graph><node id="&a;"/></graph></graphml>`,
		"in:1: the elements are nested":    "<graphml><graph>" + strings.Repeat("<a>", 1e6),
		"in:2: the elements are nested":    "graph [\n" + strings.Repeat("a [ ", 1e6),
		"in:3: the elements are nested":    "graph\n\n" + strings.Repeat("{", 1e6),
		"in:4: the elements are nested":    "\n\n\n" + strings.Repeat("[", 1e6),
		"exceeded max depth":               `{"nodes": [` + strings.Repeat("[", 1e6),
		"neither GraphML nor GEXF":         `<?xml version="1.0"?><svg/>`,
		"hyperedges":                       "<graphml><graph><hyperedge/></graph></graphml>",
		"in:2: an edge has no target":      "<gexf><graph>\n<edge source='1'/></graph></gexf>",
		`in:1: weight "x" is not a number`: `graph [ edge [ source 1 target 2 weight "x" ] ]`,
		"outside the declared range":       "*Vertices 2\n*Arcs\n1 3\n",
		"in:2: the line is not JSON":       "{\"src\": 1, \"dst\": 2}\n{\"src\": 2,\n",
		"no list of nodes":                 "{\n\"a\": 1}",
		"in:2: expected [id, value":        "[1,0,[]]\n[2]\n",
	} {
		_, err := decode(t, text, format.Options{})
		testkit.Fails(t, err, want)
	}
}

// The formats that say where they end must never give a part of a graph.
func TestDocumentsThatAreCutShort(t *testing.T) {
	for _, name := range []string{"GraphML", "GEXF", "GML", "DOT", "NetworkX's JSON", "JSON records", "JSON arrays"} {
		text := strings.TrimSpace(documents[name].text)
		for keep := len(text) / 2; keep < len(text); keep++ {
			if _, err := decode(t, text[:keep], format.Options{}); err == nil {
				t.Fatalf("%s was read from its first %d bytes", name, keep)
			}
		}
	}
}

// A document is read as a stream, on the evidence of its first thousand edges.
func TestDocumentsThatChangeTheirMind(t *testing.T) {
	for text, want := range map[string]string{
		"*Vertices 3\n*Edges\n" + strings.Repeat("1 2\n", 3000) + "*Arcs\n2 3\n":                                                              "1>2:1 2>1:1 2>3:1",
		"*Vertices 3\n*Arcs\n" + strings.Repeat("1 2\n", 3000) + "*Edges\n2 3 5\n":                                                            "1>2:1 2>3:5 3>2:5",
		`graph [ node [ id 1 label "a" ] ` + strings.Repeat("edge [ source 1 target 1 ] ", 3000) + `node [ id 2 label "a" ] ]`:                "1-1:1 2",
		`graph [ ` + strings.Repeat("edge [ source 1 target 1 ] ", 3000) + `node [ id 1 label "a" ] ]`:                                        "a-a:1",
		`{"nodes": [{"id": 1}, {"id": 5}], "links": [` + strings.Repeat(`{"source": 1, "target": 1},`, 3000) + `{"source": 0, "target": 1}]}`: "1-5:1 5-5:1",
	} {
		if got := sketch(testkit.Closing[*graph.Graph](t)(format.Read(t.Context(), testkit.File(t, "in", text), format.Options{}))); got != want {
			t.Errorf("%.40q: got %q, want %q", text, got, want)
		}
	}
}
