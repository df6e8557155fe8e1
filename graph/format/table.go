package format

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"regexp"
)

// readTable reads one edge from each row: an edge list, CSV or TSV.
func readTable(l *loader, t *text) {
	d := l.inspectTable(t)
	if l.table == nil {
		l.table = d
	}
	before := l.edgesRead()
	d.readRows(t)
	d.compareCounts(l, l.edgesRead()-before)
}

func (d *dialect) readRows(t *text) {
	t.quoteAware(d.separator)
	for t.more() && t.number < d.preamble {
		t.next()
		t.loader.findings.Skipped++
	}
	plain := d.source == 0 && d.target == 1 && (d.weight == 2 && d.width <= 3 || d.weight < 0 && d.width == 2) &&
		d.kind < 0 && d.rename == nil
	t.inParallel(func(s *sink, chunk *lines) {
		rows := splitter{separator: d.separator}
		for len(chunk.rest) > 0 {
			if plain {
				d.readPlain(s, chunk)
			}
			if len(chunk.rest) > 0 {
				fields, line := rows.row(chunk)
				d.readRow(s, chunk, fields, line)
			}
		}
	})
}

// readPlain takes lines for as long as they are two plain ids and a plain weight
// or none. Nearly all large files are such lines, and this is where their time
// goes. It relies on the chunk's ending in a line feed.
func (d *dialect) readPlain(s *sink, chunk *lines) {
	data, separator := chunk.rest, d.separator
	for i := 0; i < len(data); chunk.rest = data[i:] {
		from, end := scanID(data, i)
		if end == i || data[end] != separator {
			return
		}
		i = end + 1
		to, end := scanID(data, i)
		if end == i {
			return
		}
		weight, weighted := 1.0, data[end] == separator && d.weight >= 0
		if weighted {
			i = end + 1
			if weight, end = scanWeight(data, i, d.mark != ','); end == i {
				return
			}
		}
		if data[end] == '\r' {
			end++
		}
		if data[end] != '\n' || !weighted && d.strict && d.weight >= 0 || weighted && d.strict && d.width < 3 {
			return
		}
		if i = end + 1; !weighted {
			s.weightless++
		}
		chunk.number++
		s.edge(chunk, from, to, weight)
	}
}

// scanID returns the number at data[start:] and its end, or start as the end if
// it is not one that is surely a uint64 in its usual form.
func scanID(data []byte, start int) (id uint64, end int) {
	if end = start; start+8 <= len(data) {
		id, end = scanEight(binary.LittleEndian.Uint64(data[start:]))
		end += start
	}
	for ; isDigit(data[end]); end++ {
		id = id*10 + uint64(data[end]-'0')
	}
	if digits := end - start; digits > 19 || digits > 1 && data[start] == '0' {
		return 0, start
	}
	return id, end
}

// scanEight returns the number that eight bytes start with, and its digits. How many those are
// is a coin toss, so it takes them all at once.
func scanEight(text uint64) (number uint64, digits int) {
	const each = 0x0101010101010101
	text ^= '0' * each
	digits = bits.TrailingZeros64((text|(text+6*each))&(0xf0*each)) / 8
	text <<= 8 * (8 - digits)
	text = (10*text + text>>8) & 0x00ff00ff00ff00ff
	text = (100*text + text>>16) & 0x0000ffff0000ffff
	return (10000*text + text>>32) & math.MaxUint32, digits
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// scanWeight is scanID for up to 15 digits and perhaps a point. Such digits and
// a power of ten are both exact, so one division rounds correctly.
func scanWeight(data []byte, start int, points bool) (weight float64, end int) {
	if start+8 < len(data) {
		if whole, n := scanEight(binary.LittleEndian.Uint64(data[start:])); n < 8 && data[start+n] != '.' {
			return float64(int64(whole)), start + n
		}
	}
	digits, point := int64(0), -1
	for end = start; ; end++ {
		if c := data[end]; isDigit(c) {
			digits = digits*10 + int64(c-'0')
		} else if c == '.' && point < 0 && points && end > start {
			point = end
		} else {
			break
		}
	}
	switch {
	case end-start > 15:
		return 0, start
	case point >= 0:
		return float64(digits) / powersOfTen[end-point-1], end
	}
	return float64(digits), end
}

func (d *dialect) readRow(s *sink, at *lines, fields [][]byte, line []byte) {
	filled := len(fields)
	for filled > 0 && len(fields[filled-1]) == 0 {
		filled--
	}
	if filled == 0 || d.isComment(fields, line) || d.repeatsHeader(fields) {
		s.skipped++
		return
	}
	if d.separator != blanks {
		fields, filled = d.dropComment(fields, filled)
	}
	switch need := max(d.source, d.target) + 1; {
	case len(fields) < need:
		at.fail("expected a source and a target, not %s", show(line))
	case d.strict && (len(fields) < d.width && d.separator != '\t' && len(fields) <= d.weight && filled > need || filled > d.width):
		at.fail("the row has %d fields and the header %d: %s", len(fields), d.width, show(line))
	case filled > max(d.width, 3):
		at.fail("the row has %d fields and the first rows %d: %s%s", filled, d.width, show(line), d.raggedHint())
	}
	weight := 1.0
	if field := d.weightField(fields); len(field) > 0 {
		weight = d.parseWeight(at, field)
	} else {
		s.weightless++
	}
	from, to := fields[d.source], fields[d.target]
	if d.rename != nil {
		from, to = d.rename(at, from, to)
	}
	s.namedEdge(at, from, to, weight)
	if d.kind >= 0 && d.kind < len(fields) {
		d.checkKind(at, fields[d.kind])
	}
}

// isComment tells a comment from a row whose first label is a #hashtag.
func (d *dialect) isComment(fields [][]byte, line []byte) bool {
	if !isComment(line) {
		return false
	}
	return !d.hashtags || len(fields) != d.width || len(line) < 2 || isBlank(line[1]) || line[1] == line[0]
}

// repeatsHeader recognizes the header of a file that was joined to the end of another.
func (d *dialect) repeatsHeader(fields [][]byte) bool {
	if len(d.header) == 0 || len(fields) != len(d.header) || d.weight < 0 && d.labelled && !d.named {
		return false
	}
	for i, name := range d.header {
		if string(fields[i]) != name {
			return false
		}
	}
	return true
}

// dropComment removes a comment after the last column. A label may hold a " #",
// so in a label only one that is followed by a blank counts.
func (d *dialect) dropComment(fields [][]byte, filled int) ([][]byte, int) {
	last := min(filled, d.width) - 1
	cut := withoutComment(fields[last])
	switch {
	case len(cut) < len(fields[last]) && (isNumber(cut) || last == d.weight):
		fields[last] = cut
		return fields[:last+1], last + 1
	case filled > last+1 && isComment(fields[last+1]):
		return fields[:last+1], last + 1
	}
	return fields, filled
}

func (d *dialect) raggedHint() string {
	if d.separator == blanks {
		return "; for an adjacency list, use --format adjacency"
	}
	return ""
}

var weightAttribute = regexp.MustCompile(`['"]weight['"]\s*:\s*(?:np\.\w+\()?([^,})]+)`)

func (d *dialect) weightField(fields [][]byte) []byte {
	if d.weight < 0 || d.weight >= len(fields) {
		return nil
	}
	field := fields[d.weight]
	if bytes.HasPrefix(field, []byte("{")) && bytes.HasSuffix(withoutComment(field), []byte("}")) {
		if match := weightAttribute.FindSubmatch(field); match != nil {
			return trim(match[1])
		}
		return nil
	}
	return field
}

// checkKind refuses a table from Gephi that mixes directed and undirected edges.
func (d *dialect) checkKind(at *lines, kind []byte) {
	if bytes.EqualFold(kind, []byte("undirected")) != d.undirected {
		at.fail("the edge is %s and the first was not; choose --directed or --undirected for all", show(kind))
	}
}
