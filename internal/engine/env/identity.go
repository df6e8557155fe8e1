package env

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sort"
	"strings"

	"github.com/cespare/xxhash/v2"
)

// An Identity describes a run, as named facts in words that an error can quote. The ranks of a run must have equal
// identities, and so must a run and the checkpoint that it resumes.
type Identity map[string]string

// Set sets an entry to a text, which is abridged if it is long.
func (i Identity) Set(name, text string) {
	i[name] = strings.ToValidUTF8(text, "?")
	if len(text) > 60 {
		i[name] = fmt.Sprintf("%s... (hash %016x)", strings.ToValidUTF8(text[:40], ""), xxhash.Sum64String(text))
	}
}

// Difference returns the first entry in which two identities differ.
func (i Identity) Difference(other Identity) (name, own, others string, differ bool) {
	names := slices.AppendSeq(slices.Collect(maps.Keys(i)), maps.Keys(other))
	sort.Strings(names)
	for _, name := range append([]string{"program"}, names...) {
		if i[name] != other[name] {
			return name, cmp.Or(i[name], "(none)"), cmp.Or(other[name], "(none)"), true
		}
	}
	return "", "", "", false
}
