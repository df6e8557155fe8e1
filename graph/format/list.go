package format

import (
	"context"
	"io"
	"unicode/utf8"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/fault"
	"github.com/pregel-go/pregel/spill"
)

// ReadLines reads a short text file, such as a list of vertices, with the
// compressions, encodings and line endings that [Read] accepts. It returns the
// lines, trimmed, without empty ones and comments. Encoding is as in [Options].
func ReadLines(ctx context.Context, path, encoding string) (list []string, err error) {
	defer fault.Catch(&err)
	budget := spill.Default()
	l := &loader{ctx: ctx, Options: Options{Encoding: encoding, Options: graph.Options{Budget: budget}}, account: budget.NewAccount()}
	defer l.account.Close()
	l.withFile(path, func(r io.Reader) {
		t := l.openText(r, path, &l.progress)
		defer t.close()
		for line, ok := t.nextLine(); ok; line, ok = t.nextLine() {
			if !utf8.Valid(line) {
				line = decodeLegacy(line)
			}
			if mark, _ := cutWord(line); len(line) > 0 && string(mark) != "#" {
				list = append(list, string(line))
			}
		}
	})
	return list, nil
}
