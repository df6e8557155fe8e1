package format

import (
	"cmp"
	"context"
	"io"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/spill"
)

// ReadLines reads a text file, such as a list of vertices, with the compressions,
// encodings and line endings that [Read] accepts. It returns the lines, trimmed,
// without empty ones and comments. Encoding is as in [Options].
func ReadLines(ctx context.Context, path, encoding string) ([]string, error) {
	return (&Options{Encoding: encoding}).ReadLines(ctx, path)
}

// ReadLines is the function [ReadLines], with the options' encoding and budget.
func (o *Options) ReadLines(ctx context.Context, path string) (list []string, err error) {
	err = o.readAside(ctx, path, func(t *text) {
		for line, ok := t.nextLine(); ok; line, ok = t.nextLine() {
			if !isRemark(line) {
				list = append(list, asUTF8(line))
			}
		}
	})
	return list, err
}

// ReadRows is [ReadLines] for a table, whose separator it detects. An error from
// visit is returned with the file and line.
func ReadRows(ctx context.Context, path, encoding string, visit func(fields []string) error) error {
	return (&Options{Encoding: encoding}).ReadRows(ctx, path, visit)
}

// ReadRows is the function [ReadRows], with the options' encoding and budget.
func (o *Options) ReadRows(ctx context.Context, path string, visit func(fields []string) error) error {
	return o.readAside(ctx, path, func(t *text) {
		t.eachRow(t.loader.chooseSeparator(t), func(fields [][]byte, _ []byte) { t.report(visit(allUTF8(fields))) })
	})
}

// A Row is one of a table of vertices.
type Row struct {
	Line   string   // trimmed; empty in Parquet and JSON lines
	Fields []string // without empty ones at the end
	Header []string // nil if there is none
	ID     int      // the field that the header has the vertex in
}

// ReadVertices reads a list or table of vertices, in any form that a table of edges may have. It finds
// the titles and the header, with the help of known, which says whether a name is that of a vertex.
// An error from visit is returned with the file and line. The warnings tell of guesses.
func (o *Options) ReadVertices(ctx context.Context, path string, known func(name string) bool, visit func(Row) error) (warnings []string, err error) {
	err = o.readAside(ctx, path, func(t *text) {
		table := &roster{text: t, known: func(name []byte) bool { return known(asUTF8(name)) }}
		defer table.open()()
		table.chooseID(table.known, "")
		table.each(func(fields [][]byte, line []byte) {
			t.report(visit(Row{Line: asUTF8(line), Fields: allUTF8(fields), Header: table.header, ID: table.id}))
		})
		warnings = t.loader.findings.Warnings
	})
	return warnings, err
}

func (t *text) report(err error) {
	if err != nil {
		t.fail("%v", err)
	}
}

func allUTF8(fields [][]byte) []string {
	row := make([]string, len(fields))
	for i, field := range fields {
		row[i] = asUTF8(field)
	}
	return row
}

// readAside reads a file that is not the graph.
func (o *Options) readAside(ctx context.Context, path string, read func(*text)) (err error) {
	defer fault.Catch(&err)
	l := o.asideLoader(ctx)
	defer l.account.Close()
	l.withFile(path, func(r io.Reader) {
		t := l.openText(r, path, &l.progress)
		defer t.close()
		read(t)
	})
	return nil
}

// asideLoader returns a loader for a file that is not the graph. Its account must be closed.
func (o *Options) asideLoader(ctx context.Context) *loader {
	budget := cmp.Or(o.Budget, spill.Default())
	return &loader{ctx: ctx, Options: Options{Encoding: o.Encoding, Options: graph.Options{Budget: budget}}, account: budget.NewAccount()}
}

// isRemark is stricter than isComment, since a line may start with a #hashtag.
func isRemark(line []byte) bool {
	mark, _ := cutWord(line)
	return len(mark) == 0 || string(mark) == "#"
}
