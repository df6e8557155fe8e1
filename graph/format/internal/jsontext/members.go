// Package jsontext takes JSON apart without building a tree. It keeps the order of members and the bytes of strings
// that are not UTF-8, and accepts the NaN and Infinity that Python writes.
package jsontext

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/pregel-go/pregel/graph/format/internal/attr"
	"github.com/pregel-go/pregel/graph/format/internal/text"
	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// A Member is a member of a JSON object, or, without a name, an element of an array.
type Member struct {
	Name   string
	Raw    []byte // the value as it is written
	Within string // the name of the member that nests this one, if [Record] has taken it from there
}

// Split appends to all the members of an object or array, which must be valid JSON.
func Split(all []Member, raw []byte) []Member {
	name := ""
	start := 1
	depth := 0
	for i := 1; i < len(raw); i++ {
		switch c := raw[i]; {
		case c == '"':
			for i++; raw[i] != '"'; i++ {
				if raw[i] == '\\' {
					i++
				}
			}
		case c == '{' || c == '[':
			depth++
		case depth > 0:
			if c == '}' || c == ']' {
				depth--
			}
		case c == ':':
			name = string(Plain(bytes.TrimSpace(raw[start:i])))
			start = i + 1
		case c == ',' || i == len(raw)-1:
			if value := bytes.TrimSpace(raw[start:i]); len(value) > 0 {
				all = append(all, Member{Name: name, Raw: value})
			}
			start = i + 1
		}
	}
	return all
}

// unwrap returns the value that an object stands for: its id, or the value that GraphSON puts beside a type. If the
// object has neither, the result is nil.
func unwrap(object []byte) []byte {
	members := Split(nil, object)
	for _, mark := range []string{"", "@"} {
		if len(members) == 2 && Find(members, mark+"type") != nil && Find(members, mark+"value") != nil {
			return Find(members, mark+"value")
		}
	}
	return Find(members, "id")
}

// Plain returns a value as a table's cell would hold it: a string without its quotes, nil for null, and for an
// object its id or its GraphSON value.
func Plain(raw []byte) []byte {
	switch {
	case len(raw) == 0 || string(raw) == "null":
		return nil
	case raw[0] == '{':
		return Plain(unwrap(raw))
	case bytes.HasSuffix(raw, []byte(infinity)) && len(raw) <= len("-"+infinity):
		return slices.Concat(raw[:len(raw)-len(infinity)], []byte("Infinity"))
	case raw[0] != '"':
		return raw
	case bytes.IndexByte(raw, '\\') < 0:
		return raw[1 : len(raw)-1]
	}
	var content string
	_ = json.Unmarshal([]byte(text.AsUTF8(raw)), &content) // The string is known to be valid.
	return []byte(content)
}

// Spelling returns whether the value is quoted, which bears on the type of its column.
func (m Member) Spelling() typed.Spelling {
	if bytes.HasPrefix(m.Raw, []byte(`"`)) {
		return typed.Quoted
	}
	return typed.Plain
}

// Attributes converts members to attributes. It leaves out objects that stand for no plain value.
func Attributes(members []Member) (all []attr.Attribute) {
	for _, m := range members[:min(len(members), attr.Most)] {
		if value := Plain(m.Raw); m.Raw[0] != '{' || value != nil && !m.Nests() {
			all = append(all, attr.Attribute{Name: m.Name, Value: string(value), Spelling: m.Spelling()})
		}
	}
	return all
}

// Nests reports whether the member is an object in which Cytoscape, Neo4j and others keep attributes.
func (m Member) Nests() bool {
	return m.Raw[0] == '{' &&
		(m.Name == "data" || m.Name == "attributes" || m.Name == "properties" || m.Name == "metadata")
}

// Find returns the value of the first member with a name, or nil.
func Find(all []Member, name string) []byte {
	for _, m := range all {
		if m.Name == name {
			return m.Raw
		}
	}
	return nil
}

// Record returns the members of an object, followed by the members that it nests. The result reuses all.
func Record(at *text.Lines, all []Member, raw []byte) []Member {
	if raw[0] != '{' {
		at.Fail("expected a JSON object, not %s", text.Show(raw))
	}
	all = Split(all[:0], raw)
	for _, m := range all {
		if m.Nests() {
			first := len(all)
			all = Split(all, m.Raw)
			for i := first; i < len(all); i++ {
				all[i].Within = m.Name
			}
		}
	}
	return all
}

// NextLine takes the next line of a chunk that is not empty, and returns it as valid JSON. It throws if the line is
// not JSON, and returns nil at the end of the chunk.
func NextLine(chunk *text.Lines) []byte {
	for line, ok := chunk.Next(); ok; line, ok = chunk.Next() {
		if len(line) > 0 {
			return validJSON(chunk, line)
		}
	}
	return nil
}

func validJSON(at *text.Lines, line []byte) []byte {
	if json.Valid(line) {
		return line
	}
	line = withoutPythonWords(line)
	if !json.Valid(line) {
		at.Fail("the line is not JSON: %v", json.Unmarshal(line, new(json.RawMessage)))
	}
	return line
}

// FirstLine returns the members of a file's first line, or nil unless that line is a whole object.
func FirstLine(t *text.File) []Member {
	line := bytes.TrimLeft(t.Start(), " \t\r\n")
	if end := bytes.IndexAny(line, "\r\n"); end >= 0 {
		line = line[:end]
	}
	line = withoutPythonWords(text.Trim(line))
	if len(line) == 0 || line[0] != '{' || !json.Valid(line) {
		return nil
	}
	return Split(nil, line)
}
