package lake_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

type plainEdge struct {
	Source int64 `parquet:"src"`
	Target int64 `parquet:"dst"`
}

func TestPartitionsAndLogs(t *testing.T) {
	type half struct {
		Target int64   `parquet:"dst"`
		Weight float64 `parquet:"weight"`
	}
	first, second := formattest.Parquet(t, plainEdge{1, 2}), formattest.Parquet(t, plainEdge{2, 3})
	const (
		log0 = "_delta_log/00000000000000000000.json"
		log1 = "_delta_log/00000000000000000001.json"
		log2 = "_delta_log/00000000000000000002.json"
	)
	for _, c := range []struct {
		files map[string]string
		want  string
	}{
		{map[string]string{"src=1/a": formattest.Parquet(t, half{2, 1.5}),
			"src=2/a": formattest.Parquet(t, half{3, 4})}, formattest.Numbered},
		{map[string]string{"src=a%20b/x.csv": "dst\nc\n", "src=__HIVE_DEFAULT_PARTITION__/x.csv": "dst\nd\n"},
			"a b>c:1 d"},
		{map[string]string{"src=1/x.json": `{"dst": 2}`, "src=2/x.json": `{"dst": 3}`}, formattest.Unweighted},
		{map[string]string{"hour=7/a": first, "hour=8/a": second}, formattest.Unweighted},
		{map[string]string{"weight=1.5/a.csv": "src,dst\n1,2\n", "weight=4/a.csv": "src,dst\n2,3\n"},
			formattest.Numbered},
		{map[string]string{"src=1/a.csv": "2,5\n"}, "needs a header"},
		{map[string]string{
			"a b": first, "b": second, "c": second,
			log0: `{"add":{"path":"b"}}`, log1: `{"add":{"path":"a%20b"}}` + "\n" + `{"remove":{"path":"b"}}`,
		}, "1>2:1"},
		{map[string]string{"x/a": formattest.Parquet(t, half{2, 5}), log0: `{"add":{"path":"x/a",` +
			`"partitionValues":{"src":"1"}}}`}, "1>2:5"},
		{map[string]string{"a": first, log0: `{"add":{"path":"a"}}`, log2: "{}"}, "Delta Lake table without version 1"},
		{map[string]string{"a": first, log0: `{"add":{"path":"a","deletionVector":{"cardinality":1}}}`},
			"Delta Lake table with deletion vectors"},
		{map[string]string{"a": first, log0: `{"add":{"path":"../a"}}`}, "Delta Lake table with files elsewhere"},
		{map[string]string{"data/a": first, "metadata/v1.metadata.json": "{}"}, "Apache Iceberg"},
		{map[string]string{"a": first, ".hoodie/hoodie.properties": ""}, "Apache Hudi"},
	} {
		g, err := format.Read(t.Context(), formattest.Folder(t, c.files), format.Options{})
		if err != nil {
			testkit.Fails(t, err, c.want)
		} else if got := formattest.Sketch(testkit.Closing[*graph.Graph](t)(g, nil)); got != c.want {
			t.Errorf("%q: got %q, want %q", slices.Sorted(maps.Keys(c.files)), got, c.want)
		}
	}
}
