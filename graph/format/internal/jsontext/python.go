package jsontext

import (
	"bytes"

	"golang.org/x/text/transform"
)

// Python writes NaN and Infinity in JSON, which has no such words.

// infinity is valid JSON that stands for Infinity. It has the same length, so that errors name the right byte.
const infinity = "1e999999"

var pythonSpellings = [][2][]byte{{[]byte("NaN"), []byte("null")}, {[]byte("Infinity"), []byte(infinity)}}

// pythonWords is a [transform.Transformer] that replaces NaN and Infinity outside strings.
type pythonWords struct{ quoted, escaped bool }

func (p *pythonWords) Reset() { *p = pythonWords{} }

func (p *pythonWords) Transform(out, in []byte, atEnd bool) (written, read int, err error) {
	for read < len(in) {
		if len(out)-written < len(infinity) {
			return written, read, transform.ErrShortDst
		}
		c := in[read]
		if !p.quoted && (c == 'N' || c == 'I') {
			if len(in)-read < len(infinity) && !atEnd {
				return written, read, transform.ErrShortSrc
			}
			if word, replacement := pythonWord(in[read:]); word != nil {
				written += copy(out[written:], replacement)
				read += len(word)
				continue
			}
		}
		p.quoted = p.quoted != (c == '"' && !p.escaped)
		p.escaped = c == '\\' && !p.escaped
		out[written] = c
		written++
		read++
	}
	return written, read, nil
}

func pythonWord(content []byte) (word, replacement []byte) {
	for _, pair := range pythonSpellings {
		if bytes.HasPrefix(content, pair[0]) {
			return pair[0], pair[1]
		}
	}
	return nil, nil
}

func withoutPythonWords(line []byte) []byte {
	replaced, _, _ := transform.Bytes(new(pythonWords), line) // The transformer has no failures of its own.
	return replaced
}
