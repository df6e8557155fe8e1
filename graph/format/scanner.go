package format

import (
	"bufio"
	"io"
	"strings"

	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// deepest is how far a document's elements may nest.
const deepest = 100

// A feed is the rest of a file, for a parser that takes no lines. It throws its failures, and
// counts what is read since the parser last got anywhere.
type feed struct {
	t       *text
	stalled int
}

func (f *feed) Read(b []byte) (n int, err error) {
	t := f.t
	t.loader.checkAlive()
	if len(t.carry) == 0 {
		t.carry = t.fill(t.buffer[:0], chunkSize)
		t.buffer = t.carry
	}
	if f.stalled > maxEdgeLine {
		t.fail("an element is longer than the limit of %d MiB, or a quote in it is never closed", maxEdgeLine>>20)
	}
	if n = copy(b, t.carry); n == 0 {
		return 0, io.EOF
	}
	t.carry, f.stalled = t.carry[n:], f.stalled+n
	return n, nil
}

// A scanner cuts a file into words, quoted strings and marks.
type scanner struct {
	*text
	feed  feed
	in    *bufio.Reader
	marks string // that are tokens by themselves

	kind  byte // of the token: a mark, a quote, word, or 0 at the end
	token []byte
}

const word = 'w'

func newScanner(t *text, marks string) *scanner {
	s := &scanner{text: t, feed: feed{t: t}, marks: marks}
	s.in, t.number = bufio.NewReader(&s.feed), 1
	return s
}

// peek returns the byte so far ahead, or 0 beyond the end.
func (s *scanner) peek(ahead int) byte {
	if b, _ := s.in.Peek(ahead + 1); len(b) > ahead {
		return b[ahead]
	}
	return 0
}

func (s *scanner) take() byte {
	c, err := s.in.ReadByte()
	if c == '\n' || c == '\r' && s.peek(0) != '\n' {
		s.number++
	} else if c == 0 && err == nil {
		s.fail("the line holds a zero byte; the file is damaged or not text")
	}
	return c
}

func isSpace(c byte) bool { return isBlank(c) || c == '\n' }

// skip passes blanks, and comments that start with #, // or /*.
func (s *scanner) skip() {
	for s.feed.stalled = 0; ; {
		switch c := s.peek(0); {
		case isSpace(c):
			s.take()
		case c == '#' || c == '/' && s.peek(1) == '/':
			for c := s.take(); c != 0 && c != '\n' && c != '\r'; {
				c = s.take()
			}
		case c == '/' && s.peek(1) == '*':
			s.take()
			for s.take(); s.take() != '*' || s.peek(0) != '/'; {
				s.expectMore("a comment")
			}
			s.take()
		default:
			return
		}
	}
}

func (s *scanner) expectMore(what string) {
	if _, err := s.in.Peek(1); err != nil {
		s.fail("%s is not closed; the file may be cut short", what)
	}
}

// scan takes a token. A word ends where ends says, which may be nil. A backslash in a string is kept,
// and hides the byte after it if escapes is set.
func (s *scanner) scan(quotes string, escapes bool, ends func() bool) {
	s.skip()
	s.kind, s.token = s.take(), s.token[:0]
	switch c := s.kind; {
	case c == 0 || strings.IndexByte(s.marks, c) >= 0:
	case strings.IndexByte(quotes, c) >= 0:
		for s.kind = '"'; s.peek(0) != c; {
			s.expectMore("a quote")
			s.token = append(s.token, s.take())
			if escapes && s.token[len(s.token)-1] == '\\' {
				s.token = append(s.token, s.take())
			}
		}
		s.take()
	default:
		s.kind, s.token = word, append(s.token, c)
		for c := s.peek(0); c != 0 && !isSpace(c) && strings.IndexByte(s.marks, c) < 0 && c != '"' && (ends == nil || !ends()); c = s.peek(0) {
			s.token = append(s.token, s.take())
		}
	}
}

func (s *scanner) isValue() bool { return s.kind == word || s.kind == '"' }

// unexpected throws that the token is not what was wanted.
func (s *scanner) unexpected(wanted string) {
	switch {
	case s.kind == 0:
		s.fail("expected %s, and the file ends; it may be cut short", wanted)
	case s.isValue():
		s.fail("expected %s, not %s", wanted, show(s.token))
	}
	s.fail("expected %s, not %q", wanted, s.kind)
}

func (t *text) checkDepth(depth int) {
	if depth > deepest {
		t.fail("the elements are nested over %d deep", deepest)
	}
}

// spelling returns that of the token.
func (s *scanner) spelling() typed.Spelling {
	if s.kind == '"' {
		return typed.Quoted
	}
	return typed.Plain
}
