package rows

import (
	"bufio"
	"encoding/json"
)

// newJSON returns a writer of JSON lines, with one object for each row.
func newJSON(out *bufio.Writer, columns []string) Writer {
	var keys [][]byte
	for _, name := range columns {
		keys = append(keys, append(quoteJSON(nil, []byte(name)), ':'))
	}
	return &Lines{out: out, appendRow: func(b []byte, row []Cell) []byte {
		b = append(b, '{')
		for i := range row {
			if i > 0 {
				b = append(b, ',')
			}
			b = appendJSON(append(b, keys[i]...), &row[i])
		}
		return append(b, '}')
	}}
}

func quoteJSON(b, text []byte) []byte {
	quoted, _ := json.Marshal(string(text)) // a string cannot fail
	return append(b, quoted...)
}

// appendJSON appends a cell as JSON. An id becomes a string, as many readers would round a 64-bit number. A missing or
// infinite value becomes null.
func appendJSON(b []byte, c *Cell) []byte {
	switch {
	case c.Null || c.Missing || c.Kind == Float && c.Float-c.Float != 0:
		return append(b, "null"...)
	case c.Kind == List:
		b = append(b, '[')
		for i := range c.List.Cells {
			if i > 0 {
				b = append(b, ',')
			}
			b = appendJSON(b, &c.List.Cells[i])
		}
		return append(b, ']')
	case c.Kind == Number || c.Kind >= Date:
		return append(appendCell(append(b, '"'), c, nil), '"')
	}
	return appendCell(b, c, quoteJSON)
}
