package table_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/scalar"
	"github.com/pregel-go/pregel/graph/format/internal/table"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/spill"
)

func open(t *testing.T, content string) *text.File {
	t.Helper()
	file := text.OpenStream(t.Context(), strings.NewReader(content), "in", text.Config{Budget: spill.Default()})
	t.Cleanup(file.Close)
	return file
}

// rowsOf returns the given fields of each row, after the row's number.
func rowsOf(source *table.Table, fields ...int) (all string) {
	for rows := source.Rows(); rows.NextFilled(); {
		all += fmt.Sprint(rows.At.Number)
		for _, i := range fields {
			all += " " + string(rows.Fields[i])
		}
		all += ";"
	}
	return all
}

type person struct {
	Name string `parquet:"name"`
	Age  int64  `parquet:"age"`
}

const ann, bob = `{"name": "Ann", "age": 30}`, `{"age": 4, "name": "Bob"}`

func TestEveryFormatGivesTheSameRows(t *testing.T) {
	const want = "1 Ann 30;2 Bob 4;"
	if got := rowsOf(table.Delimited(open(t, "\"Ann\";30\nBob; 4\n# c\n;\n"), ';'), 0, 1); got != want {
		t.Errorf("delimited text: got %q", got)
	}
	stored := formattest.Parquet(t, person{"Ann", 30}, person{"Bob", 4})
	for name, read := range map[string]func([]roles.Column) *table.Table{
		"JSON lines": func(f []roles.Column) *table.Table { return table.JSONLines(open(t, ann+"\n"+bob), f) },
		"JSON array": func(f []roles.Column) *table.Table { return table.JSONArray(open(t, "["+ann+","+bob+"]"), f) },
		"Parquet":    func(f []roles.Column) *table.Table { return table.Parquet(open(t, stored), f) },
	} {
		whole := read(nil)
		whole.SelectAll()
		if got := rowsOf(whole, 0, 1); got != want || !slices.Equal(whole.Header(), []string{"name", "age"}) {
			t.Errorf("%s: got %q under %q", name, got, whole.Header())
		}

		part := read([]roles.Column{{Name: "year", Cells: [][]byte{[]byte("2024")}, Folder: true}})
		if all := part.Columns(); len(all) != 3 || all[1].Kind != scalar.Whole {
			t.Fatalf("%s: the columns are %v", name, all)
		}
		keys := part.Select([]int{1, -1, 2}, []int{0})
		if got := rowsOf(part, 0, keys[0], keys[2]); got != "1 Ann 30 2024;2 Bob 4 2024;" || keys[1] != -1 {
			t.Errorf("%s: got %q with the keys %v", name, got, keys)
		}
	}
}

func TestTheHeaderOfJSONGrows(t *testing.T) {
	source := table.JSONLines(open(t, strings.Repeat(ann+"\n", 20_000)+`{"late": 1}`), nil)
	source.SelectAll()
	var last []string
	for rows := source.Rows(); rows.Next(); {
		last = table.AsStrings(rows.Fields)
	}
	if !slices.Equal(last, []string{"", "", "1"}) || !slices.Equal(source.Header(), []string{"name", "age", "late"}) {
		t.Errorf("the last row is %q, under %q", last, source.Header())
	}
}

func TestSeparators(t *testing.T) {
	for content, want := range map[string][2]byte{
		"a,b\nc,d\n":         {',', ','},
		"sep=|\na,b|c\n":     {'|', '|'},
		"1 2 0,5\n2 3 1,5\n": {text.Blanks, ','},
		"New York\nOslo\n":   {text.Blanks, text.NoSeparator},
	} {
		file := open(t, content)
		never := func([]table.SampleRow) bool { return false }
		if got := [2]byte{table.ChooseSeparator(file), table.ChooseListSeparator(file, never)}; got != want {
			t.Errorf("%q: got %q, want %q", content, got, want)
		}
	}
}
