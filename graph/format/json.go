package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"golang.org/x/text/transform"

	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// A member is one of a JSON object, or without a name one of an array.
type member struct {
	name string
	raw  []byte
}

// split appends the members of an object or array, which must be valid JSON. Unlike
// json.Unmarshal, it keeps their order and the bytes of strings that are not UTF-8.
func split(all []member, raw []byte) []member {
	name, start, depth := "", 1, 0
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
			name, start = string(plainJSON(bytes.TrimSpace(raw[start:i]))), i+1
		case c == ',' || i == len(raw)-1:
			if value := bytes.TrimSpace(raw[start:i]); len(value) > 0 {
				all = append(all, member{name, value})
			}
			start = i + 1
		}
	}
	return all
}

// unwrap returns what an object stands for: its id, or the value that GraphSON has put beside a type. It may be nil.
func unwrap(object []byte) []byte {
	members := split(nil, object)
	for _, mark := range []string{"", "@"} {
		if len(members) == 2 && findMember(members, mark+"type") != nil && findMember(members, mark+"value") != nil {
			return findMember(members, mark+"value")
		}
	}
	return findMember(members, "id")
}

// plainJSON returns a string without its quotes, nothing for null, and of an object what it stands for.
func plainJSON(raw []byte) []byte {
	switch {
	case len(raw) == 0 || string(raw) == "null":
		return nil
	case raw[0] == '{':
		return plainJSON(unwrap(raw))
	case bytes.HasSuffix(raw, []byte(infinity)) && len(raw) <= len("-"+infinity):
		return slices.Concat(raw[:len(raw)-len(infinity)], []byte("Infinity"))
	case raw[0] != '"':
		return raw
	case bytes.IndexByte(raw, '\\') < 0:
		return raw[1 : len(raw)-1]
	}
	var text string
	_ = json.Unmarshal([]byte(asUTF8(raw)), &text) // it is valid
	return []byte(text)
}

func (m member) spelling() typed.Spelling {
	if bytes.HasPrefix(m.raw, []byte(`"`)) {
		return typed.Quoted
	}
	return typed.Plain
}

// attributesOf leaves out the objects that have no id.
func attributesOf(members []member) (all []attribute) {
	for _, m := range members[:min(len(members), mostAttributes)] {
		if value := plainJSON(m.raw); m.raw[0] != '{' || value != nil && !m.nests() {
			all = append(all, attribute{m.name, string(value), m.spelling()})
		}
	}
	return all
}

// nests reports whether a member is one in which Cytoscape, Neo4j and others keep attributes.
func (m member) nests() bool {
	return m.raw[0] == '{' && (m.name == "data" || m.name == "attributes" || m.name == "properties" || m.name == "metadata")
}

func findMember(all []member, name string) []byte {
	for _, m := range all {
		if m.name == name {
			return m.raw
		}
	}
	return nil
}

// record returns the members of an object, and those that it nests.
func (l *lines) record(all []member, raw []byte) []member {
	if raw[0] != '{' {
		l.fail("expected a JSON object, not %s", show(raw))
	}
	all = split(all[:0], raw)
	for _, m := range all {
		if m.nests() {
			all = split(all, m.raw)
		}
	}
	return all
}

// validJSON returns a line as valid JSON, or throws if it is none.
func (l *lines) validJSON(line []byte) []byte {
	if json.Valid(line) {
		return line
	}
	line = withoutPythonWords(line)
	if !json.Valid(line) {
		l.fail("the line is not JSON: %v", json.Unmarshal(line, new(json.RawMessage)))
	}
	return line
}

// A jsonStream reads a large document, an element at a time. The line of an error is the number of its edge.
type jsonStream struct {
	*text
	feed    feed
	decoder *json.Decoder
	raw     json.RawMessage
}

func newJSONStream(t *text) *jsonStream {
	j := &jsonStream{text: t, feed: feed{t: t}}
	j.decoder = json.NewDecoder(transform.NewReader(&j.feed, new(pythonWords)))
	return j
}

func (j *jsonStream) check(err error) {
	j.feed.stalled = 0
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		j.failFile("the JSON ends early; the file may be cut short")
	case err != nil:
		j.failFile("the JSON is malformed after byte %d: %v", j.decoder.InputOffset(), err)
	}
}

func (j *jsonStream) token() json.Token {
	token, err := j.decoder.Token()
	j.check(err)
	return token
}

// value returns the next, which is valid until the following call.
func (j *jsonStream) value() []byte {
	j.check(j.decoder.Decode(&j.raw))
	return j.raw
}

// each shows the members of an object or array that has been opened. Visit must read each.
func (j *jsonStream) each(open json.Token, visit func(name string)) {
	for j.decoder.More() {
		name := ""
		if open == json.Delim('{') {
			name, _ = j.token().(string)
		}
		visit(name)
	}
	j.token()
}

func (j *jsonStream) expectEnd() {
	if _, err := j.decoder.Token(); !errors.Is(err, io.EOF) {
		j.failFile("more follows the JSON document, after byte %d; for an object to a line, use --format jsonl", j.decoder.InputOffset())
	}
}
