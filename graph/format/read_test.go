package format_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"golang.org/x/text/encoding/unicode"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// sketch lists a graph's edges in name order, as "from>to:weight" or "from-to:weight",
// and then its isolated vertices.
func sketch(g *graph.Graph) string {
	var parts, isolated []string
	for v := range g.All() {
		if g.Degree(v, graph.Both) == 0 {
			isolated = append(isolated, g.Name(v))
		}
		for u := range g.All() {
			for to, weight := range g.EdgesOf(v, graph.Out) {
				if to == u && g.Directed() {
					parts = append(parts, fmt.Sprint(g.Name(v), ">", g.Name(u), ":", weight))
				} else if to == u && g.Ordinal(v) <= g.Ordinal(u) {
					parts = append(parts, fmt.Sprint(g.Name(v), "-", g.Name(u), ":", weight))
				}
			}
		}
	}
	return strings.Join(append(parts, isolated...), " ")
}

func decode(t *testing.T, text string, o format.Options) (*graph.Graph, error) {
	t.Helper()
	return format.Decode(t.Context(), strings.NewReader(text), "in", o)
}

const (
	numbered   = "1>2:1.5 2>3:4"
	labelled   = "Oslo>São Paulo:1.5 São Paulo>Zürich:4"
	unweighted = "1>2:1 2>3:1"
)

// A sample is a file, and its graph. Remark is part of what must be said, and warning of what must be said as one.
type sample struct {
	text, want, remark, warning string
	options                     format.Options
}

// readable is files as people have them.
var readable = map[string]sample{
	"blanks and comments":   {text: "# c\n\n  1   2\t1.5  # why\n% c\n// c\n2 3 4", want: numbered},
	"aligned by tabs":       {text: "1\t\t2\t\t1.5\n2\t\t3\t\t4\n", want: numbered},
	"tabs and spaces":       {text: "1\t2\t1.5\n2 3 4\n", want: numbered},
	"some weights missing":  {text: "1 2\n2 3 4\n", want: "1>2:1 2>3:4", warning: "1 edges have no weight"},
	"timestamps":            {text: "1 2 1.5 1600000000\n2 3 4 1600000001\n", want: numbered, remark: "after the third"},
	"names in a comment":    {text: "# src dst time\n1 2 99\n2 3 98\n", want: unweighted},
	"SNAP":                  {text: "# Nodes: 3 Edges: 5\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", want: unweighted, warning: "says 5 edges"},
	"decimal comma, blanks": {text: "1 2 1,5\n2 3 4\n", want: numbered},
	"two rows of headings":  {text: "Ends,,Values\nsource,target,weight\n1,2,1.5\n2,3,4\n", want: numbered, remark: "skipped as a title"},
	"comma and space":       {text: "1, 2, 1.5\n2, 3, 4\n", want: numbered},
	"bars":                  {text: "1|2|15e-1\n2|3|+4\n", want: numbered},
	"Excel": {
		text: "sep=;\nFlights;;\n;;\nVon;Nach;Km\nOslo;\"S\xe3o Paulo\";1,5\nS\xe3o Paulo;Z\xfcrich;4\n;;\n", want: labelled, warning: "Windows-1252",
	},
	"thousands":          {text: "from,to,cost\n1,2,\"1,234.5\"\n2,3,\"4,000\"\n", want: "1>2:1234.5 2>3:4000"},
	"European thousands": {text: "1;2;1.234,5\n2;3;4.000\n", want: "1>2:1234.5 2>3:4000"},
	"chosen mark":        {text: "1\t2\t1,500\n2\t3\t4\n", want: numbered, options: format.Options{Decimal: "comma"}},
	"pandas":             {text: ",source,target,weight\n0,1,2,1.5\n1,2,3,4.0\n", want: numbered},
	"pandas, unnamed":    {text: ",0,1\n0,1,2\n1,2,3\n", want: unweighted},
	"R":                  {text: "\"from\" \"to\" \"weight\"\n\"1\" 1 2 1.5\n\"2\" 2 3 4\n", want: numbered},
	"NetworkX":           {text: "1 2 {'color': 'red', 'weight': 1.5}\n2 3 {'weight': np.float64(4.0)}\n", want: numbered},
	"NetworkX, bare":     {text: "1 2 {}\n2 3 {}\n", want: unweighted},
	"Gephi":              {text: "Source,Target,Type,Id,Label,timeset,Weight\n2,1,Undirected,0,,,1.5\n2,3,Undirected,1,,,4\n", want: "1-2:1.5 2-3:4"},
	"Spark":              {text: "\"a \\\"b\\\"\",c\nc,d\n", want: `a "b">c:1 c>d:1`},
	"any order":          {text: "WEIGHT\tNote\tTarget ID\tSource ID\n1.5\tx\t2\t1\n4\t\t3\t2\n", want: numbered, remark: `from column "Source ID"`},
	"unknown names":      {text: "left right\n1 2\n2 3\n", want: unweighted, remark: "read as a header"},
	"no header":          {text: "left right\n1 2\n", want: "1>2:1 left>right:1", options: format.Options{Header: "no"}},
	"vertices u and v":   {text: "u v\nv w\nw u\n", want: "u>v:1 v>w:1 w>u:1"},
	"a title":            {text: "My little graph\n1 2\n2 3\n", want: unweighted, remark: "skipped as a title"},
	"a line of counts":   {text: "3 2\n1 2 1.5\n2 3 4\n", want: numbered, options: format.Options{Header: "yes"}},
	"joined files":       {text: "source,target\n1,2\n\ufeffsource,target\n2,3\n", want: unweighted},
	"picked by name":     {text: "a,b,c,d\n1.5,2,9,1\n4,3,9,2\n", want: numbered, options: format.Options{Columns: []string{"D", "b", "a"}}},
	"picked by number":   {text: "1 2 likes\n2 3 knows\n", want: unweighted, options: format.Options{Columns: []string{"1", "2"}}},
	"quotes and breaks":  {text: "from,to\n\"a,\"\"b\"\"\",\"c\nd\"\n5'11\",x\n", want: "5'11\">x:1 a,\"b\">c\nd:1"},
	"hashtags":           {text: "from,to\n#go,#rust\n# a comment\nC#,#go\n", want: "#go>#rust:1 C#>#go:1"},
	"spaces in labels":   {text: "Oslo\tSão Paulo\t1.5\nSão Paulo\tZürich\t4\n", want: labelled},
	"Shift JIS":          {text: "\x93\x8c 1\n", want: "東>1:1", options: format.Options{Encoding: "shift_jis"}},
	"ids as written":     {text: "007 7\n7 -1\n18446744073709551616 7\n", want: "007>7:1 18446744073709551616>7:1 7>-1:1", remark: `line 1 has "007"`},
	"greatest id":        {text: "18446744073709551615 0\n", want: "18446744073709551615>0:1"},
	"vertices a, c, p":   {text: "c a 1\na p 2\np c 3\n", want: "a>p:2 c>a:1 p>c:3"},

	"DIMACS sp":          {text: "c hello\np sp 4 2\na 1 2 1.5\nc again\na  2  3  4\n", want: numbered + " 4"},
	"DIMACS edge":        {text: "p col 3 4 9\nn 1 5\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", want: "1-2:1 2-3:1"},
	"DIMACS, bare":       {text: "a 0 2 3\na 2 7 8\n", want: "0>2:3 2>7:8"},
	"treewidth":          {text: "p tw 3 1\n3 1\n", want: "1-3:1 2"},
	"made directed":      {text: "p tw 3 1\n3 1\n", want: "3>1:1 2", options: format.Options{Directed: true}},
	"Matrix Market":      {text: "%%matrixmarket MATRIX coordinate real general\n% c\n3 3 2\n1 2 -.5\n3 3 0\n", want: "1>2:-0.5 3>3:0"},
	"skew":               {text: "%%MatrixMarket matrix coordinate integer skew-symmetric\n2 2 1\n2 1 5\n", want: "1>2:-5 2>1:5"},
	"METIS":              {text: "% c\n4 2\n3\n\n1 4\n3\n\n", want: "1-3:1 3-4:1 2"},
	"METIS, weighted":    {text: "3 2 011 2\n7 7 2 1.5\n7 7 1 1.5 3 4\n% c\n7 7 2 4\n", want: "1-2:1.5 2-3:4"},
	"not METIS":          {text: "3 2\n1 2\n2 3\n3 1\n", want: "1>2:1 2>3:1 3>1:1 3>2:1"},
	"KONECT":             {text: "% sym posweighted\n% 2 3 3\n1 2 1.5 1e9\n2\t3 4 1.5e9\n", want: "1-2:1.5 2-3:4"},
	"KONECT repeats":     {text: "% asym positive\n1 2 7\n2 3 1\n", want: unweighted},
	"KONECT sides":       {text: "% bip unweighted\n% 2 2 1\n1 1\n2 1\n", want: "1-3:1 2-3:1", remark: "2 is added"},
	"PACE track 2":       {text: "SECTION Graph\nNodes 2\nEdges 1\nE 1 2 3\nEND\nSECTION Tree Decomposition\ns td 2 2 2\nb 1 1\n1 2\nEND\nEOF\n", want: "1-2:3"},
	"adjacency":          {text: "# c\n1 2\n2: 3\n4\n", want: unweighted + " 4", options: format.Options{Format: "adjacency"}},
	"adjacency of Gephi": {text: "1;2;\n2;3\n4\n", want: unweighted + " 4", options: format.Options{Format: "adjacency"}},
	"matrix":             {text: "0 1.5 inf\n0 0 4\n0 0 0\n", want: "0>1:1.5 1>2:4", options: format.Options{Format: "matrix"}},
	"labelled matrix":    {text: ",1,2,3\n2,0,0,4\n1,,1.5,0\n3,0,0,0\n", want: numbered, options: format.Options{Format: "matrix"}},
}

func TestReadingFilesAsPeopleHaveThem(t *testing.T) { readAll(t, readable) }

// readAll reads samples as they are, and saved in other ways.
func readAll(t *testing.T, samples map[string]sample) {
	t.Helper()
	for name, c := range samples {
		t.Run(name, func(t *testing.T) {
			for saved, text := range savedAgain(t, c.text, c.options.Encoding == "" && utf8.ValidString(c.text)) {
				g := testkit.Closing[*graph.Graph](t)(decode(t, text, c.options))
				want, d := c.want, format.Describe(g)
				if ending := map[string]string{"CRLF": "\r\n", "CR": "\r"}[saved]; ending != "" {
					want = strings.ReplaceAll(want, "\n", ending)
				}
				remarks, warnings := strings.Join(d.Remarks, "; "), strings.Join(d.Warnings, "; ")
				if got := sketch(g); got != want || !strings.Contains(remarks, c.remark) || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
					t.Fatalf("%s: got %q, want %q\nremarks: %s\nwarnings: %s", saved, got, want, remarks, warnings)
				}
			}
		})
	}
}

func savedAgain(t *testing.T, text string, isUTF8 bool) map[string]string {
	t.Helper()
	all := map[string]string{"as it is": text, "CRLF": strings.ReplaceAll(text, "\n", "\r\n"), "CR": strings.ReplaceAll(text, "\n", "\r")}
	for _, name := range []string{".gz", ".zst", ".xz"} {
		var b bytes.Buffer
		testkit.Check(t, format.Compress(&b, name, func(w io.Writer) error { _, err := io.WriteString(w, text); return err }))
		all[name] = b.String()
	}
	if isUTF8 {
		all["BOM"] = "\ufeff" + text
		all["UTF-16LE"], _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		all["UTF-16BE, no BOM"], _ = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(text)
	}
	return all
}

// unreadable is files, by what their errors must say.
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
	`in:2: weight "12,5" is not a number`:     "p sp 2 1\na 1 2 12,5\n",
	`1 arcs were declared and 2 found`:        "p sp 2 1\na 1 2 1\na 2 1 1\n",
	`in:1: 9999999999 vertices are more`:      "p sp 9999999999 1\n",
	`kind "min" are not supported`:            "p min 2 1\n",
	`in:2: "x 1 2" is not a line of`:          "p edge 2 1\nx 1 2\n",
	`a symmetric matrix must be square`:       "%%MatrixMarket matrix coordinate real symmetric\n2 3 0\n",
	`complex entries`:                         "%%MatrixMarket matrix coordinate complex general\n",
	`form "array"`:                            "%%MatrixMarket matrix array real general\n",
	`99999999999999 entries were declared`:    "%%MatrixMarket matrix coordinate pattern general\n2 2 99999999999999\n1 2\n",
	`6 vertices were declared and 4 found`:    "6 6\n2 3\n1 3\n1 2 4\n3 5\n",
	`kind "dynamic"`:                          "% sym dynamic\n1 2 1\n",
	`3 edges were declared and 1 found`:       "% sym unweighted\n% 3 2 2\n1 2\n",
	`has no END`:                              "SECTION Graph\nNodes 2\nE 1 2 1\n",
	`the directed Steiner problem`:            "SECTION Graph\nNodes 2\nA 1 2 1\nEND\n",
	`save it as CSV`:                          "PK\x03\x04....",
	`binary data`:                             "\x01\x00\x00\x02\x00\x00\x00\x00\x03",
	`Parquet file is damaged`:                 "PAR1\x15\x00\x00",
}

func TestErrorsNameFileLineAndCause(t *testing.T) {
	for want, text := range unreadable {
		_, err := decode(t, text, format.Options{})
		testkit.Fails(t, err, "in:", want)
	}
}

func TestTheFirstErrorOfALargeFileIsReported(t *testing.T) {
	good := strings.Repeat("100000 200000 1\r\n", 60000)
	_, err := decode(t, good+"1 2 first\n"+good+"1 2 second\n"+good, format.Options{Options: graph.Options{Workers: 4}})
	if syntax, ok := errors.AsType[*format.SyntaxError](err); !ok || syntax.Line != 60001 {
		t.Errorf("got %v, want line 60001", err)
	}
}

func TestQuotedLineBreaksSurviveChunking(t *testing.T) {
	var text strings.Builder
	for i := range 40000 {
		fmt.Fprintf(&text, "\"a\n%d\n\",\"b\"\"\n\"\n", i)
	}
	if g := testkit.Closing[*graph.Graph](t)(decode(t, text.String(), format.Options{})); g.Vertices() != 40001 || g.Edges() != 40000 {
		t.Errorf("%d vertices and %d edges", g.Vertices(), g.Edges())
	}
}

type endless byte

func (e endless) Read(b []byte) (int, error) {
	return copy(b, bytes.Repeat([]byte{byte(e)}, len(b))), nil
}

func TestAnEndlessLineIsRefused(t *testing.T) {
	_, err := format.Decode(t.Context(), endless('7'), "in", format.Options{})
	testkit.Fails(t, err, "in:1: the line is longer than the limit")
}

func TestCompressedFilesThatAreCutShort(t *testing.T) {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, testgraph.Path(5000).Text())
	w.Close()
	for _, keep := range []int{5, b.Len() / 2, b.Len() - 1} {
		_, err := decode(t, b.String()[:keep], format.Options{})
		testkit.Fails(t, err, "in: ", "cut short")
	}
}

func TestBzip2(t *testing.T) {
	data, _ := hex.DecodeString(bzipped)
	if got := sketch(testkit.Closing[*graph.Graph](t)(decode(t, string(data), format.Options{}))); got != unweighted {
		t.Errorf("got %q", got)
	}
}

func folder(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		testkit.Check(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	return dir
}

func TestSeveralFiles(t *testing.T) {
	for _, c := range []struct {
		files      map[string]string
		path, want string
	}{
		{map[string]string{"_SUCCESS": "", ".part-0.crc": "\x00", "part-0": "", "part-1": "dst,src\n2,1\n", "part-2": "dst,src\n3,2\n"}, "", unweighted},
		{map[string]string{"xaa": "dst,src\n2,1\n", "xab": "3,2\n"}, "", unweighted},
		{map[string]string{"g.v": "1\n2\n3\n9", "g.e": "1 2\n2 3"}, "g.e", unweighted + " 9"},
		{map[string]string{"g.v": "1\n2\n", "g.e": "2 1\n", "g.properties": "graph.g.directed = false\n"}, "g.v", "1-2:1"},
	} {
		g := testkit.Closing[*graph.Graph](t)(format.Read(t.Context(), filepath.Join(folder(t, c.files), c.path), format.Options{}))
		if got := sketch(g); got != c.want {
			t.Errorf("%v: got %q, want %q", c.files, got, c.want)
		}
	}
	_, err := format.Read(t.Context(), filepath.Join(folder(t, map[string]string{"g.v": "1\n2\n", "g.e": "1 2\n2 3\n"}), "g.e"), format.Options{})
	testkit.Fails(t, err, "g.e:2: vertex 3 is not in", "g.v")
}

func TestParquetOfOtherWriters(t *testing.T) {
	type row struct {
		Index  int64  `parquet:"__index_level_0__"`
		Price  *int64 `parquet:"price,decimal(2:10),optional"`
		Target string `parquet:"dst,dict,zstd"`
		Source int32  `parquet:"src,delta"`
	}
	var b bytes.Buffer
	testkit.Check(t, parquet.Write(&b, []row{{0, new(int64(150)), "2", 1}, {1, nil, "x", -3}}))
	if got := sketch(testkit.Closing[*graph.Graph](t)(decode(t, b.String(), format.Options{}))); got != "-3>x:1 1>2:1.5" {
		t.Errorf("got %q", got)
	}
}

func ExampleDecode() {
	file := strings.NewReader("To;From;Km\nOslo;Bergen;463,5\n")
	g, err := format.Decode(context.Background(), file, "roads.csv", format.Options{})
	if err != nil {
		panic(err)
	}
	defer g.Close()
	fmt.Println(format.Describe(g).Format, "with weights from", format.Describe(g).Weights)
	_, _ = format.Write(context.Background(), os.Stdout, g, "csv")
	// Output:
	// CSV with semicolons with weights from column "Km"
	// source,target,weight
	// Bergen,Oslo,463.5
}

// bzipped is "1 2\n2 3\n" in bzip2, which Go cannot write.
const bzipped = "425a68393141592653593b17f9f000000258000010400038002000221e8d0668152a185dc914e14240ec5fe7c0"
