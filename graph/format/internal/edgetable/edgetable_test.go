package edgetable_test

import (
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// layouts holds files as people have them.
var layouts = map[string]formattest.Sample{
	"blanks and comments":  {Text: "# c\n\n  1   2\t1.5  # why\n% c\n// c\n2 3 4", Want: formattest.Numbered},
	"aligned by tabs":      {Text: "1\t\t2\t\t1.5\n2\t\t3\t\t4\n", Want: formattest.Numbered},
	"tabs and spaces":      {Text: "1\t2\t1.5\n2 3 4\n", Want: formattest.Numbered},
	"some weights missing": {Text: "1 2\n2 3 4\n", Want: "1>2:1 2>3:4", Warning: "1 edges have no weight"},
	"timestamps": {
		Text: "1 2 1.5 1600000000\n2 3 4 1600000001\n", Want: formattest.Numbered, Remark: "after the third",
	},
	"names in a comment": {Text: "# src dst time\n1 2 99\n2 3 98\n", Want: formattest.Unweighted},
	"SNAP": {
		Text:    "# Nodes: 3 Edges: 5\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n",
		Want:    formattest.Unweighted,
		Warning: "says 5 edges",
	},
	"decimal comma, blanks": {Text: "1 2 1,5\n2 3 4\n", Want: formattest.Numbered},
	"two rows of headings": {
		Text:   "Ends,,Values\nsource,target,weight\n1,2,1.5\n2,3,4\n",
		Want:   formattest.Numbered,
		Remark: "skipped as a title",
	},
	"comma and space": {Text: "1, 2, 1.5\n2, 3, 4\n", Want: formattest.Numbered},
	"bars":            {Text: "1|2|15e-1\n2|3|+4\n", Want: formattest.Numbered},
	"Excel": {
		Text:    "sep=;\nFlights;;\n;;\nVon;Nach;Km\nOslo;\"S\xe3o Paulo\";1,5\nS\xe3o Paulo;Z\xfcrich;4\n;;\n",
		Want:    formattest.Labelled,
		Warning: "Windows-1252",
	},
	"thousands":          {Text: "from,to,cost\n1,2,\"1,234.5\"\n2,3,\"4,000\"\n", Want: "1>2:1234.5 2>3:4000"},
	"European thousands": {Text: "1;2;1.234,5\n2;3;4.000\n", Want: "1>2:1234.5 2>3:4000"},
	"chosen mark": {
		Text: "1\t2\t1,500\n2\t3\t4\n", Want: formattest.Numbered, Options: format.Options{Decimal: "comma"},
	},
	"pandas":          {Text: ",source,target,weight\n0,1,2,1.5\n1,2,3,4.0\n", Want: formattest.Numbered},
	"pandas, unnamed": {Text: ",0,1\n0,1,2\n1,2,3\n", Want: formattest.Unweighted},
	"R": {
		Text: "\"from\" \"to\" \"weight\"\n\"1\" 1 2 1.5\n\"2\" 2 3 4\n", Want: formattest.Numbered,
	},
	"NetworkX": {
		Text: "1 2 {'color': 'red', 'weight': 1.5}\n2 3 {'weight': np.float64(4.0)}\n", Want: formattest.Numbered,
	},
	"NetworkX, bare": {Text: "1 2 {}\n2 3 {}\n", Want: formattest.Unweighted},
	"Gephi": {
		Text: "Source,Target,Type,Id,Label,timeset,Weight\n2,1,Undirected,0,,,1.5\n2,3,Undirected,1,,,4\n",
		Want: "1-2:1.5 2-3:4",
	},
	"Spark": {Text: "\"a \\\"b\\\"\",c\nc,d\n", Want: `a "b">c:1 c>d:1`},
	"any order": {
		Text:   "WEIGHT\tNote\tTarget ID\tSource ID\n1.5\tx\t2\t1\n4\t\t3\t2\n",
		Want:   formattest.Numbered,
		Remark: `from column "Source ID"`,
	},
	"unknown names": {
		Text: "left right\n1 2\n2 3\n", Want: formattest.Unweighted, Remark: "read as a header",
	},
	"no header": {
		Text: "left right\n1 2\n", Want: "1>2:1 left>right:1", Options: format.Options{Header: "no"},
	},
	"vertices u and v": {Text: "u v\nv w\nw u\n", Want: "u>v:1 v>w:1 w>u:1"},
	"a title": {
		Text: "My little graph\n1 2\n2 3\n", Want: formattest.Unweighted, Remark: "skipped as a title",
	},
	"a line of counts": {
		Text: "3 2\n1 2 1.5\n2 3 4\n", Want: formattest.Numbered, Options: format.Options{Header: "yes"},
	},
	"joined files": {Text: "source,target\n1,2\n\ufeffsource,target\n2,3\n", Want: formattest.Unweighted},
	"picked by name": {
		Text:    "a,b,c,d\n1.5,2,9,1\n4,3,9,2\n",
		Want:    formattest.Numbered,
		Options: format.Options{Columns: []string{"D", "b", "a"}},
	},
	"picked by number": {
		Text:    "1 2 likes\n2 3 knows\n",
		Want:    formattest.Unweighted,
		Options: format.Options{Columns: []string{"1", "2"}},
	},
	"quotes and breaks": {
		Text: "from,to\n\"a,\"\"b\"\"\",\"c\nd\"\n5'11\",x\n", Want: "5'11\">x:1 a,\"b\">c\nd:1",
	},
	"hashtags":         {Text: "from,to\n#go,#rust\n# a comment\nC#,#go\n", Want: "#go>#rust:1 C#>#go:1"},
	"spaces in labels": {Text: "Oslo\tSão Paulo\t1.5\nSão Paulo\tZürich\t4\n", Want: formattest.Labelled},
	"Shift JIS":        {Text: "\x93\x8c 1\n", Want: "東>1:1", Options: format.Options{Encoding: "shift_jis"}},
	"ids as written": {
		Text:   "007 7\n7 -1\n18446744073709551616 7\n",
		Want:   "007>7:1 18446744073709551616>7:1 7>-1:1",
		Remark: `line 1 has "007"`,
	},
	"greatest id":      {Text: "18446744073709551615 0\n", Want: "18446744073709551615>0:1"},
	"vertices a, c, p": {Text: "c a 1\na p 2\np c 3\n", Want: "a>p:2 c>a:1 p>c:3"},
	"KONECT": {
		Text: "% sym posweighted\n% 2 3 3\n1 2 1.5 1e9\n2\t3 4 1.5e9\n", Want: "1-2:1.5 2-3:4",
	},
	"KONECT repeats": {Text: "% asym positive\n1 2 7\n2 3 1\n", Want: formattest.Unweighted},
	"KONECT sides": {
		Text: "% bip unweighted\n% 2 2 1\n1 1\n2 1\n", Want: "1-3:1 2-3:1", Remark: "2 is added",
	},
}

// contents holds tables whose columns must be judged by their cells.
var contents = map[string]formattest.Sample{
	"ids of pandas": {Text: "source,target\n1,2.0\n2,3.0\n", Want: formattest.Unweighted},
	"ids of R": {
		Text: "\"from\",\"to\"\n99999,1e+05\n100000,100001\n", Want: "99999>100000:1 100000>100001:1",
	},
	"ids of NumPy": {
		Text: "1.000000000000000000e+00 2.000000000000000000e+00 5.000000000000000000e-01\n", Want: "1>2:0.5",
	},
	"ids, decimal comma": {Text: "from;to\n1,0;2,0\n2,0;3,0\n", Want: formattest.Unweighted},
	"versions":           {Text: "1.1 1.10\n1.10 2.0\n2 2.0\n", Want: "1.1>1.10:1 1.10>2.0:1 2>2.0:1"},
	"ids kept as text":   {Text: "1 2.0\n2 NA\n", Want: "1>2.0:1 2>NA:1", Options: format.Options{IDs: "text"}},
	"ids made numbers": {
		Text: "001 02\n2.0 3\n", Want: formattest.Unweighted, Options: format.Options{IDs: "numbers"},
	},
	"missing ids": {
		Text: "from,to\n1,2\n3,NA\n\\N,4\n5,\n", Want: "1>2:1 3 4 5", Warning: "3 rows have a missing id",
	},
	"missing in line one": {Text: "NA,2\n1,2\n2,3\n", Want: formattest.Unweighted, Warning: "line 1"},
	"Namibia":             {Text: "from,to\nNA,ZA\nZA,\\N\n", Want: "NA>ZA:1", Warning: `--missing "NA"`},
	"a word for missing": {
		Text: "from,to\nNA,ZA\nZA,BW\n", Want: "ZA>BW:1", Options: format.Options{Missing: []string{"NA"}},
	},
	"0 for missing": {
		Text: "1 2\n2 3\n3 0\n", Want: formattest.Unweighted, Options: format.Options{Missing: []string{"0"}},
	},
	"missing weights": {
		Text: "a,b,NA\nb,c,4\nc,a,5\n", Want: "a>b:1 b>c:4 c>a:5", Warning: "1 edges have no weight",
	},
	"numbered names": {Text: "Gene1,Gene2\nG7,H2\n", Want: "G7>H2:1", Warning: "read as a header"},
	"numbered vertices": {
		Text: "node1,node2\nnode3,node4\nnode4,node1\n", Want: "node1>node2:1 node3>node4:1 node4>node1:1",
	},
	"pandas' own header":  {Text: "0,1,2\na,b,3\nb,c,4\n", Want: "a>b:3 b>c:4", Warning: "--header no"},
	"perhaps that header": {Text: "0,1\n5,6\n6,7\n", Want: "0>1:1 5>6:1 6>7:1", Warning: "--header yes"},
	"perhaps a header": {
		Text:    "boss,underling\nann,bob\nbob,cy\n",
		Want:    "ann>bob:1 bob>cy:1 boss>underling:1",
		Warning: "--header yes",
	},
	"a broken first row": {Text: "a\tb\tinf\nb\tc\t4\n", Want: "b>c:4", Warning: "--header no"},
	"a title above tabs": {Text: "Some people\n\na\tb\t3\nb\tc\t4\n", Want: "a>b:3 b>c:4", Remark: "as a title"},
	"words above dates":  {Text: "who,whom,when\nann,bob,2020-01-01\n", Want: "ann>bob:1"},
	"a date first": {
		Text:    "2020-01-01 10:00,1,2,1.5\n2020-01-02 10:00,2,3,4\n",
		Want:    formattest.Numbered,
		Warning: "--columns 2,3",
	},
	"a date third": {
		Text: "1\t2\t10.10.2016\n2\t3\t20.10.2016\n", Want: formattest.Unweighted, Remark: "holds dates",
	},
	"from and to dates": {
		Text: "from,to,who,whom\n2020-01-01,2020-02-01,1,2\n2020-01-01,2020-02-01,2,3\n", Want: formattest.Unweighted,
	},
	"perhaps times": {Text: "1 2 1082040961\n", Want: "1>2:1.082040961e+09", Warning: "--weight none"},
	"no weights": {
		Text: "1 2 1082040961\n2 3 5\n", Want: formattest.Unweighted, Options: format.Options{Weight: "none"},
	},
	"an id is no weight": {Text: "src,dst,trip_id\n1,2,77\n2,3,78\n", Want: formattest.Unweighted},
	"two numbers": {
		Text: "src,dst,km,hours\n1,2,1.5,9\n2,3,4,9\n", Want: formattest.Unweighted, Warning: "--weight km",
	},
	"a chosen weight": {
		Text:    "src,dst,weight,km\n1,2,9,1.5\n2,3,9,4\n",
		Want:    formattest.Numbered,
		Options: format.Options{Weight: "KM"},
	},
	"a preferred weight": {
		Text:    "src,dst,cost,Capacity\n1,2,9,1.5\n2,3,9,4\n",
		Want:    formattest.Numbered,
		Options: format.Options{Prefer: []string{"capacity"}},
	},
	"a chosen attribute": {
		Text:    "1 2 {'weight': 9, 'km': 1.5}\n2 3 {'km': 4}\n",
		Want:    formattest.Numbered,
		Options: format.Options{Weight: "km"},
	},
	"Neo4j's types": {
		Text: ":START_ID,:END_ID,:TYPE,since:int,weight:float\n1,2,A,9,1.5\n2,3,A,9,4\n", Want: formattest.Numbered,
	},
	"triples":             {Text: "subject,predicate,object\n1,is,2\n2,has,3\n", Want: formattest.Unweighted},
	"triples by the head": {Text: "head\trelation\ttail\n1\tis\t2\n2\thas\t3\n", Want: formattest.Unweighted},
	"an empty column":     {Text: "1,2,1.5,\n2,3,4,toll\n", Want: formattest.Numbered},
	"streets": {
		Text: "id,source,target,cost,reverse_cost\n1,1,2,5,6\n2,2,3,-1,4\n3,8,9,-1,-1\n",
		Want: "1>2:5 2>1:6 3>2:4 8 9",
	},
	"undirected SNAP": {Text: "# Undirected graph: x\n2\t1\n", Want: "1-2:1"},
	"perhaps neighbours": {
		Text: "1 2 3\n2 3\n3 1 2\n", Want: "1>2:3 2>3:1 3>1:2", Warning: "--format adjacency",
	},
	"perhaps hashtags": {Text: "ann #go\n#go ann\n", Want: "ann>#go:1", Warning: "--comments no"},
	"hashtags, confirmed": {
		Text: "ann #go\n#go ann\n", Want: "#go>ann:1 ann>#go:1", Options: format.Options{Comments: "no"},
	},
	"two forms": {
		Text: "from,to\nA,\u00e9\ne\u0301,B\n", Want: "A>\u00e9:1 e\u0301>B:1", Warning: "--normalize",
	},
	"two forms, joined": {
		Text:    "from,to\nA,\u00e9\ne\u0301,B\n",
		Want:    "A>\u00e9:1 \u00e9>B:1",
		Options: format.Options{Normalize: true},
	},
	"perhaps two kinds": {Text: "userId,movieId\n1,1\n2,1\n", Want: "1>1:1 2>1:1", Warning: "--bipartite"},
	"two kinds": {
		Text:    "userId,movieId\n1,1\n2,1.0\n",
		Want:    "user:1>movie:1:1 user:2>movie:1:1",
		Options: format.Options{Bipartite: true},
	},
	"two kinds, bare": {Text: "1 1\n", Want: "left:1>right:1:1", Options: format.Options{Bipartite: true}},
	"id spaces":       {Text: ":START_ID(Person)|:END_ID(Forum)\n1|1\n", Want: "Person:1>Forum:1:1"},
	"one id space":    {Text: ":START_ID(Person)|:END_ID(Person)\n1|2\n2|3\n", Want: formattest.Unweighted},
}

var objects = map[string]formattest.Sample{
	"JSON lines": {
		Text: "{\"w\": 1.5, \"dst\": 2, \"src\": \"1\"}\n\n{\"src\": 2.0, \"x\": [{}], \"dst\": 3, \"w\": 4}\n" +
			"{\"id\": 4}\n",
		Want: formattest.Numbered + " 4",
	},
	"JSON records": {
		Text: `[{"from": "a,\"", "to": "b:"}, {"from": "b:", "to": null}]`, Want: `a,">b::1`, Warning: "missing id",
	},
	"tuples as labels": {Text: "(0, 0)\t(0, 1)\n", Want: "(0, 0)>(0, 1):1"},
}

func TestReadingFilesAsPeopleHaveThem(t *testing.T) { formattest.ReadAll(t, layouts) }

func TestColumnsAreJudgedByWhatTheyHold(t *testing.T) { formattest.ReadAll(t, contents) }

func TestTablesOfJSON(t *testing.T) {
	formattest.ReadAll(t, objects)
	formattest.RefusesCutShort(t, objects["JSON records"])
}

// unreadable holds files, by what their errors must say.
var unreadable = map[string]string{
	`in:2: expected a source and a target`:    "1 2\n3\n4 5\n",
	`in:1: weight "x" is not a number`:        "1 2 x\n2 3 4\n",
	`in:2: weight "inf" is not finite`:        "1 2 3\n2 3 inf\n",
	`in:2: weight "1e999" is not finite`:      "1 2 3\n2 3 1e999\n",
	`in:2: weight "0x10" is not a number`:     "1 2 3\n2 3 0x10\n",
	`leave it out with --columns`:             "a b likes\nb c knows\n",
	`in:1001: a vertex has an empty id`:       strings.Repeat("1,2,3\n", 1000) + "total,,6\n",
	`in:2: the row has 4 fields`:              "from,to,weight\n1,2,0,5\n2,3,1,5\n",
	`in:3: the row has 4 fields`:              "from,to,weight\n1,2,3\n2,3,4,5\n",
	`use --format adjacency`:                  "1 2\n2 3\n3 4 5 6 7\n",
	`in:1: weight "1,234" may have a decimal`: "1\t2\t1,234\n",
	`in:2: weight "2.5" does not have`:        "1;2;1,5\n2;3;2.5\n",
	`in:3: a quote is opened`:                 "from,to\na,b\n\"c,d\n",
	`pick them with --columns`:                "aa,bb,cc,dd\n1,2,3,4\n5,6,7,8\n",
	`in:3: the edge is "Directed"`:            "Source,Target,Type\n1,2,Undirected\n2,3,Directed\n",
	`in:1: the id "xxx`:                       strings.Repeat("x", 70000) + " y\n",
	`in:2: the line is not JSON`:              "{\"src\": 1, \"dst\": 2}\n{\"src\": 2,\n",
	`kind "dynamic"`:                          "% sym dynamic\n1 2 1\n",
	`3 edges were declared and 1 found`:       "% sym unweighted\n% 3 2 2\n1 2\n",
}

func TestErrorsNameFileLineAndCause(t *testing.T) { formattest.Refuses(t, unreadable) }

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
		_, err := formattest.Decode(t, text, format.Options{})
		testkit.Fails(t, err, want)
		if strings.Contains(err.Error(), "--columns 1,2") {
			t.Errorf("%q is advised wrongly: %v", text, err)
		}
	}
	_, err := formattest.Decode(t, "source,target\n1,2\n", format.Options{Columns: []string{"1", "2", "3"}})
	testkit.Fails(t, err, `there is no column "3"`)
}

func FuzzTable(f *testing.F)       { formattest.Fuzz(f, "edgelist", layouts, contents) }
func FuzzKONECT(f *testing.F)      { formattest.Fuzz(f, "konect", layouts) }
func FuzzJSONLines(f *testing.F)   { formattest.Fuzz(f, "jsonl", objects) }
func FuzzJSONRecords(f *testing.F) { formattest.Fuzz(f, "records", objects) }
