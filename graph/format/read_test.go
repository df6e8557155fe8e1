package format_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func TestTheFirstErrorOfALargeFileIsReported(t *testing.T) {
	good := strings.Repeat("100000 200000 1\r\n", 60000)
	_, err := formattest.Decode(t, good+"1 2 first\n"+good+"1 2 second\n"+good,
		format.Options{Options: graph.Options{Workers: 4}})
	if syntax, ok := errors.AsType[*format.SyntaxError](err); !ok || syntax.Line != 60001 {
		t.Errorf("got %v, want line 60001", err)
	}
}

func TestSeveralFiles(t *testing.T) {
	for _, c := range []struct {
		files      map[string]string
		path, want string
	}{
		{map[string]string{"_SUCCESS": "", ".part-0.crc": "\x00", "part-0": "", "part-1": "dst,src\n2,1\n",
			"part-2": "dst,src\n3,2\n"}, "", formattest.Unweighted},
		{map[string]string{"xaa": "dst,src\n2,1\n", "xab": "3,2\n"}, "", formattest.Unweighted},
		{map[string]string{"g.v": "1\n2\n3\n9", "g.e": "1 2\n2 3"}, "g.e", formattest.Unweighted + " 9"},
		{map[string]string{"g.v": "1\n2\n", "g.e": "2 1\n", "g.properties": "graph.g.directed = false\n"}, "g.v",
			"1-2:1"},
	} {
		g := testkit.Closing[*graph.Graph](t)(format.Read(t.Context(),
			filepath.Join(formattest.Folder(t, c.files), c.path), format.Options{}))
		if got := formattest.Sketch(g); got != c.want {
			t.Errorf("%v: got %q, want %q", c.files, got, c.want)
		}
	}
	_, err := format.Read(t.Context(),
		filepath.Join(formattest.Folder(t, map[string]string{"g.v": "1\n2\n", "g.e": "1 2\n2 3\n"}), "g.e"),
		format.Options{})
	testkit.Fails(t, err, "g.e:2: vertex 3 is not in", "g.v")
}

func TestForeignFilesAreNamed(t *testing.T) {
	formattest.Refuses(t, map[string]string{
		"save it as CSV":           "PK\x03\x04....",
		"binary data":              "\x01\x00\x00\x02\x00\x00\x00\x00\x03",
		"neither GraphML nor GEXF": `<?xml version="1.0"?><svg/>`,
		"GUESS's GDF":              "nodedef>name VARCHAR\na\n",
	})
}

func TestOptionsThatAFormatCannotUseAreRefused(t *testing.T) {
	for want, o := range map[string]format.Options{
		"only for a table":                 {Header: "yes"},
		"only among columns or attributes": {Weight: "km"},
		"only among the attributes":        {Names: "label"},
		"cannot be made bipartite":         {Bipartite: true},
		"this is not Parquet":              {Format: "parquet"},
		`"vertices" is not a format`:       {Format: "vertices"},
	} {
		_, err := formattest.Decode(t, "p sp 2 1\na 1 2 3\n", o)
		testkit.Fails(t, err, want)
	}
}

func TestEveryWayOfReadingGivesASyntaxError(t *testing.T) {
	path := testkit.File(t, "in", "id,name\n1,a\n")
	refuse := errors.New("unwanted")
	_, ofVertices := new(format.Options).ReadVertices(t.Context(), path, func(string) bool {
		return false
	}, func(format.Row) error { return refuse })
	ofRows := format.ReadRows(t.Context(), path, "", func([]string) error { return refuse })
	_, ofStream := formattest.Decode(t, strings.Repeat("1,2.0\n", 2000)+"2,x\n", format.Options{})
	for line, err := range map[int64]error{2: ofVertices, 1: ofRows, 2001: ofStream} {
		if syntax, ok := errors.AsType[*format.SyntaxError](err); !ok || syntax.Line != line {
			t.Errorf("got %v, want a SyntaxError in line %d", err, line)
		}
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
