package text

import (
	"bufio"
	"io"
	"strings"

	typed "github.com/pregel-go/pregel/internal/storage/column"
)

// maxDepth is how deeply a document's elements may nest.
const maxDepth = 100

// CheckDepth throws if an element is nested too deeply, which keeps a recursive parser's stack small.
func (t *File) CheckDepth(depth int) {
	if depth > maxDepth {
		t.Fail("the elements are nested over %d deep", maxDepth)
	}
}

// A Feed is the rest of a file as an io.Reader, for a parser that does not take lines. It throws its failures, and
// refuses an element longer than [MaxEdgeLine].
type Feed struct {
	t       *File
	stalled int // bytes read since the parser last completed an element
}

// NewFeed returns a feed of t, from which no line may have been taken.
func NewFeed(t *File) *Feed { return &Feed{t: t} }

// Advanced tells the feed that the parser has completed an element.
func (f *Feed) Advanced() { f.stalled = 0 }

// Read implements io.Reader. The only error that it returns is io.EOF.
func (f *Feed) Read(b []byte) (n int, err error) {
	t := f.t
	t.CheckAlive()
	if len(t.carry) == 0 {
		t.carry = t.fill(t.buffer[:0], ChunkSize)
		t.buffer = t.carry
	}
	if f.stalled > MaxEdgeLine {
		t.Fail("an element is longer than the limit of %d MiB, or a quote in it is never closed", MaxEdgeLine>>20)
	}
	if n = copy(b, t.carry); n == 0 {
		return 0, io.EOF
	}
	t.carry = t.carry[n:]
	f.stalled += n
	return n, nil
}

// A Scanner cuts a file into words, quoted strings and marks of punctuation.
type Scanner struct {
	*File
	Kind  byte   // the kind of the current token: a mark, '"' for a string, [Word], or 0 at the end
	Token []byte // the text of the current word or string

	feed  *Feed
	in    *bufio.Reader
	marks string // the bytes that are tokens by themselves
}

// Word is the kind of a token that is neither a mark nor a quoted string.
const Word = 'w'

// NewScanner returns a scanner for which each byte of marks is a token by itself.
func NewScanner(t *File, marks string) *Scanner {
	s := &Scanner{File: t, feed: NewFeed(t), marks: marks}
	s.in = bufio.NewReader(s.feed)
	t.Number = 1
	return s
}

// Peek returns the byte that many bytes ahead without taking it, or 0 beyond the end of the file.
func (s *Scanner) Peek(ahead int) byte {
	if b, _ := s.in.Peek(ahead + 1); len(b) > ahead {
		return b[ahead]
	}
	return 0
}

// Take takes one byte and returns it, or returns 0 at the end of the file.
func (s *Scanner) Take() byte {
	c, err := s.in.ReadByte()
	if c == '\n' || c == '\r' && s.Peek(0) != '\n' {
		s.Number++
	} else if c == 0 && err == nil {
		s.Fail("the line holds a zero byte; the file is damaged or not text")
	}
	return c
}

func isSpace(c byte) bool { return IsBlank(c) || c == '\n' }

// Skip passes blanks, and comments that start with #, // or /*.
func (s *Scanner) Skip() {
	for s.feed.stalled = 0; ; {
		switch c := s.Peek(0); {
		case isSpace(c):
			s.Take()
		case c == '#' || c == '/' && s.Peek(1) == '/':
			for c := s.Take(); c != 0 && c != '\n' && c != '\r'; {
				c = s.Take()
			}
		case c == '/' && s.Peek(1) == '*':
			s.Take()
			for s.Take(); s.Take() != '*' || s.Peek(0) != '/'; {
				s.ExpectMore("a comment")
			}
			s.Take()
		default:
			return
		}
	}
}

// ExpectMore throws if the file ends here, inside the construct that what names.
func (s *Scanner) ExpectMore(what string) {
	if _, err := s.in.Peek(1); err != nil {
		s.Fail("%s is not closed; the file may be cut short", what)
	}
}

// Scan takes a token. A word also ends where ends, which may be nil, reports true. A backslash in a string is kept,
// and if escapes is set, the byte after it cannot close the string.
func (s *Scanner) Scan(quotes string, escapes bool, ends func() bool) {
	s.Skip()
	s.Kind = s.Take()
	s.Token = s.Token[:0]
	switch c := s.Kind; {
	case c == 0 || strings.IndexByte(s.marks, c) >= 0:
	case strings.IndexByte(quotes, c) >= 0:
		for s.Kind = '"'; s.Peek(0) != c; {
			s.ExpectMore("a quote")
			s.Token = append(s.Token, s.Take())
			if escapes && s.Token[len(s.Token)-1] == '\\' {
				s.Token = append(s.Token, s.Take())
			}
		}
		s.Take()
	default:
		s.Kind = Word
		s.Token = append(s.Token, c)
		for s.inWord(s.Peek(0)) && (ends == nil || !ends()) {
			s.Token = append(s.Token, s.Take())
		}
	}
}

// inWord reports whether c can continue a word.
func (s *Scanner) inWord(c byte) bool {
	return c != 0 && !isSpace(c) && strings.IndexByte(s.marks, c) < 0 && c != '"'
}

// IsValue reports whether the current token is a word or a string.
func (s *Scanner) IsValue() bool { return s.Kind == Word || s.Kind == '"' }

// Unexpected throws an error that says what was wanted in place of the current token.
func (s *Scanner) Unexpected(wanted string) {
	switch {
	case s.Kind == 0:
		s.Fail("expected %s, and the file ends; it may be cut short", wanted)
	case s.IsValue():
		s.Fail("expected %s, not %s", wanted, Show(s.Token))
	}
	s.Fail("expected %s, not %q", wanted, s.Kind)
}

// Spelling returns whether the current token was quoted, which bears on the type of its column.
func (s *Scanner) Spelling() typed.Spelling {
	if s.Kind == '"' {
		return typed.Quoted
	}
	return typed.Plain
}
