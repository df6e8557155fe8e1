package text

import "bytes"

const (
	// Blanks is the separator that stands for runs of spaces and tabs.
	Blanks = ' '
	// NoSeparator is the separator of a list with one column. It is a byte that text does not hold.
	NoSeparator = 1
)

// A Splitter cuts rows into fields. It needs no set-up beyond its Separator.
type Splitter struct {
	Separator byte
	fields    [][]byte
	spare     []byte // the text of the fields that had quotes inside
}

// Row takes the next row, which is one line unless a quoted field holds a line break. It returns the fields,
// trimmed and unquoted, and the row's first line. The fields are valid until the next call.
func (s *Splitter) Row(at *Lines) (fields [][]byte, line []byte) {
	s.fields = s.fields[:0]
	s.spare = s.spare[:0]
	data := at.Rest
	line, _ = at.Next()
	switch {
	case len(line) == 0:
	case s.Separator == Blanks, s.Separator == '\t' && bytes.IndexByte(line, '\t') < 0 && line[0] != '"' &&
		IsDigit(line[0]):
		s.splitAtBlanks(at, line)
	default:
		s.splitAtSeparator(at, data, IsComment(line))
	}
	return s.fields, line
}

func (s *Splitter) splitAtBlanks(at *Lines, line []byte) {
	for len(line) > 0 {
		field, rest := CutWord(line)
		switch {
		case len(s.fields) >= 2 && (IsComment(field) || field[0] == ';'):
			return
		case len(s.fields) >= 2 && field[0] == '{': // NetworkX's dictionary of attributes is one field.
			field = line
			rest = nil
		case field[0] == '"':
			if end, closed := closeQuote(line, 0); closed {
				field = s.unquote(line[:end])
				rest = line[end:]
			} else if !IsComment(s.first()) {
				at.Fail("a quote is opened and not closed")
			}
		}
		s.fields = append(s.fields, field)
		line = Trim(rest)
	}
}

func (s *Splitter) first() []byte {
	if len(s.fields) == 0 {
		return nil
	}
	return s.fields[0]
}

// splitAtSeparator splits the row at the start of data. The row's first line has already been taken from at. If
// oneLine is set, a quote cannot carry the row over to the next line.
func (s *Splitter) splitAtSeparator(at *Lines, data []byte, oneLine bool) {
	for i := 0; ; i++ {
		start := i
		for i < len(data) && data[i] == ' ' {
			i++
		}
		var field []byte
		quoted := i < len(data) && data[i] == '"'
		if quoted {
			end, closed := closeQuote(data, i)
			breaks := bytes.Count(data[i:end], []byte{'\n'})
			switch {
			case oneLine && (breaks > 0 || !closed):
				quoted = false
			case !closed:
				at.Fail("a quote is opened and not closed")
			default:
				field = s.unquote(data[i:end])
				start = end
				i = end
				at.Number += int64(breaks)
			}
		}
		for i < len(data) && data[i] != s.Separator && data[i] != '\n' {
			i++
		}
		last := i == len(data) || data[i] == '\n'
		switch tail := Trim(data[start:i]); {
		case !quoted:
			field = tail
		case len(tail) > 0 && !oneLine && !IsComment(tail):
			at.Fail("%s follows a closing quote; a quote inside a field must be doubled", Show(tail))
		}
		s.fields = append(s.fields, field)
		if last {
			at.Rest = data[min(i+1, len(data)):]
			return
		}
	}
}

func (s *Splitter) unquote(quoted []byte) []byte {
	if inner := quoted[1 : len(quoted)-1]; bytes.IndexByte(inner, '"') < 0 {
		return inner
	}
	start := len(s.spare)
	for i := 1; i < len(quoted)-1; i++ {
		if quoted[i] == '"' || quoted[i+1] == '"' && i+2 < len(quoted) && escapedByBackslash(quoted, 0, i+1) {
			i++
		}
		s.spare = append(s.spare, quoted[i])
	}
	return s.spare[start:]
}

// nextQuoted finds the next quoted field from position at on, which must be outside quotes. A quote opens a field
// only at the field's start, and not in a comment. A position that is not found is returned as len(data).
func nextQuoted(data []byte, at int, separator byte) (open, end int) {
	for {
		i := bytes.IndexByte(data[at:], '"')
		if i < 0 {
			return len(data), len(data)
		}
		open = at + i
		at += i + 1
		before := bytes.TrimRight(data[:open], " ")
		if n := len(before); n > 0 && before[n-1] != separator && before[n-1] != '\n' && before[n-1] != '\r' {
			continue
		}
		end, closed := closeQuote(data, open)
		if closed && bytes.IndexByte(data[open:end], '\n') < 0 {
			return open, end
		}
		if line := data[bytes.LastIndexByte(data[:open], '\n')+1 : open]; !IsComment(line) {
			return open, end
		}
	}
}

// closeQuote returns the position after the quote that closes the field opened at position open. Inside the field,
// a quote is doubled, or has a backslash before it as Spark writes it.
func closeQuote(data []byte, open int) (end int, closed bool) {
	for end = open + 1; ; {
		i := bytes.IndexByte(data[end:], '"')
		if i < 0 {
			return len(data), false
		}
		end += i + 1
		switch {
		case escapedByBackslash(data, open, end-1):
		case end < len(data) && data[end] == '"':
			end++
		default:
			return end, true
		}
	}
}

// escapedByBackslash reports whether the quote at a position is Spark's \". The bytes after the quote tell that
// case from a field that ends in a backslash, and from a backslash before a doubled quote.
func escapedByBackslash(data []byte, open, quote int) bool {
	if quote-1 == open || data[quote-1] != '\\' {
		return false
	}
	run := 1
	for quote+run < len(data) && data[quote+run] == '"' {
		run++
	}
	endsField := quote+run == len(data) || bytes.IndexByte([]byte(",;|\t\r\n"), data[quote+run]) >= 0
	if run == 2 && endsField {
		// Spark closes a field with \"" only after an earlier \", or it would be one lone quote.
		return bytes.Contains(data[open+1:quote-1], []byte(`\"`)) && !bytes.Contains(data[open+1:quote], []byte(`""`))
	}
	return run == 1 && !endsField
}

// FieldAt returns fields[i], or nil if i is out of range.
func FieldAt(fields [][]byte, i int) []byte {
	if i < 0 || i >= len(fields) {
		return nil
	}
	return fields[i]
}
