package format

import (
	"bufio"
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/parallel"
	"github.com/pregel-go/pregel/spill"
)

const (
	// chunkSize is how much a worker parses at a time, and how much detection sees.
	chunkSize = 256 << 10

	// A line of a table holds one edge, and one of a list or matrix a whole row.
	maxEdgeLine = 16 << 20
	maxRowLine  = 1 << 30
)

// A text is one file, decompressed and decoded. A reader takes its first lines
// one by one, and the rest in parallel chunks of whole lines.
type text struct {
	lines   // the current chunk
	loader  *loader
	origin  io.Reader // before decompression, if there is none
	stream  io.Reader
	closers []io.Closer
	account *spill.Account // of its decoder
	parquet bool

	buffer    []byte // holds the current chunk
	carry     []byte // read, but not yet in a chunk
	ended     bool
	following int64 // number of the line before the next chunk
	maxLine   int
	separator byte // if set, a line break between quotes does not end a line
}

func (l *loader) openText(r io.Reader, name string, read *meter) *text {
	t := &text{loader: l, lines: lines{file: name}, origin: r, maxLine: maxEdgeLine, account: l.Budget.NewAccount()}
	opened := false
	defer func() {
		if !opened {
			t.close()
		}
	}()
	t.open(read)
	opened = true
	return t
}

// open finds the compression and the encoding.
func (t *text) open(read *meter) {
	l := t.loader
	in := bufio.NewReaderSize(countingReader{t.origin, read}, 32<<10)
	start := t.peek(in)
	for _, c := range compressions {
		if c.magic.MatchString(hex.EncodeToString(start[:min(len(start), 10)])) {
			inflated, err := c.decompress(in, t.account)
			t.checkRead(err)
			t.closers, t.origin, l.findings.Compression = append(t.closers, inflated), nil, c.name
			in = bufio.NewReader(inflated)
			start = t.peek(in)
			break
		}
	}
	t.stream, t.parquet = in, bytes.HasPrefix(start, []byte("PAR1\x15"))
	if t.parquet {
		return
	}
	if e, name := wideEncoding(start); e != nil {
		t.stream, l.findings.Encoding = e.NewDecoder().Reader(in), name
	} else if e, _ := namedEncoding(l.Encoding); e != nil && !bytes.HasPrefix(start, utf8Mark) {
		t.stream, l.findings.Encoding = e.NewDecoder().Reader(in), l.Encoding
	}
	t.carry = t.fill(nil, chunkSize)
	for bytes.HasPrefix(t.carry, utf8Mark) {
		t.carry = t.carry[len(utf8Mark):]
	}
	if what := whyNotText(t.carry); what != "" {
		t.failFile("this is %s", what)
	}
}

func (t *text) peek(in *bufio.Reader) []byte {
	start, err := in.Peek(512)
	if !errors.Is(err, io.EOF) {
		t.checkRead(err)
	}
	return start
}

func (t *text) checkRead(err error) {
	fault.Check(context.Cause(t.loader.ctx))
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) || errors.Is(err, errCutShort) {
		t.failFile("%v", errCutShort)
	} else if err != nil {
		fault.Check(fmt.Errorf("%s: %w", t.file, err))
	}
}

func (t *text) close() {
	t.account.Close()
	for _, c := range t.closers {
		_ = c.Close() // any failure has been seen while reading
	}
}

func (t *text) failFile(format string, args ...any) {
	fault.Check(&SyntaxError{File: t.file, Problem: fmt.Sprintf(format, args...)})
}

// fill reads until b has the given length or the file ends.
func (t *text) fill(b []byte, length int) []byte {
	b = slices.Grow(b, max(0, length+1-len(b)))
	for len(b) < length && !t.ended {
		n, err := t.stream.Read(b[len(b):length])
		b, t.ended = b[:len(b)+n], errors.Is(err, io.EOF)
		if !t.ended {
			t.checkRead(err)
		}
	}
	if t.ended {
		b = bytes.TrimRight(b, "\x1a") // the end-of-file mark of DOS
	}
	return b
}

// sample returns the whole lines at the start of the file without consuming
// them.
func (t *text) sample() lines {
	data := slices.Clone(t.carry)
	if end := t.wholeLines(data); !t.ended && end > 0 {
		data = data[:end]
	}
	return lines{file: t.file, rest: data}
}

// quoteAware lets quoted fields hold line breaks, where the separator allows it.
func (t *text) quoteAware(separator byte) {
	t.separator = separator
	if separator == blanks {
		t.separator = 0
	}
}

func (t *text) blank() bool { return !t.parquet && t.ended && len(bytes.TrimSpace(t.carry)) == 0 }

// wholeLines returns where the last whole line ends. On the way it makes line
// feeds of the lone carriage returns that old Macs and some spreadsheets write.
func (t *text) wholeLines(data []byte) (end int) {
	for lo := 0; lo < len(data); {
		hi, next := len(data), len(data)
		if t.separator != 0 {
			hi, next = nextQuoted(data, lo, t.separator)
		}
		plain := data[lo:hi]
		for i := bytes.IndexByte(plain, '\r'); i >= 0 && i < len(plain) && lo+i+1 < len(data); i++ {
			if plain[i] == '\r' && data[lo+i+1] != '\n' && !bytes.HasPrefix(data[lo+i:], []byte("\r\r\n")) {
				plain[i] = '\n'
			}
		}
		if i := bytes.LastIndexByte(plain, '\n'); i >= 0 {
			end = lo + i + 1
		}
		lo = next
	}
	return end
}

// nextChunk reads whole lines into *buffer. It returns none at the end of the file.
func (t *text) nextChunk(buffer *[]byte) lines {
	t.loader.checkAlive()
	data := t.fill(append((*buffer)[:0], t.carry...), max(chunkSize, len(t.carry)))
	end := t.wholeLines(data)
	for ; end == 0 && !t.ended; end = t.wholeLines(data) {
		if len(data) >= t.maxLine {
			at := lines{file: t.file, number: t.following + 1}
			at.fail("the line is longer than the limit of %d MiB, or a quote in it is never closed", t.maxLine>>20)
		}
		if 2*len(data) > cap(data) {
			fault.Check(require(t.loader.account, int64(2*len(data)), "reading a very long line of "+t.file))
		}
		data = t.fill(data, 2*len(data))
	}
	if t.ended {
		if end = len(data); end > 0 && data[end-1] != '\n' {
			data, end = append(data, '\n'), end+1
		}
	}
	*buffer, t.carry = data, append(t.carry[:0], data[end:]...)
	chunk := lines{file: t.file, rest: data[:end], number: t.following}
	t.following += int64(bytes.Count(chunk.rest, []byte{'\n'}))
	return chunk
}

// more reports whether a line is left, and if so has it in the current chunk.
func (t *text) more() bool {
	if len(t.rest) == 0 {
		t.lines = t.nextChunk(&t.buffer)
	}
	return len(t.rest) > 0
}

// nextLine returns the next line of the file, trimmed.
func (t *text) nextLine() (line []byte, ok bool) {
	if !t.more() {
		return nil, false
	}
	return t.next()
}

// inParallel has the workers parse the rest of the file. Of several errors, it
// throws the one that a single worker would have met.
func (t *text) inParallel(parse func(s *sink, chunk *lines)) {
	var (
		mu       sync.Mutex
		failure  error
		failedAt int64
	)
	fail := func(err error, line int64) {
		if err != nil && (failure == nil || line < failedAt) {
			failure, failedAt = err, line
		}
	}
	take := func(s *sink) (chunk lines) {
		mu.Lock()
		defer mu.Unlock()
		if failure == nil && len(t.rest) > 0 {
			chunk, t.rest = t.lines, nil
		} else if failure == nil {
			fail(attempt(func() { chunk = t.nextChunk(&s.buffer) }), t.following+1)
		}
		return chunk
	}
	sinks := t.loader.sinks
	fault.Check(parallel.For(t.loader.ctx, len(sinks), len(sinks), func(_, i int) {
		for chunk := take(sinks[i]); len(chunk.rest) > 0; chunk = take(sinks[i]) {
			sinks[i].reorder(chunk.number + 1)
			if err := attempt(func() { parse(sinks[i], &chunk) }); err != nil {
				mu.Lock()
				fail(err, chunk.number)
				mu.Unlock()
			}
		}
	}))
	fault.Check(failure)
}

func attempt(do func()) (err error) {
	defer fault.Catch(&err)
	do()
	return nil
}
