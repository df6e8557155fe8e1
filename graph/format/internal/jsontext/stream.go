package jsontext

import (
	"encoding/json"
	"errors"
	"io"

	"golang.org/x/text/transform"

	"github.com/pregel-go/pregel/graph/format/internal/text"
)

// A Stream reads a large document one element at a time. It does not count lines, so its user sets Number to the
// number of the current edge.
type Stream struct {
	*text.File
	feed    *text.Feed
	decoder *json.Decoder
	last    json.RawMessage // the value that was read last
}

// NewStream returns a stream of the document in t.
func NewStream(t *text.File) *Stream {
	j := &Stream{File: t, feed: text.NewFeed(t)}
	j.decoder = json.NewDecoder(transform.NewReader(j.feed, new(pythonWords)))
	return j
}

func (j *Stream) check(err error) {
	j.feed.Advanced()
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		j.FailFile("the JSON ends early; the file may be cut short")
	case err != nil:
		j.FailFile("the JSON is malformed after byte %d: %v", j.decoder.InputOffset(), err)
	}
}

// More reports whether the open array or object has another member.
func (j *Stream) More() bool { return j.decoder.More() }

// Token takes the next token, such as an opening bracket.
func (j *Stream) Token() json.Token {
	token, err := j.decoder.Token()
	j.check(err)
	return token
}

// Value takes the next value whole. The result is valid until the next call.
func (j *Stream) Value() []byte {
	j.check(j.decoder.Decode(&j.last))
	return j.last
}

// Each calls visit for each member of the object or array that the token open has begun, and then takes the closing
// token. Visit must take the member's value.
func (j *Stream) Each(open json.Token, visit func(name string)) {
	for j.decoder.More() {
		name := ""
		if open == json.Delim('{') {
			name, _ = j.Token().(string)
		}
		visit(name)
	}
	j.Token()
}

// ExpectEnd throws unless the file ends here.
func (j *Stream) ExpectEnd() {
	if _, err := j.decoder.Token(); !errors.Is(err, io.EOF) {
		j.FailFile("more follows the JSON document, after byte %d; for an object to a line, use --format jsonl",
			j.decoder.InputOffset())
	}
}
