package table

import (
	"bytes"
	"maps"
	"regexp"
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/roles"
	"github.com/pregel-go/pregel/graph/format/internal/text"
)

var excelSeparator = regexp.MustCompile(`^"?sep=(.)"?\r?\n`)

// separators lists the separators that are tried, in the order of preference.
var separators = []byte{'\t', ';', '|', ',', text.Blanks}

// DeclaresSeparator reports whether the first line of a file is Excel's "sep=;", and so no row.
func DeclaresSeparator(t *text.File) bool { return excelSeparator.Match(t.Start()) }

// ChooseSeparator returns the separator of a table whose rows have two fields or more, as edges do. Blanks are the
// last choice, since labels may hold them, unless they give edges of plain numbers: in "1 2 0,5" the comma is a
// decimal mark.
func ChooseSeparator(t *text.File) byte {
	if match := excelSeparator.FindSubmatch(t.Start()); match != nil {
		return match[1][0]
	}
	best, most := byte(text.Blanks), 0.0
	for _, separator := range separators {
		rows, _ := Sample(t, separator)
		if separator != text.Blanks && fitHeader(rows) && bytes.IndexByte(rows[0].Line, separator) >= 0 {
			return separator
		}
		score := 0.0
		for _, row := range rows {
			if separator == text.Blanks || separates(separator, row.Line) || row.End > row.First {
				score += rowScore(row.Fields, separator) / float64(len(rows))
			}
		}
		if score > most+1e-9 {
			best, most = separator, score
		}
	}
	return best
}

// ChooseListSeparator returns the separator of a table that may have just one column, or [text.NoSeparator]. It
// picks the separator that cuts the most rows into the same number of fields, and most rows must have it. Blanks
// count only if blanksSeparate says so of the rows.
func ChooseListSeparator(t *text.File, blanksSeparate func([]SampleRow) bool) byte {
	if match := excelSeparator.FindSubmatch(t.Start()); match != nil {
		return match[1][0]
	}
	best, most := byte(text.NoSeparator), 0.0
	for _, separator := range separators {
		rows, _ := Sample(t, separator)
		widths := map[int]int{}
		divided := 0
		for _, row := range rows {
			if row.Cells > 1 && (separator == text.Blanks || separates(separator, row.Line)) {
				widths[row.Cells]++
				divided++
			}
		}
		if divided == 0 || 2*divided < len(rows) ||
			separator == text.Blanks && (best != text.NoSeparator || !blanksSeparate(rows)) {
			continue
		}
		if share := float64(slices.Max(slices.Collect(maps.Values(widths)))) / float64(len(rows)); share > most {
			best, most = separator, share
		}
	}
	return best
}

var quotedWord = regexp.MustCompile(`[ \t]"[^"]*"([ \t]|$)`)

// separates reports whether a line has a separator, other than inside a quoted word between blanks.
func separates(separator byte, line []byte) bool {
	if bytes.IndexByte(line, '"') >= 0 && separator != '\t' {
		line = quotedWord.ReplaceAll(quotedWord.ReplaceAll(line, []byte(" ")), nil) // Neighbours share a blank.
	}
	return bytes.IndexByte(line, separator) >= 0
}

// IsSureHeader reports whether a row has full names for the ends, such as "source" and "target".
func IsSureHeader(row SampleRow) bool {
	names := AsStrings(row.Fields)
	source, target := roles.FindEnds(names)
	return source >= 0 && target >= 0 && len(names[source]) > 1
}

// fitHeader reports whether the first row is a header that the other rows fit. Their empty fields are then cells,
// and not alignment.
func fitHeader(rows []SampleRow) bool {
	return len(rows) > 1 && IsSureHeader(rows[0]) && !slices.ContainsFunc(rows[1:], func(r SampleRow) bool {
		return len(r.Fields) < 2 || len(r.Fields) > len(rows[0].Fields)
	})
}

// rowScore rates how much a row that was split by a separator looks like an edge.
func rowScore(f [][]byte, separator byte) float64 {
	if len(f) < 2 {
		return 0
	}
	counts := func(field []byte) bool { _, ok := text.ParseCount(field); return ok }
	holdsSeparator := func(field []byte) bool { return bytes.ContainsAny(field, ",;|") }
	switch {
	case counts(f[0]) && counts(f[1]):
		return 1.5
	case separator != text.Blanks && len(f[1]) == 0:
		return 0.25 // The tabs only align the columns.
	case separator != text.Blanks:
		return 1
	case holdsSeparator(f[0]) || holdsSeparator(f[1]):
		return 0.25
	case len(f) == 3 && (f[2][0] == '{' || text.IsNumber(f[2])):
		return 1.1
	}
	return 0.6
}
