package format_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

var tables = map[string]sample{
	"ids of pandas":       {text: "source,target\n1,2.0\n2,3.0\n", want: unweighted},
	"ids of R":            {text: "\"from\",\"to\"\n99999,1e+05\n100000,100001\n", want: "99999>100000:1 100000>100001:1"},
	"ids of NumPy":        {text: "1.000000000000000000e+00 2.000000000000000000e+00 5.000000000000000000e-01\n", want: "1>2:0.5"},
	"ids, decimal comma":  {text: "from;to\n1,0;2,0\n2,0;3,0\n", want: unweighted},
	"versions":            {text: "1.1 1.10\n1.10 2.0\n2 2.0\n", want: "1.1>1.10:1 1.10>2.0:1 2>2.0:1"},
	"ids kept as text":    {text: "1 2.0\n2 NA\n", want: "1>2.0:1 2>NA:1", options: format.Options{IDs: "text"}},
	"ids made numbers":    {text: "001 02\n2.0 3\n", want: unweighted, options: format.Options{IDs: "numbers"}},
	"missing ids":         {text: "from,to\n1,2\n3,NA\n\\N,4\n5,\n", want: "1>2:1 3 4 5", warning: "3 rows have a missing id"},
	"missing in line one": {text: "NA,2\n1,2\n2,3\n", want: unweighted, warning: "line 1"},
	"Namibia":             {text: "from,to\nNA,ZA\nZA,\\N\n", want: "NA>ZA:1", warning: `--missing "NA"`},
	"a word for missing":  {text: "from,to\nNA,ZA\nZA,BW\n", want: "ZA>BW:1", options: format.Options{Missing: []string{"NA"}}},
	"0 for missing":       {text: "1 2\n2 3\n3 0\n", want: unweighted, options: format.Options{Missing: []string{"0"}}},
	"missing weights":     {text: "a,b,NA\nb,c,4\nc,a,5\n", want: "a>b:1 b>c:4 c>a:5", warning: "1 edges have no weight"},

	"numbered names":      {text: "Gene1,Gene2\nG7,H2\n", want: "G7>H2:1", warning: "read as a header"},
	"numbered vertices":   {text: "node1,node2\nnode3,node4\nnode4,node1\n", want: "node1>node2:1 node3>node4:1 node4>node1:1"},
	"pandas' own header":  {text: "0,1,2\na,b,3\nb,c,4\n", want: "a>b:3 b>c:4", warning: "--header no"},
	"perhaps that header": {text: "0,1\n5,6\n6,7\n", want: "0>1:1 5>6:1 6>7:1", warning: "--header yes"},
	"perhaps a header":    {text: "boss,underling\nann,bob\nbob,cy\n", want: "ann>bob:1 bob>cy:1 boss>underling:1", warning: "--header yes"},
	"a broken first row":  {text: "a\tb\tinf\nb\tc\t4\n", want: "b>c:4", warning: "--header no"},
	"a title above tabs":  {text: "Some people\n\na\tb\t3\nb\tc\t4\n", want: "a>b:3 b>c:4", remark: "as a title"},
	"words above dates":   {text: "who,whom,when\nann,bob,2020-01-01\n", want: "ann>bob:1"},
	"a date first":        {text: "2020-01-01 10:00,1,2,1.5\n2020-01-02 10:00,2,3,4\n", want: numbered, warning: "--columns 2,3"},
	"a date third":        {text: "1\t2\t10.10.2016\n2\t3\t20.10.2016\n", want: unweighted, remark: "holds dates"},
	"from and to dates":   {text: "from,to,who,whom\n2020-01-01,2020-02-01,1,2\n2020-01-01,2020-02-01,2,3\n", want: unweighted},
	"perhaps times":       {text: "1 2 1082040961\n", want: "1>2:1.082040961e+09", warning: "--weight none"},
	"no weights":          {text: "1 2 1082040961\n2 3 5\n", want: unweighted, options: format.Options{Weight: "none"}},
	"an id is no weight":  {text: "src,dst,trip_id\n1,2,77\n2,3,78\n", want: unweighted},
	"two numbers":         {text: "src,dst,km,hours\n1,2,1.5,9\n2,3,4,9\n", want: unweighted, warning: "--weight km"},
	"a chosen weight":     {text: "src,dst,weight,km\n1,2,9,1.5\n2,3,9,4\n", want: numbered, options: format.Options{Weight: "KM"}},
	"a preferred weight":  {text: "src,dst,cost,Capacity\n1,2,9,1.5\n2,3,9,4\n", want: numbered, options: format.Options{Prefer: []string{"capacity"}}},
	"a chosen attribute":  {text: "1 2 {'weight': 9, 'km': 1.5}\n2 3 {'km': 4}\n", want: numbered, options: format.Options{Weight: "km"}},
	"Neo4j's types":       {text: ":START_ID,:END_ID,:TYPE,since:int,weight:float\n1,2,A,9,1.5\n2,3,A,9,4\n", want: numbered},
	"triples":             {text: "subject,predicate,object\n1,is,2\n2,has,3\n", want: unweighted},
	"triples by the head": {text: "head\trelation\ttail\n1\tis\t2\n2\thas\t3\n", want: unweighted},
	"an empty column":     {text: "1,2,1.5,\n2,3,4,toll\n", want: numbered},
	"streets":             {text: "id,source,target,cost,reverse_cost\n1,1,2,5,6\n2,2,3,-1,4\n3,8,9,-1,-1\n", want: "1>2:5 2>1:6 3>2:4 8 9"},
	"undirected SNAP":     {text: "# Undirected graph: x\n2\t1\n", want: "1-2:1"},
	"perhaps neighbours":  {text: "1 2 3\n2 3\n3 1 2\n", want: "1>2:3 2>3:1 3>1:2", warning: "--format adjacency"},
	"perhaps hashtags":    {text: "ann #go\n#go ann\n", want: "ann>#go:1", warning: "--comments no"},
	"hashtags, confirmed": {text: "ann #go\n#go ann\n", want: "#go>ann:1 ann>#go:1", options: format.Options{Comments: "no"}},
	"two forms":           {text: "from,to\nA,\u00e9\ne\u0301,B\n", want: "A>\u00e9:1 e\u0301>B:1", warning: "--normalize"},
	"two forms, joined":   {text: "from,to\nA,\u00e9\ne\u0301,B\n", want: "A>\u00e9:1 \u00e9>B:1", options: format.Options{Normalize: true}},
	"a labelled matrix":   {text: "name,a,b,c\na,0,2,0\nb,0,0,0\nc,0,0,0\n", want: "a>b:2 c"},
	"a matrix of R":       {text: "\"a\" \"b\"\n\"a\" 0 2\n\"b\" 3 0\n", want: "a>b:2 b>a:3"},

	"perhaps two kinds": {text: "userId,movieId\n1,1\n2,1\n", want: "1>1:1 2>1:1", warning: "--bipartite"},
	"two kinds":         {text: "userId,movieId\n1,1\n2,1.0\n", want: "user:1>movie:1:1 user:2>movie:1:1", options: format.Options{Bipartite: true}},
	"two kinds, bare":   {text: "1 1\n", want: "left:1>right:1:1", options: format.Options{Bipartite: true}},
	"id spaces":         {text: ":START_ID(Person)|:END_ID(Forum)\n1|1\n", want: "Person:1>Forum:1:1"},
	"one id space":      {text: ":START_ID(Person)|:END_ID(Person)\n1|2\n2|3\n", want: unweighted},
	"rectangular":       {text: "%%MatrixMarket matrix coordinate real general\n1 2 1\n1 1 5\n", want: "column:1-row:1:5 column:2"},
	"an incidence":      {text: ",x,y\na,1,0\n", want: "row:a>column:x:1 column:y", options: format.Options{Format: "matrix", Bipartite: true}},
}

func TestColumnsAreJudgedByWhatTheyHold(t *testing.T) { readAll(t, tables) }

func TestAdviceIsTrue(t *testing.T) {
	for text, want := range map[string]string{
		"paris\tin\tfrance\nrome\tin\titaly\n":   "use --columns 1,3",
		"in\tparis\tfrance\nin\tfrance\teu\n":    "use --columns 2,3",
		"New York Boston\nBoston Salem\n":        "names with spaces",
		"New York Los Angeles\nSan Jose El Paso": "names with spaces",
		"a;b\nb;c;d\nc;a;b\nd\n":                 "--format adjacency",
		"1 2\n2 3 4 5 6\n":                       "in:2: the row has 5 fields, and line 1 has 2",
		"1 2 5\n2 3 5\n3 4 2020-01-01\n":         `in:3: weight "2020-01-01" is a date`,
	} {
		_, err := decode(t, text, format.Options{})
		testkit.Fails(t, err, want)
		if strings.Contains(err.Error(), "--columns 1,2") {
			t.Errorf("%q is advised wrongly: %v", text, err)
		}
	}
	_, err := decode(t, "source,target\n1,2\n", format.Options{Columns: []string{"1", "2", "3"}})
	testkit.Fails(t, err, `there is no column "3"`)
}

// What only the end of a file shows has it read again. A stream is refused, with a flag.
func TestALateLabelMakesAllIDsText(t *testing.T) {
	text := strings.Repeat("1,2.0\n", 2000) + "2,x\n"
	g := testkit.Closing[*graph.Graph](t)(format.Read(t.Context(), testkit.File(t, "late.csv", text), format.Options{}))
	if got, warnings := sketch(g), format.Describe(g).Warnings; got != "1>2.0:1 2>x:1" || !strings.Contains(fmt.Sprint(warnings), "line 2001") {
		t.Errorf("got %q, with the warnings %q", got, warnings)
	}
	_, err := decode(t, text, format.Options{})
	testkit.Fails(t, err, "in:2001:", "--ids text")
}

func TestTheFirstEdgesAreThoseOfTheFile(t *testing.T) {
	g := testkit.Closing[*graph.Graph](t)(decode(t, "dst,src\n"+strings.Repeat("2,1.0\nNA,4\n", 100_000), format.Options{Options: graph.Options{Workers: 4}}))
	if got := fmt.Sprint(format.Describe(g).FirstEdges); got != "[{2 1 2 1} {4 1 2 1} {6 1 2 1} {8 1 2 1} {10 1 2 1}]" {
		t.Error(got)
	}
}

func TestTablesOfVertices(t *testing.T) {
	var stored bytes.Buffer
	type person struct {
		Name string `parquet:"name"`
		ID   int64  `parquet:"id"`
	}
	testkit.Check(t, parquet.Write(&stored, []person{{"Ann", 1}, {"Di", 9}}))
	for _, c := range []struct{ edges, vertices, want string }{
		{"1 2\n", "Label;Id\nAnn;1\n;\nDi;9.0;\n", "1>2:1 9"},
		{"1 2\n", "People\n\nnode_id\tname\n9\tDi Lee\n", "1>2:1 9"},
		{"1 2\n", ",person\n0,9\n", "1>2:1 9"},
		{"1 2\n", "9 Di\n1 Ann\n", "1>2:1 9"},
		{"1 2\n", stored.String(), "1>2:1 9"},
		{"a b\n", "Madrid\nNew York\n", "a>b:1 Madrid New York"},
		{"a b\n", "Lee, Ann\nWu, Di\n", "a>b:1 Lee, Ann Wu, Di"},
		{"a b\n", "\"Id\",\"Label\"\n\"x,y\",\"z\"\n", "a>b:1 x,y"},
		{":START_ID(P),:END_ID(F)\n1,1\n", "name,id:ID(F)\nx,9\n", "P:1>F:1:1 F:9"},
	} {
		for saved, text := range savedAgain(t, c.vertices, true) {
			if strings.HasPrefix(c.vertices, "PAR1") && saved != "as it is" {
				continue
			}
			g := testkit.Closing[*graph.Graph](t)(decode(t, c.edges, format.Options{Vertices: testkit.File(t, "nodes", text)}))
			if got := sketch(g); got != c.want {
				t.Fatalf("%q, %s: got %q, want %q", c.vertices, saved, got, c.want)
			}
		}
	}
}
