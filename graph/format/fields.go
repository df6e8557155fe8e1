package format

import "bytes"

// blanks stands for runs of spaces and tabs where a separator is expected.
const blanks = ' '

// lone is the separator of a list, which has none. No text holds it.
const lone = 1

func isComment(line []byte) bool {
	return len(line) > 0 && (line[0] == '#' || line[0] == '%' || bytes.HasPrefix(line, []byte("//")))
}

// isNumber reports whether a field is a number, with either decimal mark.
func isNumber(field []byte) bool {
	if len(field) == 0 || !isDigit(field[len(field)-1]) && field[len(field)-1] != '.' {
		return false
	}
	_, ok := parseReal(bytes.ReplaceAll(bytes.ReplaceAll(field, []byte(","), nil), []byte("."), nil))
	return ok && (isDigit(field[0]) || len(field) > 1)
}

func isNumberOrMissing(field []byte) bool { return isNumber(field) || isMissingID(field) }

// nextQuoted finds the next quoted field from position at on, which must not be
// inside one. A quote opens a field only at the field's start, and not in a
// comment. Without one, or without its end, the result is len(data).
func nextQuoted(data []byte, at int, separator byte) (open, end int) {
	for {
		i := bytes.IndexByte(data[at:], '"')
		if i < 0 {
			return len(data), len(data)
		}
		open, at = at+i, at+i+1
		before := bytes.TrimRight(data[:open], " ")
		if n := len(before); n > 0 && before[n-1] != separator && before[n-1] != '\n' && before[n-1] != '\r' {
			continue
		}
		end, closed := closeQuote(data, open)
		if closed && bytes.IndexByte(data[open:end], '\n') < 0 {
			return open, end
		}
		if line := data[bytes.LastIndexByte(data[:open], '\n')+1 : open]; !isComment(line) {
			return open, end
		}
	}
}

// closeQuote returns the position after the quote that closes the one at open.
// Inside, a quote is doubled, or has a backslash before it as Spark writes it.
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

// escapedByBackslash tells Spark's \" from a field that ends in a backslash, or
// has one before a doubled quote, by what follows.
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

// A splitter cuts rows into fields.
type splitter struct {
	separator byte
	fields    [][]byte
	spare     []byte // holds the fields that had quotes inside
}

// row takes the next row, which is one line unless a quoted field holds a line
// break. It returns the fields, trimmed and unquoted, and the first line.
func (s *splitter) row(at *lines) (fields [][]byte, line []byte) {
	s.fields, s.spare = s.fields[:0], s.spare[:0]
	data := at.rest
	line, _ = at.next()
	switch {
	case len(line) == 0:
	case s.separator == blanks, s.separator == '\t' && bytes.IndexByte(line, '\t') < 0 && line[0] != '"' && isDigit(line[0]):
		s.splitAtBlanks(at, line)
	default:
		s.splitAtSeparator(at, data, isComment(line))
	}
	return s.fields, line
}

func (s *splitter) splitAtBlanks(at *lines, line []byte) {
	for len(line) > 0 {
		field, rest := cutWord(line)
		switch {
		case len(s.fields) >= 2 && (isComment(field) || field[0] == ';'):
			return
		case len(s.fields) >= 2 && field[0] == '{': // the attributes of NetworkX
			field, rest = line, nil
		case field[0] == '"':
			if end, closed := closeQuote(line, 0); closed {
				field, rest = s.unquote(line[:end]), line[end:]
			} else if !isComment(s.first()) {
				at.fail("a quote is opened and not closed")
			}
		}
		s.fields, line = append(s.fields, field), trim(rest)
	}
}

func (s *splitter) first() []byte {
	if len(s.fields) == 0 {
		return nil
	}
	return s.fields[0]
}

// splitAtSeparator splits the row at the start of data, whose first line at has
// already passed.
func (s *splitter) splitAtSeparator(at *lines, data []byte, oneLine bool) {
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
				at.fail("a quote is opened and not closed")
			default:
				field, start, i, at.number = s.unquote(data[i:end]), end, end, at.number+int64(breaks)
			}
		}
		for i < len(data) && data[i] != s.separator && data[i] != '\n' {
			i++
		}
		last := i == len(data) || data[i] == '\n'
		switch tail := trim(data[start:i]); {
		case !quoted:
			field = tail
		case len(tail) > 0 && !oneLine && !isComment(tail):
			at.fail("%s follows a closing quote; a quote inside a field must be doubled", show(tail))
		}
		s.fields = append(s.fields, field)
		if last {
			at.rest = data[min(i+1, len(data)):]
			return
		}
	}
}

func (s *splitter) unquote(quoted []byte) []byte {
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

// withoutComment cuts a trailing comment off a field.
func withoutComment(field []byte) []byte {
	for _, mark := range []string{" #", "\t#", " //", " %"} {
		if before, _, found := bytes.Cut(field, []byte(mark)); found {
			return trim(before)
		}
	}
	return field
}
