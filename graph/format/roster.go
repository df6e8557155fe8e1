package format

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// A roster is a list or table of vertices.
type roster struct {
	*text
	known     func(name []byte) bool // nil while the graph is being read
	separator byte
	header    []string
	id        int
	rows      []sampleRow      // the first after the header
	spellings []typed.Spelling // of the row's fields, if the file says
}

// eachRow shows the rows that are neither empty nor comments.
func (t *text) eachRow(separator byte, visit func(fields [][]byte, line []byte)) {
	t.quoteAware(separator)
	for split := (splitter{separator: separator}); t.more(); {
		fields, line := split.row(&t.lines)
		if !isRemark(line) && slices.ContainsFunc(fields, func(field []byte) bool { return len(field) > 0 }) {
			visit(fields, line)
		}
	}
}

// each shows the rows below the header, without the empty fields at their ends.
func (r *roster) each(visit func(fields [][]byte, line []byte)) {
	show := func(fields [][]byte, line []byte) {
		for len(fields) > 0 && len(fields[len(fields)-1]) == 0 {
			fields = fields[:len(fields)-1]
		}
		if r.id >= len(fields) || len(fields[r.id]) == 0 {
			r.fail("a vertex has an empty id")
		}
		visit(fields, line)
	}
	if r.parquet {
		r.eachOfParquet(show)
		return
	}
	if firstJSONLine(r.text) != nil {
		r.eachOfJSON(show)
		return
	}
	end := r.inspect()
	r.eachRow(r.separator, func(fields [][]byte, line []byte) {
		if r.number > end {
			show(fields, line)
		}
	})
}

func (r *roster) eachOfParquet(visit func(fields [][]byte, line []byte)) {
	r.loader.withParquet(r.text, func(p *parquetFile) {
		var plain []int
		for i, c := range p.cursors {
			if c.column.Leaf() {
				plain, r.header, r.spellings = append(plain, i), append(r.header, p.columns[i].name), append(r.spellings, c.spelling())
			}
		}
		r.id = max(findVertexName(r.header), 0)
		fields := make([][]byte, len(plain))
		for cursors := p.use(plain...); p.nextRow(); visit(fields, nil) {
			for i, c := range cursors {
				fields[i] = c.cell()
			}
		}
	})
}

// eachOfJSON takes the members of the objects for columns, as they come.
func (r *roster) eachOfJSON(visit func(fields [][]byte, line []byte)) {
	var members []member
	var fields [][]byte
	learn := func(chunk *lines, line []byte) {
		members = chunk.record(members, line)
		for _, m := range members {
			if !m.nests() && !slices.Contains(r.header, m.name) && len(r.header) < mostAttributes {
				r.header, r.spellings, fields = append(r.header, m.name), append(r.spellings, typed.Plain), append(fields, nil)
			}
		}
	}
	sample := r.sample()
	eachJSONLine(&sample, func(line []byte) { learn(&sample, line) })
	for r.id = max(findVertexName(r.header), 0); r.more(); {
		eachJSONLine(&r.lines, func(line []byte) {
			learn(&r.lines, line)
			for i, name := range r.header {
				m := member{name, findMember(members, name)}
				fields[i], r.spellings[i] = plainJSON(m.raw), m.spelling()
			}
			visit(fields, nil)
		})
	}
}

// findVertexName returns the column that a header has the vertices in, or -1.
func findVertexName(names []string) int {
	for _, want := range vertexNames {
		if i := slices.IndexFunc(names, func(name string) bool { return letters(name) == want || letters(name) == want+"id" }); i >= 0 {
			return i
		}
		if i := slices.IndexFunc(names, namesIDs); want == "key" && i >= 0 { // station_id is surer than name
			return i
		}
	}
	return -1
}

// inspect finds the separator and the header, and returns the line in which that ends.
func (r *roster) inspect() (end int64) {
	r.separator = r.chooseSeparator()
	rows, _ := sampleTable(r.text, r.separator)
	if len(rows) > 0 && excelSeparator.Match(r.carry) {
		end, rows = rows[0].end, rows[1:]
	}
	r.rows = rows
	for i, row := range rows[:min(len(rows), maxTitles)] {
		below, id := rows[i+1:], findVertexName(asStrings(row.fields))
		switch {
		case id >= 0 && r.isHeading(row, id, below):
			r.header, r.id, r.rows = allUTF8(row.fields), id, below
			return row.end
		case len(row.fields) > 1 && len(row.fields[0]) == 0 && len(below) > 0 && len(below[0].fields[0]) > 0: // pandas
			r.header, r.id, r.rows = allUTF8(row.fields), 1, below
			return row.end
		case r.isVertex(row.fields[0]) || len(below) == 0:
			return end
		case !slices.ContainsFunc(row.fields, isValue) && (isWhole(below[0].fields[0]) && mostly(below, 0, isWhole) || standsOut(row, below)):
			r.loader.warn("line %d of %s, %s, was read as a header; name its column of vertices id to confirm that", row.first, r.file, show(row.line))
			r.header, r.rows = allUTF8(row.fields), below
			return row.end
		case i == maxTitles-1 || !slices.ContainsFunc(below[:min(len(below), 3)], func(next sampleRow) bool { return r.followsTitle(row, next) }):
			return end
		}
	}
	return end
}

// followsTitle reports whether a row is a header, above which another may be a title.
func (*roster) followsTitle(title, next sampleRow) bool {
	id := findVertexName(asStrings(next.fields))
	return id >= 0 && (len(next.fields) > len(title.fields) || letters(string(next.fields[id])) == "id")
}

func isWhole(field []byte) bool {
	_, ok := wholeNumber(field)
	return ok
}

func (r *roster) isVertex(field []byte) bool {
	return len(field) > 0 && (isValue(field) || r.known != nil && r.known(field))
}

// isHeading tells the name of a column from a vertex such as "Madrid" or "node".
func (r *roster) isHeading(row sampleRow, id int, below []sampleRow) bool {
	name := string(row.fields[id])
	word := slices.Contains(vertexNames, strings.TrimSuffix(letters(name), "id")) || letters(name) == "id" ||
		neo4jHeading.MatchString(name) || idHeading.MatchString(name)
	switch {
	case slices.ContainsFunc(row.fields, isValue):
		return false
	case r.known != nil && r.known(row.fields[id]):
		return len(row.fields) > 1 && letters(name) == "id" && standsOut(row, below)
	}
	return word || len(below) > 0 && mostly(below, id, isWhole)
}

var idHeading = regexp.MustCompile(`(?i:[_. -]id)$|[a-z](Id|ID)$`)

// chooseSeparator returns one that most rows have, and otherwise takes blanks for one only between numbers or headings.
func (r *roster) chooseSeparator() byte {
	if match := excelSeparator.FindSubmatch(r.carry); match != nil {
		return match[1][0]
	}
	for _, separator := range []byte{'\t', ';', '|', ',', blanks} {
		rows, _ := sampleTable(r.text, separator)
		divided := 0
		for _, row := range rows {
			if row.cells > 1 && (separator == blanks || bytes.IndexByte(row.line, separator) >= 0) {
				divided++
			}
		}
		if 2*divided >= len(rows) && divided > 0 && (separator != blanks || mostly(rows, 0, isWhole) || mostly(rows, 1, isValue) && r.known != nil || letters(string(rows[0].fields[0])) == "id" || rows[0].line[0] == '"') {
			return separator
		}
	}
	return lone
}
