// Package rows writes tables in the forms that other tools open.
package rows

import (
	"bufio"
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Writer writes a table. The cells of every row must have the same kinds as the cells of the first row.
type Writer interface {
	Write(row []Cell) error
	// Close finishes the table, but does not flush or close what it is written to.
	Close() error
}

// Typed is a Writer whose file declares the types of its columns, even if it has no rows.
type Typed interface {
	// OnClose makes Close call example with the first row that was written, or with nil if no row was written. In the
	// second case, the row that example returns gives the types of the columns.
	OnClose(example func(first []Cell) []Cell)
}

// Lossy is a Writer whose format may not hold everything.
type Lossy interface {
	// Losses returns a sentence for each thing that was lost.
	Losses() []string
}

// ExactCSV is a further format that [New] takes. It is CSV without the guard against formulas, and with an empty field
// for whatever is missing.
const ExactCSV = "exact-csv"

// Formats lists the names that New takes, the default first.
var Formats = []string{"tsv", "csv", "jsonl", "parquet", "graphalytics"}

// New returns a writer for one of [Formats].
func New(format string, out *bufio.Writer, columns []string) Writer {
	switch format {
	case "csv":
		quote := func(b, text []byte) []byte { return AppendQuoted(b, Neutralize(text), ",") }
		return Delimited(out, ',', columns, quote)
	case ExactCSV:
		return newExactCSV(out, columns)
	case "jsonl":
		return newJSON(out, columns)
	case "parquet":
		return &parquetWriter{out: out, columns: columns}
	case "graphalytics":
		return &Lines{out: out, appendRow: appendGraphalytics}
	}
	return Delimited(out, '\t', nil, appendEscaped)
}

// Lines is the Writer of every format that has one line for each row. Its rows can also be formatted on several
// goroutines, by [Lines.Append].
type Lines struct {
	out       *bufio.Writer
	line      []byte
	appendRow func(b []byte, row []Cell) []byte
}

// Append appends the line of a row to b. It may be called concurrently.
func (w *Lines) Append(b []byte, row []Cell) []byte { return append(w.appendRow(b, row), '\n') }

// WriteLines writes lines that [Lines.Append] has made.
func (w *Lines) WriteLines(lines []byte) error {
	_, err := w.out.Write(lines)
	return err
}

// Write implements Writer.
func (w *Lines) Write(row []Cell) error {
	w.line = w.Append(w.line[:0], row)
	return w.WriteLines(w.line)
}

// Close implements Writer.
func (w *Lines) Close() error { return nil }

// Delimited returns a writer of separated fields, under a header if there is one.
func Delimited(out *bufio.Writer, separator byte, header []string, appendText func(b, text []byte) []byte) Writer {
	return withHeader(out, header, func(b []byte, row []Cell) []byte {
		for i := range row {
			if i > 0 {
				b = append(b, separator)
			}
			b = appendCell(b, &row[i], appendText)
		}
		return b
	})
}

func newExactCSV(out *bufio.Writer, header []string) Writer {
	quote := func(b, text []byte) []byte { return AppendQuoted(b, text, ",") }
	return withHeader(out, header, func(b []byte, row []Cell) []byte {
		start := len(b)
		for i := range row {
			if i > 0 {
				b = append(b, ',')
			}
			if !row[i].Missing {
				b = appendCell(b, &row[i], quote)
			}
		}
		if len(b) == start {
			return quote(b, nil) // readers pass over an empty line
		}
		return b
	})
}

// withHeader returns a writer of lines, which has written the header as a row if there is one.
func withHeader(out *bufio.Writer, header []string, appendRow func(b []byte, row []Cell) []byte) Writer {
	w := &Lines{out: out, appendRow: appendRow}
	var names []Cell
	for _, name := range header {
		names = append(names, Cell{Kind: Text, Text: []byte(name)})
	}
	if names != nil {
		_ = w.Write(names) // a bufio.Writer keeps its first error
	}
	return w
}

// appendGraphalytics appends an id and its value.
func appendGraphalytics(b []byte, row []Cell) []byte {
	for i, c := range row[:min(len(row), 2)] {
		if i > 0 {
			b = append(b, ' ')
		}
		switch {
		case c.Kind == Int && c.Missing:
			b = strconv.AppendInt(b, math.MaxInt64, 10)
		case c.Kind == Float && !math.IsInf(c.Float, 0):
			b = strconv.AppendFloat(b, c.Float, 'e', 15, 64)
		default:
			b = appendCell(b, &c, func(b, text []byte) []byte {
				return AppendQuoted(b, appendEscaped(nil, text), " ")
			})
		}
	}
	return b
}

// appendEscaped keeps a label on one line and in one field, by writing \t, \n and \r. A backslash is doubled only where
// it would otherwise be read as the start of such an escape.
func appendEscaped(b, text []byte) []byte {
	if !slices.ContainsFunc(text, func(c byte) bool { return c < ' ' || c == '\\' }) {
		return append(b, text...)
	}
	for i, c := range text {
		switch escape := strings.IndexByte("\t\n\r", c); {
		case escape >= 0:
			b = append(b, '\\', "tnr"[escape])
		case c == '\\' && i+1 < len(text) && strings.IndexByte("tnr\\\t\n\r", text[i+1]) >= 0:
			b = append(b, c, c)
		default:
			b = append(b, c)
		}
	}
	return b
}

// AppendQuoted appends text as RFC 4180 does, in quotes if it holds one of the
// separators or anything else that a reader might take for more than text.
func AppendQuoted(b, text []byte, separators string) []byte {
	plain := len(text) > 0 && !strings.ContainsAny(string(text), separators+"\"\t\n\r;|") &&
		strings.TrimSpace(string(text)) == string(text) && strings.IndexByte("#%/{\xef", text[0]) < 0
	if plain {
		return append(b, text...)
	}
	return append(append(append(b, '"'), strings.ReplaceAll(string(text), `"`, `""`)...), '"')
}

// Neutralize puts an apostrophe before text that a spreadsheet would run as a formula.
func Neutralize(text []byte) []byte {
	start := bytes.TrimLeft(text, " ")
	if len(start) == 0 || !bytes.ContainsAny(start[:1], "=+-@\t\r\n") {
		return text
	}
	if _, err := strconv.ParseFloat(string(start), 64); err == nil && !bytes.ContainsAny(start, "iInNxX") {
		return text
	}
	return append([]byte{'\''}, text...)
}

// Discard is a Writer that drops the rows.
type Discard struct{}

// Write implements Writer.
func (Discard) Write([]Cell) error { return nil }

// Close implements Writer.
func (Discard) Close() error { return nil }
