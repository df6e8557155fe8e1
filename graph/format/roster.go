package format

import (
	"bytes"
	"errors"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pregel-go/pregel/internal/base/fault"
	typed "github.com/pregel-go/pregel/internal/storage/column"
	"github.com/pregel-go/pregel/internal/storage/respell"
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

	first  []rosterRow              // have been read ahead, to choose the column of ids by
	next   func() (rosterRow, bool) // reads those after them
	chosen bool                     // the column of ids is not the one that its name or place suggests
	way    *respell.Way             // in which the ids are spelled to match the graph's, if they need one
	hits   int                      // among the first rows
}

// A rosterRow is one row below the header.
type rosterRow struct {
	fields    [][]byte
	line      []byte
	number    int64
	spellings []typed.Spelling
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

// open finds the header, and reads the first rows. The caller must call stop.
func (r *roster) open() (stop func()) {
	r.next, stop = iter.Pull(func(yield func(rosterRow) bool) {
		err := attempt(func() {
			r.scan(func(fields [][]byte, line []byte) {
				if !yield(rosterRow{fields, line, r.number, r.spellings}) {
					fault.Check(errStopped)
				}
			})
		})
		if !errors.Is(err, errStopped) {
			fault.Check(err)
		}
	})
	for size := 0; len(r.first) < sampleRows && size < 4*chunkSize; {
		row, ok := r.next()
		if !ok {
			break
		}
		row.fields, row.line, row.spellings = slices.Clone(row.fields), bytes.Clone(row.line), slices.Clone(row.spellings)
		for i, field := range row.fields {
			row.fields[i] = bytes.Clone(field)
			size += len(field) + 24
		}
		r.first = append(r.first, row)
	}
	return stop
}

var errStopped = errors.New("no more rows are wanted")

// each shows the rows below the header, without the empty fields at their ends.
func (r *roster) each(visit func(fields [][]byte, line []byte)) {
	unnamed := 0
	show := func(row rosterRow) {
		fields := row.fields
		for len(fields) > 0 && len(fields[len(fields)-1]) == 0 {
			fields = fields[:len(fields)-1]
		}
		r.number, r.spellings = row.number, row.spellings
		switch {
		case len(fieldAt(fields, r.id)) > 0:
			visit(fields, row.line)
		case r.chosen:
			unnamed++
		default:
			r.fail("a vertex has an empty id")
		}
	}
	number, spellings := r.number, r.spellings
	for _, row := range r.first {
		show(row)
	}
	r.number, r.spellings = number, spellings
	for row, ok := r.next(); ok; row, ok = r.next() {
		show(row)
	}
	if unnamed > 0 {
		r.loader.warn("%d rows of %s have no id in column %d, and were left out", unnamed, r.file, r.id+1)
	}
}

// scan shows the rows below the header as they are read.
func (r *roster) scan(show func(fields [][]byte, line []byte)) {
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
		index := pandasIndexOf(p.file)
		counted := index.Kind == "range" && (index.Name != "" || findVertexName(r.header) < 0)
		if counted {
			r.header, r.spellings = append(r.header, index.Name), append(r.spellings, typed.Plain)
		}
		r.id = findVertexName(r.header)
		if r.id < 0 && index.Name != "" {
			r.id = slices.Index(r.header, index.Name)
		}
		r.id = max(r.id, 0)
		fields := make([][]byte, len(r.header))
		for cursors := p.use(plain...); p.nextRow(); visit(fields, nil) {
			for i, c := range cursors {
				fields[i] = c.cell()
			}
			if counted {
				fields[len(plain)] = strconv.AppendInt(fields[len(plain)][:0], index.Start+(p.number-1)*index.Step, 10)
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
		case i < maxTitles-1 && r.isHeaderBelow(row, below):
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

// isHeaderBelow reports whether the next row is a header with a column called id, so that a row is only a title.
func (r *roster) isHeaderBelow(row sampleRow, below []sampleRow) bool {
	id := findVertexName(asStrings(below[0].fields))
	return id >= 0 && r.followsTitle(row, below[0]) && r.isHeading(below[0], id, below[1:])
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

// chooseSeparator returns the separator that cuts the most rows into the same number of fields. Most rows must
// have it, and blanks count as one only between numbers or headings.
func (r *roster) chooseSeparator() byte {
	if match := excelSeparator.FindSubmatch(r.carry); match != nil {
		return match[1][0]
	}
	best, most := byte(lone), 0.0
	for _, separator := range []byte{'\t', ';', '|', ',', blanks} {
		rows, _ := sampleTable(r.text, separator)
		widths, divided := map[int]int{}, 0
		for _, row := range rows {
			if row.cells > 1 && (separator == blanks || separates(separator, row.line)) {
				widths[row.cells]++
				divided++
			}
		}
		if divided == 0 || 2*divided < len(rows) || separator == blanks && (best != lone || !r.blanksSeparate(rows)) {
			continue
		}
		if share := float64(slices.Max(slices.Collect(maps.Values(widths)))) / float64(len(rows)); share > most {
			best, most = separator, share
		}
	}
	return best
}

// blanksSeparate reports whether the blanks in some rows are more likely to be between columns than inside names.
func (r *roster) blanksSeparate(rows []sampleRow) bool {
	return mostly(rows, 0, isWhole) || mostly(rows, 1, isValue) && r.known != nil ||
		letters(string(rows[0].fields[0])) == "id" || rows[0].line[0] == '"'
}
