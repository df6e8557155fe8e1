package sink_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/opaque"
	typed "github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// columnsOf lists each column's name, type and values. The names of the vertices' columns are in capitals.
func columnsOf(t *testing.T, text string, keep ...string) string {
	t.Helper()
	o := format.Options{Keep: keep, Options: graph.Options{Duplicates: graph.KeepAll}}
	g := testkit.Closing[*graph.Graph](t)(formattest.Decode(t, text, o))
	var all []string
	for i, c := range g.Columns() {
		array := &opaque.Open((*csr.Opaque)(g)).Column(i).Arrays[csr.Out]
		values := []string{}
		for place := range array.Entries {
			var cell typed.Cell
			array.Read(&cell, place)
			values = append(values, string(cell.Append(nil)))
		}
		if !c.OfEdges {
			c.Name = strings.ToUpper(c.Name)
		}
		all = append(all, c.Name+" "+c.Type+" "+strings.Join(values, "|"))
	}
	return strings.Join(all, "; ")
}

func TestAColumnHasTheTypeThatLosesNothing(t *testing.T) {
	for cells, want := range map[string]string{
		"1|-2|NA|":                 "integer 1|-2||",
		"1|2.50|1e3|inf":           "float 1|2.5|1000|Infinity",
		"1|2.50|x|NA":              "text 1|2.50|x|NA",
		"007|8":                    "text 007|8",
		"18446744073709551615|1":   "text 18446744073709551615|1",
		"9007199254740993|1":       "integer 9007199254740993|1",
		`TRUE|false|\N`:            "boolean true|false|",
		"NA|":                      "empty |",
		"0x10|1_0":                 "text 0x10|1_0",
		"1.234.567|12":             "integer 1234567|12",
		"1.234,5|1\u00a0000,5":     "float 1234.5|1000.5",
		"1,234.5|1.5":              "float 1234.5|1.5",
		"10.0.0.1|192.168.100.200": "text 10.0.0.1|192.168.100.200",
		"31.1.2024|2 Feb 2024 10:00|March 3, 2024": "time 2024-01-31T00:00:00Z|" +
			"2024-02-02T10:00:00Z|2024-03-03T00:00:00Z",
		"1,5|2":                 "float 1.5|2",
		"1,5|2.5":               "text 1,5|2.5",
		"[1, 2]|[3 4.5]|":       "vector [1,2]|[3,4.5]|",
		"[1, 2]|[3]":            "text [1, 2]|[3]",
		"2024-02-29|9999/12/31": "time 2024-02-29T00:00:00Z|9999-12-31T00:00:00Z",
		"2023-02-29|2024-01-01": "text 2023-02-29|2024-01-01",
		"01/02/2024|03/04/2024": "text 01/02/2024|03/04/2024",
		"1969-12-31 23:59:59.25|2024-01-01T10:00+0130": "time 1969-12-31T23:59:59.25Z|2024-01-01T08:30:00Z",
		"2024-01-01 10:00:00.123456789 UTC|1900-01-01 00:00:00-05": "time 2024-01-01T10:00:00.123456789Z|" +
			"1900-01-01T05:00:00Z",
		"2024-01-01T00:00:00.000000001|1066-10-14": "text 2024-01-01T00:00:00.000000001|1066-10-14",
		"caf\xe9|b": "text café|b",
	} {
		text := "source;target;weight;x\n"
		for cell := range strings.SplitSeq(cells, "|") {
			text += "1;2;1;" + cell + "\n"
		}
		if got := columnsOf(t, text, "x"); got != "x "+want {
			t.Errorf("%s gave %s, want %s", cells, got, want)
		}
	}
}

func TestEachFormatGivesItsColumns(t *testing.T) {
	const both = "kind text a|; n integer 3|4"
	for text, want := range map[string]string{
		"1 2 5\n2 1 6\n":                                    "",
		"src,dst,Weight\n1,2,5\n":                           "",
		"src,dst,cost\n1,2,5\n":                             "cost integer 5",
		"1 2 5 7\n":                                         "column3 integer 5; column4 integer 7",
		",src,dst,n,n\n0,1,2,3,4\n":                         "n integer 3; n_2 integer 4",
		":START_ID,:END_ID,zip:string\n1,2,75\n":            "zip text 75",
		"% asym posweighted\n1 2 5 99\n":                    "time integer 99",
		"1 2 {'weight': 2}\n":                               "",
		"1 2 {'kind': 'a', 'n': 3}\n2 1 {'n': 4}\n":         both,
		"[(1, 2, {'kind': 'a', 'n': 3}), (2, 1, {'n': 4})]": both,
		`{"from":1,"to":2,"n":3,"kind":"a"}` + "\n" + `{"from":2,"to":1,"n":4}` + "\n": both,
		`[{"from":1,"to":2,"n":3,"kind":"a"}, {"from":2,"to":1,"n":4,"kind":null}]`:    both,
		"digraph { 1 [c=red]; 1 -> 2 [kind=a, n=3]; 2 -> 1 [n=4] }":                    both + "; C text red|",
		"[1,0.5,[[2,1]]]\n[2,7,[]]\n":                                                  "VALUE float 0.5|7",
		`{"directed":true,"nodes":[{"id":1,"zip":"75","v":[1,2]},{"id":2}],"links":[{"source":1,"target":2,` +
			`"kind":"a","n":3},{"source":2,"target":1,"n":4}]}`: both + "; V vector [1,2]|; ZIP text 75|",
		`graph [ directed 1 node [ id 5 label "p" age 30 ] node [ id 6 label "q" ] edge [ source 5 target 6 kind ` +
			`"a" n 3 ] edge [ source 6 target 5 n 4 ] ]`: both + "; AGE integer 30|; ID integer 5|6; LABEL text p|q",
		`<graphml><key id="a" for="node" attr.name="zip" attr.type="string"/>
		<key id="b" for="edge" attr.name="x" attr.type="double"><default>2</default></key>
		<graph edgedefault="directed"><node id="1"><data key="a">75</data></node>
		<edge source="1" target="2"><data key="b">3</data></edge>
		<edge source="2" target="1"/></graph></graphml>`: "x float 3|2; ZIP text 75|",
		`<gexf><graph defaultedgetype="directed">
		<attributes class="node"><attribute id="0" title="ok" type="boolean"/></attributes>
		<nodes><node id="1" label="One">
		<attvalues><attvalue for="0" value="true"/></attvalues></node></nodes>
		<edges><edge source="1" target="1" weight="2"/></edges></graph></gexf>`: "LABEL text One; OK boolean true",
	} {
		if got := columnsOf(t, text, format.All); got != want {
			t.Errorf("%s\ngave %s\nwant %s", text, got, want)
		}
		if got := columnsOf(t, text); got != "" {
			t.Errorf("%s\ngave %s unasked", text, got)
		}
	}
}

func TestParquetKeepsItsTypes(t *testing.T) {
	type row struct {
		From, To int64
		Code     string
		Whole    float32
		Day      int32     `parquet:",date"`
		At       time.Time `parquet:",timestamp(microsecond)"`
		Old      deprecated.Int96
		Spot     []float64 `parquet:",list"`
		Tags     []string
		Maybe    *int32
		Record   struct{ A, B int }
	}
	at := time.Date(1960, 1, 2, 3, 4, 5, 6000, time.UTC)
	var file bytes.Buffer
	testkit.Check(t, parquet.Write(&file, []row{
		{From: 1, To: 2, Code: "12", Whole: 3, Day: -1, At: at, Old: deprecated.Int96{5e8, 0, 2440589},
			Spot: []float64{1, 2}, Tags: []string{"a", "b"}, Maybe: new(int32(0))},
		{From: 2, To: 1, Code: "13", Whole: 4, Day: 1, At: at, Old: deprecated.Int96{0, 0, 2440588},
			Spot: []float64{3, 4}},
	}))
	const want = "At time 1960-01-02T03:04:05.000006Z|1960-01-02T03:04:05.000006Z; Code text 12|13; " +
		"Day time 1969-12-31T00:00:00Z|1970-01-02T00:00:00Z; " +
		`Maybe integer 0|; Old time 1970-01-02T00:00:00.5Z|1970-01-01T00:00:00Z; Spot vector [1,2]|[3,4]; ` +
		`Tags text ["a","b"]|[]; Whole float 3|4`
	if got := columnsOf(t, file.String(), format.All); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	_, err := format.Decode(t.Context(), &file, "in", format.Options{Keep: []string{"record"}})
	testkit.Fails(t, err, `"Record" holds records`)
}

// The rows of a file are parsed in chunks, by whichever worker is free.
func TestRepeatedEdgesKeepTheOrderOfTheirFile(t *testing.T) {
	const rows = 150_000
	var text strings.Builder
	text.WriteString("source,target,weight,line\n")
	for i := range rows {
		fmt.Fprintf(&text, "%s,b,1,%d\n", []string{"7", "a"}[i*2/rows], i)
	}
	o := format.Options{Keep: []string{"line"}, Options: graph.Options{Duplicates: graph.KeepAll, Workers: 4}}
	g := testkit.Closing[*graph.Graph](t)(format.Decode(t.Context(), strings.NewReader(text.String()), "in", o))
	line, err := graph.OpenEdgeColumn[int](g, "line")
	testkit.Check(t, err)
	next := 0
	for v := range g.All() {
		for a := range g.Arcs(v, graph.Out) {
			next++
			if line.Of(a) != next-1 {
				t.Fatalf("edge %d is from row %d", next-1, line.Of(a))
			}
		}
	}
	if next != rows {
		t.Errorf("there are %d edges", next)
	}
}
