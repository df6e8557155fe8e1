package parquetfile_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func TestTheTypesOfParquet(t *testing.T) {
	type decimals struct {
		Source int64    `parquet:"src,decimal(2:10)"`
		Target *float64 `parquet:"dst,optional"`
		Price  int32    `parquet:"price,decimal(0:5)"`
	}
	type bytewise struct {
		Source []byte `parquet:"src"`
		Target []byte `parquet:"dst"`
	}
	for text, want := range map[string]string{
		formattest.Parquet(t, decimals{100, new(2.0), 70}, decimals{-5, nil, 1},
			decimals{1000, new(1.0), 80}): "1>2:70 10>1:80 -0.05",
		formattest.Parquet(t, bytewise{[]byte("\xe9"), []byte("é")},
			bytewise{[]byte(`\xe9`), []byte("a")}): `\x5c786539>a:1 \xe9>é:1`,
	} {
		if got := formattest.Sketch(testkit.Closing[*graph.Graph](t)(formattest.Decode(t, text,
			format.Options{}))); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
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
	if got := formattest.Sketch(testkit.Closing[*graph.Graph](t)(formattest.Decode(t, b.String(),
		format.Options{}))); got != "-3>x:1 1>2:1.5" {
		t.Errorf("got %q", got)
	}
}

func TestADamagedFileIsRefused(t *testing.T) {
	formattest.Refuses(t, map[string]string{"Parquet file is damaged": "PAR1\x15\x00\x00"})
}

func FuzzParquet(f *testing.F) {
	var file strings.Builder
	_, err := format.Write(f.Context(), &file, testgraph.Random(3, 20).Build(f), "parquet")
	testkit.Check(f, err)
	samples := map[string]formattest.Sample{"random": {Text: file.String()}}
	formattest.Fuzz(f, "parquet", slices.Repeat([]map[string]formattest.Sample{samples}, 50)...)
}
