package format

import (
	"cmp"
	"context"
	"io"
	"unicode/utf8"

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
		split := splitter{separator: t.loader.chooseSeparator(t)}
		t.quoteAware(split.separator)
		for t.more() {
			fields, line := split.row(&t.lines)
			if isRemark(line) {
				continue
			}
			row := make([]string, len(fields))
			for i, field := range fields {
				row[i] = asUTF8(field)
			}
			if err := visit(row); err != nil {
				t.fail("%v", err)
			}
		}
	})
}

// readAside reads a file that is not the graph.
func (o *Options) readAside(ctx context.Context, path string, read func(*text)) (err error) {
	defer fault.Catch(&err)
	budget := cmp.Or(o.Budget, spill.Default())
	l := &loader{ctx: ctx, Options: Options{Encoding: o.Encoding, Options: graph.Options{Budget: budget}}, account: budget.NewAccount()}
	defer l.account.Close()
	l.withFile(path, func(r io.Reader) {
		t := l.openText(r, path, &l.progress)
		defer t.close()
		read(t)
	})
	return nil
}

// isRemark is stricter than isComment, since a line may start with a #hashtag.
func isRemark(line []byte) bool {
	mark, _ := cutWord(line)
	return len(mark) == 0 || string(mark) == "#"
}

func asUTF8(text []byte) string {
	if !utf8.Valid(text) {
		text = decodeLegacy(text)
	}
	return string(text)
}
