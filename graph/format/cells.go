package format

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/internal/base/number"
	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// A kind is what a cell of a table holds, or most of a column's do.
type kind uint8

const (
	empty kind = iota // or a word for a missing value
	whole
	fractional // or negative
	date
	attributes // of NetworkX, in braces
	wording
	kinds
)

func (k kind) numeric() bool { return k == whole || k == fractional }

var (
	// What R, databases, spreadsheets and pandas write for a missing value.
	missingWords = []string{"", "NA", "N/A", "#N/A", "<NA>", `\N`, "NULL", "NONE"}

	clock    = `\d\d?:\d\d(:\d\d([.,]\d+)?)?`
	month    = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?`
	datelike = regexp.MustCompile(`(?i)^(` + clock + `|(` +
		`[12]\d{3}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.][12]\d{3}|\d\d?/\d\d?/\d\d|` +
		`\d\d?[- ]` + month + `[- ]\d{2,4}|` + month + ` \d\d?,? \d{4})([T, ]+` + clock + `.*)?)$`)
	yearlike = regexp.MustCompile(`^(19\d\d|20[0-4]\d)(\.0)?$`)
	// Times since 1970 from 1990 to 2033, in seconds down to nanoseconds, and dates without their dashes.
	stamplike = regexp.MustCompile(`^((6[3-9]|[7-9]\d|1\d\d)\d{7}(\d{3}){0,3}(\.\d+)?|(19|20)\d\d(0[1-9]|1[012])[0-3]\d(\d{6}(\d{3})?)?)$`)
)

func isMissing(field []byte) bool {
	return len(field) <= 4 && slices.ContainsFunc(missingWords, func(word string) bool { return strings.EqualFold(word, string(field)) })
}

// isMissingID also takes the NaN of pandas, which as a weight is an error.
func isMissingID(field []byte) bool { return isMissing(field) || bytes.EqualFold(field, []byte("nan")) }

// wholeNumber is [number.Whole], with either decimal mark.
func wholeNumber(field []byte) (n uint64, ok bool) {
	if len(field) == 0 || !isDigit(field[0]) {
		return 0, false
	}
	if before, zeros, found := bytes.Cut(field, []byte(",")); found && len(zeros) != 3 {
		return number.Whole(slices.Concat(before, []byte("."), zeros))
	}
	return number.Whole(field)
}

func kindOf(field []byte) kind {
	switch _, isWhole := wholeNumber(field); {
	case isWhole:
		return whole
	case isMissingID(field):
		return empty
	case field[0] == '{':
		return attributes
	case datelike.Match(field):
		return date
	case isNumber(field):
		return fractional
	}
	return wording
}

// isValue reports whether a field is of a kind that is never a heading.
func isValue(field []byte) bool {
	k := kindOf(field)
	return len(field) > 0 && k != wording && k != attributes
}

// A column is a sample of one of a table's.
type column struct {
	name       string
	kind       kind
	cells      [][]byte       // that are not missing
	spelling   typed.Spelling // if the file says
	unreadable bool
	folder     bool // of a partitioned table, and so used only if its name asks for that
}

func newColumn(name string, cells [][]byte) column {
	c, counts := column{name: name}, [kinds]int{}
	for _, cell := range cells {
		if k := kindOf(cell); k != empty {
			c.cells, counts[k] = append(c.cells, cell), counts[k]+1
		}
	}
	if counts[fractional] > 0 {
		counts[whole], counts[fractional] = 0, counts[whole]+counts[fractional]
	}
	c.kind = kind(slices.Index(counts[:], slices.Max(counts[:])))
	return c
}

// columnsOf returns so many columns of some rows, with such names as there are.
func columnsOf(rows []sampleRow, names []string, width int) (all []column) {
	names = append(slices.Clone(names), make([]string, width)...)
	for i := range width {
		var cells [][]byte
		for _, row := range rows {
			if i < len(row.fields) {
				cells = append(cells, row.fields[i])
			}
		}
		all = append(all, newColumn(names[i], cells))
	}
	return all
}

func (c *column) all(test func([]byte) bool) bool {
	return len(c.cells) > 0 && !slices.ContainsFunc(c.cells, func(cell []byte) bool { return !test(cell) })
}

// stamps reports whether the cells are numbers that look like times.
func (c *column) stamps() bool { return c.kind.numeric() && c.all(stamplike.Match) }

func (c *column) distinct() map[string]bool {
	set := map[string]bool{}
	for _, cell := range c.cells {
		set[string(cell)] = true
	}
	return set
}

// likelyEnds returns which two of some columns share the most values, and whether any do. If
// none do, it leaves out the one that has fewest, as the kind of a relation would.
func likelyEnds(all []column, among []int) (source, target int, shared bool) {
	most, dullest := 0, among[len(among)-1]
	for i, a := range among {
		values := all[a].distinct()
		if len(values) < len(all[dullest].distinct()) {
			dullest = a
		}
		for _, b := range among[i+1:] {
			both := 0
			for value := range all[b].distinct() {
				if values[value] {
					both++
				}
			}
			if both > most {
				source, target, most = a, b, both
			}
		}
	}
	if most == 0 {
		rest := slices.DeleteFunc(slices.Clone(among), func(i int) bool { return i == dullest && len(among) > 2 })
		source, target = rest[0], rest[1]
	}
	return source, target, most > 0
}
