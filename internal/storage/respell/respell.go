// Package respell lists the ways in which two files may spell the same id differently.
package respell

import (
	"bytes"
	"encoding/hex"
	"slices"
	"strconv"

	"golang.org/x/text/unicode/norm"

	"github.com/pregel-go/pregel/internal/base/number"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

// A Way is one change of spelling. Its Apply returns an id in the other spelling, or the id itself if the change does
// not apply to it.
type Way struct {
	Apply func(id []byte) []byte
	// Effect completes the sentence "the ids were read ...".
	Effect string
}

// Unguard undoes what CSV output does to a label that a spreadsheet would run as a formula.
var Unguard = Way{func(id []byte) []byte {
	if rest, found := bytes.CutPrefix(id, []byte("'")); found && len(rows.Neutralize(rest)) > len(rest) {
		return rest
	}
	return id
}, "without the apostrophes that guard against formulas"}

// All lists every way.
var All = []Way{
	Unguard,
	{rows.Neutralize, "with the apostrophes that guard against formulas"},
	{uuid(Hyphenate), "as UUIDs with hyphens"},
	{uuid(func(digits []byte) []byte { return digits }), "as UUIDs without hyphens"},
	{uuid(func(digits []byte) []byte { return bytes.ToUpper(Hyphenate(digits)) }), "as UUIDs in capitals"},
	{uuid(bytes.ToUpper), "as UUIDs in capitals without hyphens"},
	{norm.NFC.Bytes, "with their accents composed"},
	{norm.NFD.Bytes, "with their accents decomposed"},
	{wholeNumber, "as whole numbers"},
}

// Hyphenate returns the usual form of the 32 hexadecimal digits of a UUID.
func Hyphenate(digits []byte) []byte {
	hyphen := []byte("-")
	return slices.Concat(
		digits[:8], hyphen, digits[8:12], hyphen, digits[12:16], hyphen, digits[16:20], hyphen, digits[20:])
}

// uuid returns a way that spells a UUID anew from its digits in lower case.
func uuid(spell func(digits []byte) []byte) func([]byte) []byte {
	return func(id []byte) []byte {
		if len(id) < 32 || len(id) > 38 {
			return id
		}
		digits := bytes.ToLower(bytes.ReplaceAll(bytes.Trim(id, "{}"), []byte("-"), nil))
		if _, err := hex.AppendDecode(nil, digits); err != nil || len(digits) != 32 {
			return id
		}
		return spell(digits)
	}
}

func wholeNumber(id []byte) []byte {
	if n, whole := number.Whole(id); whole {
		return strconv.AppendUint(nil, n, 10)
	}
	return id
}
