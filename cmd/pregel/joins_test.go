package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// words splits a command line at the blanks that are outside single quotes.
func words(line string) (all []string) {
	for i, part := range strings.Split(line, "'") {
		if i%2 == 1 {
			all = append(all, part)
		} else {
			all = append(all, strings.Fields(part)...)
		}
	}
	return all
}

// A sample is a command line, with its rows and a part of what it says on standard error or in its error.
// Blanks stand for the tabs between cells, and semicolons for the ends of rows.
type sample struct{ args, rows, says string }

func (s sample) check(t *testing.T) {
	t.Helper()
	output, log, err := transcript(t, words(s.args)...)
	rows := strings.NewReplacer("\t", " ", "\n", "; ").Replace(strings.TrimSuffix(output, "\n"))
	said := fmt.Sprint(log, err)
	if rows != s.rows || !strings.Contains(said, s.says) || err != nil && s.rows != "" {
		t.Errorf("%s:\n got %q and %s\nwant %q and %s", s.args, rows, said, s.rows, s.says)
	}
}

const (
	firstTwoJoined = "a a; b a; c c"
	lastTwoJoined  = "a a; b b; c b"
	threeJoined    = "1 1; 2 1; 3 1"
	annsUUID       = "996ad860-2a9a-504f-8861-aeafd0b2ae29"
	bosUUID        = "59e06cf8-f390-5093-af2e-3685be593a25"
)

var tablesThatMustFit = []sample{
	{"leiden leiden-reciprocal.csv --verify", "a a; b a; c c; d c", "modularity 0.4107"},
	{"wcc repeats.csv", "bike bike; bolt bike; wheel bike", "warning: repeats.csv: 1 repeated edge has another weight"},
	{
		"wcc routes.csv --vertices routes-vertices.csv --with city", "AAA AAA Aton; BBB AAA Beton; CCC AAA Ceton",
		`"code"`,
	},
	{"wcc routes.csv --vertices ages.csv", "1 1; 2 2; 3 3; AAA AAA; BBB AAA; CCC AAA", "only 0 of the first 3 ids"},
	{"wcc routes.csv --vertices routes-vertices.csv --vertex-id iata", "", `there is no column "iata"`},
	{"wcc handles.csv --vertices handles-result.csv", "@ann @ann; @bo @ann; @cy @ann", "without the apostrophes"},
	{
		"wcc uuid.parquet --vertices uuid-vertices.csv --with name",
		bosUUID + " " + bosUUID + " Bo; " + annsUUID + " " + bosUUID + " Ann", "",
	},
	{"wcc chain.csv --vertices range-index.parquet", threeJoined, ""},
	{"wcc chain.csv --vertices two-row-header.csv", threeJoined, ""},
	{
		"wcc chain.csv --vertices two-row-header.csv --vertices ages.csv --with name,age",
		"1 1 Ann 30; 2 1 Bo 15; 3 1 Cy 44", "",
	},
	{"wcc knows.csv --vertices knows-vertices.csv", "1 1; 2 1", ""},
	{"wcc tree.csv", threeJoined, `from column "id" to column "parent"`},
	{"wcc splink.csv --where 'match_probability > 0.9'", "1 1; 2 1; 3 3", `"unique_id_l" to column "unique_id_r"`},
	{"wcc spaces-quoted-comma.csv", "ann ann; bo ann; cy ann", ""},
	{
		"sssp work-from.csv --source 1 --targets 20", "1 0 1; 20 2010 1",
		"looks like years; leave it out with --weight none",
	},
	{"wcc delta-checkpointed", "1 1; 2 1; 3 1; 4 4; 5 4", "2 parts"},
	{"bfs chain.csv --vertices ages.csv --where-vertex 'age > 18' --source 2", "", "'age > 18' has removed it"},
}

var filteredColumns = []sample{
	{"wcc float32.parquet --where 'p >= 0.9'", "1 1; 2 2; 3 2; 4 2", ""},
	{
		"wcc decimal.parquet --where 'acct == 9007199254740993'",
		"1 1; 2 2; 9007199254740992 9007199254740992; 9007199254740993 1", " 1 edge,",
	},
	{"wcc nfd-value.csv --normalize --where 'type == \"pr\u00eat\"'", firstTwoJoined, ""},
	{`wcc zoned.csv --where 'at >= "2024-03-01"'`, lastTwoJoined, ""},
	{`wcc slash-dates.csv --where 'day >= "2024-03-01"'`, lastTwoJoined, ""},
	{`wcc filters.csv --where '(date ?? "2024-01-01") == "2024-01-01"'`, "1 1; 2 1; 3 3; 4 3; 5 5", ""},
	{`wcc filters.csv --where 'date in ["2024-01-01"]'`, "1 1; 2 1; 3 3; 4 4; 5 5", ""},
	{"wcc filters.csv --where 'big * big > 0'", "1 1; 2 1; 3 1; 4 1; 5 1", ""},
	{"wcc osmnx.graphml --where 'length < 500'", "11 11; 12 11; 13 13", ""},
	{"wcc boolean-01.graphml --where 'stairs == false'", firstTwoJoined, ""},
	{"wcc boolean-spaces.graphml --where open", firstTwoJoined, ""},
	{"wcc inf.gml --where 'limit > 3'", "1 1; 2 1; 3 3", ""},
	{`wcc kinds.gexf --where 'kind == "rail"'`, firstTwoJoined, " 1 edge,"},
}

var cornersOfFormats = []sample{
	{"wcc nan.json", "a a; b a", ""},
	{"wcc yed.graphml --names label", "Pump Pump; Tank Pump", ""},
	{"maxflow adjacency.json --source a --sink c", "a b 2; b c 2", "flow 2"},
	{"sssp graphson.json --source 1", "1 0 1; 2 4 1; 3 Infinity -", ""},
	{"sssp graphson-typed.json --source 1", "1 0 1; 2 4 1; 3 10 2", ""},
	{"sssp strict.dot --source a", "a 0 a; b 7 a", ""},
	{"wcc reopened.dot", "a a; b a; c a; x a", " 3 edges"},
	{"wcc node-defaults.dot --with kind", "a a x; b a y", ""},
	{"sssp dynamic-weight.gexf --source a", "a 0 a; b 7 a", "changes over time"},
	{"sssp relations.net --source A", "A 0 A; B 4 A; C 9 B", ""},
	{"wcc igraph.lgl", "", "this is LGL"},
	{"bfs igraph-names.graphml --source ann", "", "--names name"},
	{"sssp label-weights.dot --source a", "a 0 a; b 834 a; c 991 b", `weights from attribute "label"; ids are text`},
}

func TestTablesThatMustFitEachOther(t *testing.T) {
	t.Chdir("testdata/joins")
	for _, samples := range [][]sample{tablesThatMustFit, filteredColumns, cornersOfFormats} {
		for _, s := range samples {
			s.args = "run " + s.args
			s.check(t)
		}
	}
	ranks := answer(t, words("pagerank seeds-graph.csv --personalize @seeds.csv --tolerance 1e-12")...)
	if got := fmt.Sprintf("%s %.6f", ranks[3][0], number(t, ranks[3][1])); got != "d 0.013636" {
		t.Errorf("with weighted seeds, the last rank is %s", got)
	}
	store := filepath.Join(t.TempDir(), "store")
	sample{"import osmnx.graphml '" + store + "'", "", "2 edges"}.check(t)
	sample{"run sssp '" + store + "' --source 11 --weight travel_time", "11 0 11; 12 9 11; 13 53 12", ""}.check(t)
}

func TestFormatsThatAreNotReadAreRefusedByName(t *testing.T) {
	for format, text := range map[string]string{
		"TGF": "1 ann\n2 bo\n#\n1 2 knows\n",
		"GDF": "nodedef>name VARCHAR\nann\nbo\nedgedef>node1 VARCHAR,node2 VARCHAR\nann,bo\n",
		"SIF": "ann\tpp\tbo\nbo\tpp\tcy\n",
		"VNA": "*node data\nID\nann\nbo\n*tie data\nfrom to\nann bo\n",
	} {
		_, err := pregel(t, "run", "wcc", testkit.File(t, "graph."+strings.ToLower(format), text))
		testkit.Fails(t, err, "this is ", " "+format+", ", "which cannot be read")
	}
}
