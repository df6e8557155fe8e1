package rows

import (
	"bufio"
	"encoding/json"
	"strings"
)

// newJSON returns a writer of JSON lines, with one object for each row.
func newJSON(out *bufio.Writer, columns []string) Writer {
	var keys [][]byte
	for _, name := range columns {
		keys = append(keys, append(quoteJSON(nil, name), ':'))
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

// plainInJSON marks the bytes that package json writes as they are.
var plainInJSON = func() (plain [256]bool) {
	for c := ' '; c <= '~'; c++ {
		plain[c] = !strings.ContainsRune(`"\<>&`, c)
	}
	return plain
}()

func quoteJSON[T string | []byte](b []byte, text T) []byte {
	for i := range len(text) {
		if !plainInJSON[text[i]] {
			quoted, _ := json.Marshal(string(text)) // a string cannot fail
			return append(b, quoted...)
		}
	}
	return append(append(append(b, '"'), text...), '"')
}

// appendJSON appends a cell as JSON. An id becomes a string, as many readers would round a 64-bit number. A missing or
// infinite value becomes null.
func appendJSON(b []byte, c *Cell) []byte {
	switch {
	case c.Null || c.Missing || c.Kind == Float && c.Float-c.Float != 0:
		return append(b, "null"...)
	case c.Kind.Nests():
		return appendItems(b, c, notation{',', quoteJSON[string], appendJSONString, appendJSON})
	case c.Kind == Int || c.Kind == Float || c.Kind == Bool:
		return appendCell(b, c, nil)
	}
	return appendJSONString(b, c)
}

func appendJSONString(b []byte, c *Cell) []byte {
	if c.Kind == Text && !c.Missing {
		return quoteJSON(b, c.Text)
	}
	return append(appendCell(append(b, '"'), c, nil), '"')
}
