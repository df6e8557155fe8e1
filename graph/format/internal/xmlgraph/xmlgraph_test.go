package xmlgraph_test

import (
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/formattest"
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
<node id="3"><data key="d2">D</data>
<graph edgedefault="directed"><node id="4"><data key="d2">E</data></node></graph></node>
<edge source="2" target="3"><data key="d1">8</data></edge>
</graph></graphml>
`

var samples = map[string]formattest.Sample{
	"GraphML": {Text: graphML, Want: formattest.Numbered + " 4"},
	"GraphML, by attributes": {
		Text: graphML, Want: "A & B>C:7 C>D:8 E", Options: format.Options{Names: "name", Weight: "km"},
	},
	"GraphML, partly directed": {
		Text: `<graphml><graph edgedefault="undirected"><edge source="1" target="2"/><edge source="2" target="3" ` +
			`directed="true"/></graph></graphml>`,
		Want: "1>2:1 2>1:1 2>3:1",
	},
	"GraphML in Latin-1": {
		Text: "<?xml version='1.0' encoding='ISO-8859-1'?><graphml><graph><node id='Z\xfcrich'/></graph></graphml>",
		Want: "Zürich",
	},
	"GEXF": {
		Text: `<gexf xmlns:viz="v"><meta><creator>x</creator></meta>
			<graph><attributes class="edge"><attribute id="0" title="km"/></attributes>
			<nodes><node id="1" label="A"><viz:size value="3"/></node><node id="4"/></nodes>
			<edges><edge id="0" source="2" target="1" weight="1.5">
			<attvalues><attvalue for="0" value="9"/></attvalues></edge>
			<edge source="2" target="3" weight="4"/></edges></graph></gexf>`,
		Want: "1-2:1.5 2-3:4 4",
	},
	"GEXF, by an attribute": {
		Text: `<gexf><graph defaultedgetype="directed">
			<attributes class="edge"><attribute id="0" title="length"/></attributes>
			<edges><edge source="1" target="2">
			<attvalues><attvalue for="0" value="9"/></attvalues></edge></edges></graph></gexf>`,
		Want: "1>2:9",
	},
}

func TestSamples(t *testing.T) { formattest.ReadAll(t, samples) }

func TestBrokenFilesAreRefused(t *testing.T) {
	formattest.RefusesCutShort(t, samples["GraphML"])
	formattest.RefusesCutShort(t, samples["GEXF"])
	formattest.Refuses(t, map[string]string{
		"declares XML entities": `<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]>` +
			`<graphml><graph><node id="&a;"/></graph></graphml>`,
		"in:1: the elements are nested": "<graphml><graph>" + strings.Repeat("<a>", 1e6),
		"hyperedges":                    "<graphml><graph><hyperedge/></graph></graphml>",
		"in:2: an edge has no target":   "<gexf><graph>\n<edge source='1'/></graph></gexf>",
	})
}

func FuzzXML(f *testing.F) { formattest.Fuzz(f, "graphml", samples) }
