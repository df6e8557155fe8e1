// Package formattest holds what the tests of graph/format and of the packages below it share: graphs as short text,
// tables of sample files, and the body of the fuzz targets.
package formattest

import (
	"bytes"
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
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// Sketch lists a graph's edges in name order, as "from>to:weight" or "from-to:weight",
// and then its isolated vertices.
func Sketch(g *graph.Graph) string {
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

// Decode reads a graph from text, which errors call "in".
func Decode(t *testing.T, text string, o format.Options) (*graph.Graph, error) {
	t.Helper()
	return format.Decode(t.Context(), strings.NewReader(text), "in", o)
}

// These are the sketches of the graphs that many samples hold.
const (
	Numbered   = "1>2:1.5 2>3:4"
	Labelled   = "Oslo>São Paulo:1.5 São Paulo>Zürich:4"
	Unweighted = "1>2:1 2>3:1"
)

// A Sample is a file, and what reading it must give.
type Sample struct {
	Text    string
	Options format.Options
	Want    string // the sketch of the graph
	Remark  string // a part of the remarks
	Warning string // a part of the warnings, or "" if there must be none
}

// ReadAll checks each sample as it is, and in every form of [SavedAgain].
func ReadAll(t *testing.T, samples map[string]Sample) {
	t.Helper()
	for name, c := range samples {
		t.Run(name, func(t *testing.T) {
			for saved, text := range SavedAgain(t, c.Text, c.Options.Encoding == "" && utf8.ValidString(c.Text)) {
				g := testkit.Closing[*graph.Graph](t)(Decode(t, text, c.Options))
				want := c.Want
				d := format.Describe(g)
				if ending := map[string]string{"CRLF": "\r\n", "CR": "\r"}[saved]; ending != "" {
					want = strings.ReplaceAll(want, "\n", ending)
				}
				remarks, warnings := strings.Join(d.Remarks, "; "), strings.Join(d.Warnings, "; ")
				warned := strings.Contains(warnings, c.Warning) && (c.Warning != "" || warnings == "")
				if got := Sketch(g); got != want || !strings.Contains(remarks, c.Remark) || !warned {
					t.Fatalf("%s: got %q, want %q\nremarks: %s\nwarnings: %s", saved, got, want, remarks, warnings)
				}
			}
		})
	}
}

// SavedAgain returns text with other line endings, compressed, and, if it is UTF-8, in other encodings.
func SavedAgain(t *testing.T, text string, isUTF8 bool) map[string]string {
	t.Helper()
	all := map[string]string{
		"as it is": text, "CRLF": strings.ReplaceAll(text, "\n", "\r\n"), "CR": strings.ReplaceAll(text, "\n", "\r"),
	}
	for _, name := range []string{".gz", ".zst", ".xz"} {
		var b bytes.Buffer
		testkit.Check(t, format.Compress(&b, name, func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return err
		}))
		all[name] = b.String()
	}
	if isUTF8 {
		all["BOM"] = "\ufeff" + text
		all["UTF-16LE"], _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		all["UTF-16BE, no BOM"], _ = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(text)
	}
	return all
}

// Refuses checks that each text fails to be read, with an error that holds its key.
func Refuses(t *testing.T, texts map[string]string) {
	t.Helper()
	for want, text := range texts {
		_, err := Decode(t, text, format.Options{})
		testkit.Fails(t, err, "in:", want)
	}
}

// RefusesCutShort checks that a document, whose format says where it ends, never gives a part of a graph.
func RefusesCutShort(t *testing.T, s Sample) {
	t.Helper()
	text := strings.TrimSpace(s.Text)
	for keep := len(text) / 2; keep < len(text); keep++ {
		if _, err := Decode(t, text[:keep], format.Options{}); err == nil {
			t.Fatalf("%q was read as a graph", text[:keep])
		}
	}
}

// Folder returns a temporary directory that holds some files, given by their paths within it.
func Folder(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		testkit.Check(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	return dir
}

// Parquet returns a Parquet file of some rows.
func Parquet[T any](t *testing.T, rows ...T) string {
	t.Helper()
	var b bytes.Buffer
	testkit.Check(t, parquet.Write(&b, rows))
	return b.String()
}
