package respell

import (
	"slices"
	"testing"
)

func spellings(id string) (all []string) {
	for _, way := range All {
		if spelled := string(way.Apply([]byte(id))); spelled != id {
			all = append(all, spelled)
		}
	}
	return all
}

func TestSomeWayLeadsFromEachSpellingToTheOther(t *testing.T) {
	const bare, hyphenated = "0123456789abcdef0123456789abcdef", "01234567-89ab-cdef-0123-456789abcdef"
	for from, to := range map[string]string{
		"'@bob":                                  "@bob",
		"@bob":                                   "'@bob",
		bare:                                     hyphenated,
		hyphenated:                               bare,
		"{01234567-89AB-CDEF-0123-456789ABCDEF}": hyphenated,
		"Zoe\u0308":                              "Zo\u00eb",
		"Zo\u00eb":                               "Zoe\u0308",
		"12.0":                                   "12",
	} {
		if !slices.Contains(spellings(from), to) {
			t.Errorf("%q becomes %q, but never %q", from, spellings(from), to)
		}
	}
}

func TestOrdinaryIdsHaveOneSpelling(t *testing.T) {
	for _, id := range []string{"bob", "'tis", "12", "1.5", "0123456789abcdef0123456789abcdeg"} {
		if other := spellings(id); other != nil {
			t.Errorf("%q becomes %q", id, other)
		}
	}
}
