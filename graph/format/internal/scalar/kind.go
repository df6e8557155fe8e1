// Package scalar interprets the text of one cell: whether it is missing, a number, a date or words, and which
// number it is under a table's decimal mark.
package scalar

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/number"
)

// A Kind is what a cell holds, or what most cells of a column hold.
type Kind uint8

// The kinds of cell.
const (
	Empty      Kind = iota // nothing, or a word for a missing value
	Whole                  // a whole number that is not negative
	Fractional             // any other number
	Date                   // a date or a time of day
	Dictionary             // attributes in braces, as NetworkX writes them
	Wording                // any other text
	Kinds                  // the number of kinds
)

// Numeric reports whether the kind is a number.
func (k Kind) Numeric() bool { return k == Whole || k == Fractional }

var (
	// missingWords lists what R,  databases, spreadsheets and pandas write for a missing value.
	missingWords = []string{"", "NA", "N/A", "#N/A", "<NA>", `\N`, "NULL", "NONE"}

	clock    = `\d\d?:\d\d(:\d\d([.,]\d+)?)?`
	month    = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?`
	datelike = regexp.MustCompile(`(?i)^(` + clock + `|(` +
		`[12]\d{3}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.][12]\d{3}|\d\d?/\d\d?/\d\d|` +
		`\d\d?[- ]` + month + `[- ]\d{2,4}|` + month + ` \d\d?,? \d{4})([T, ]+` + clock + `.*)?)$`)
	yearlike = regexp.MustCompile(`^(19\d\d|20[0-4]\d)(\.0)?$`)
	// stamplike matches Unix times from 1990 to 2033, in seconds down to nanoseconds, and dates without dashes.
	stamplike = regexp.MustCompile(`^((6[3-9]|[7-9]\d|1\d\d)\d{7}(\d{3}){0,3}(\.\d+)?|` +
		`(19|20)\d\d(0[1-9]|1[012])[0-3]\d(\d{6}(\d{3})?)?)$`)
)

// IsMissing reports whether a field is empty, or a word such as NA or NULL.
func IsMissing(field []byte) bool {
	return len(field) <= 4 &&
		slices.ContainsFunc(missingWords, func(word string) bool { return strings.EqualFold(word, string(field)) })
}

// IsMissingID is [IsMissing], but also accepts the NaN of pandas. As a weight, NaN is an error.
func IsMissingID(field []byte) bool { return IsMissing(field) || bytes.EqualFold(field, []byte("nan")) }

// WholeNumber parses a whole number such as 2, 2.0 or 2,0. It is [number.Whole] with either decimal mark.
func WholeNumber(field []byte) (n uint64, ok bool) {
	if len(field) == 0 || !text.IsDigit(field[0]) {
		return 0, false
	}
	if before, zeros, found := bytes.Cut(field, []byte(",")); found && len(zeros) != 3 {
		return number.Whole(slices.Concat(before, []byte("."), zeros))
	}
	return number.Whole(field)
}

// IsWhole reports whether [WholeNumber] accepts a field.
func IsWhole(field []byte) bool {
	_, ok := WholeNumber(field)
	return ok
}

// IsNumberOrMissing reports whether a field is a number or a missing id.
func IsNumberOrMissing(field []byte) bool { return text.IsNumber(field) || IsMissingID(field) }

// KindOf returns the kind of a field.
func KindOf(field []byte) Kind {
	switch _, isWhole := WholeNumber(field); {
	case isWhole:
		return Whole
	case IsMissingID(field):
		return Empty
	case field[0] == '{':
		return Dictionary
	case datelike.Match(field):
		return Date
	case text.IsNumber(field):
		return Fractional
	}
	return Wording
}

// IsValue reports whether a field is a number, a date or a word for a missing value, and so cannot be a heading.
func IsValue(field []byte) bool {
	k := KindOf(field)
	return len(field) > 0 && k != Wording && k != Dictionary
}

// IsWording reports whether a field is of the kind [Wording].
func IsWording(field []byte) bool { return KindOf(field) == Wording }

// HasDigit reports whether a field holds a digit or the @ of an address, which headings seldom do.
func HasDigit(field []byte) bool { return bytes.ContainsAny(field, "0123456789@") }

// IsTimestamp reports whether a number looks like a Unix time, or like a date without dashes.
func IsTimestamp(field []byte) bool { return stamplike.Match(field) }

// IsYear reports whether a number looks like a year from 1900 to 2049.
func IsYear(field []byte) bool { return yearlike.Match(field) }
