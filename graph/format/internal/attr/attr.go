// Package attr holds the named values of a vertex or an edge, for formats whose elements need not all have the same
// columns.
package attr

import (
	"regexp"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/storage/build"
	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// An Attribute is one named value. If a list has several attributes with one name, the first counts.
type Attribute struct {
	Name, Value string
	Spelling    typed.Spelling // what the file says of the value's type
}

// Most is the count at which a reader stops collecting the attributes of one element. It is one more than a graph
// can have columns, so that too many can be told from enough.
const Most = build.MostFields + 1

// ValueOf returns the value of an attribute. A name in another case counts only if none is spelled exactly so.
func ValueOf(attributes []Attribute, name string) (value string, found bool) {
	for _, a := range attributes {
		if a.Name == name {
			return a.Value, true
		} else if !found && strings.EqualFold(a.Name, name) {
			value = a.Value
			found = true
		}
	}
	return value, found
}

// Overlay returns the later attributes, followed by the earlier attributes that they do not replace.
func Overlay(later, earlier []Attribute) []Attribute {
	if len(later) == 0 {
		return earlier
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Concat(later, earlier), func(a Attribute) bool {
		repeated := seen[a.Name]
		seen[a.Name] = true
		return repeated
	})
}

// Need returns the value of an attribute that an element must have, or throws.
func Need(at *text.Lines, attributes []Attribute, element, name string) string {
	value, found := ValueOf(attributes, name)
	if !found {
		at.Fail("%s has no %s", element, name)
	}
	return value
}

// CheckCount throws if an element has more attributes than a graph can have columns.
func CheckCount(at *text.Lines, attributes []Attribute) {
	if len(attributes) >= Most {
		at.Fail("an element has over %d attributes, which is the most columns that a graph can have", build.MostFields)
	}
}

// SpellingOf returns the spelling of a type as GraphML, GEXF and Neo4j name it.
func SpellingOf(kind string) typed.Spelling {
	return map[string]typed.Spelling{"string": typed.Quoted, "float": typed.Fractional,
		"double": typed.Fractional}[strings.ToLower(kind)]
}

var attributeName = regexp.MustCompile(`['"]([^'"]+)['"]\s*:\s*(?:np\.\w+\()?` +
	`('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\[[^\]]*\]|[^,})]+)`)

var pythonEscapes = strings.NewReplacer(`\\`, `\`, `\'`, `'`, `\"`, `"`, `\n`, "\n", `\t`, "\t", `\r`, "\r")

// UnescapePython replaces the common backslash escapes in a string that Python has printed.
func UnescapePython(s string) string { return pythonEscapes.Replace(s) }

// ParsePython returns the attributes in a dictionary as NetworkX writes it.
func ParsePython(field []byte) (all []Attribute) {
	for _, match := range attributeName.FindAllSubmatch(field, Most) {
		a := Attribute{Name: text.AsUTF8(match[1]), Value: string(text.Trim(match[2]))}
		if n := len(a.Value); n > 1 && a.Value[0] == a.Value[n-1] && (a.Value[0] == '"' || a.Value[0] == '\'') {
			a.Value = pythonEscapes.Replace(a.Value[1 : n-1])
			a.Spelling = typed.Quoted
		}
		all = append(all, a)
	}
	return all
}
