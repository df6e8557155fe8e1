package text

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/spill"
)

const (
	// ChunkSize is how many bytes a worker parses at a time, and how many the detection of a format sees.
	ChunkSize = 256 << 10
	// MaxEdgeLine is the longest line, in bytes, of a file that has one edge on each line.
	MaxEdgeLine = 16 << 20
	// MaxRowLine is the longest line of a file that has all of a vertex's neighbours on one line.
	MaxRowLine = 1 << 30
	// MaxLabel is the longest name of a vertex, in bytes.
	MaxLabel = 64 << 10
)

// Config says how to open a [File]. Only Budget is required.
type Config struct {
	Budget *spill.Budget
	// Encoding names the encoding of a file that is not Unicode.
	Encoding string
	// NoComments says that the rows of a table that start with # are data.
	NoComments bool
	// Buffers is charged for chunks that grow to hold very long lines. Set it if the buffers outlive the file.
	Buffers *spill.Account
	// Count is told the number of bytes that each read takes from the input, before decompression.
	Count func(bytes int64)
	// Err is polled along with the context. Reading stops when it returns an error.
	Err func() error
}

// A File is one input, decompressed and decoded. A reader takes the first lines one by one, and the rest in
// parallel chunks of whole lines.
type File struct {
	Lines // the current chunk

	Compression string // the name of the compression, if there is any
	Encoding    string // the name of the encoding, unless the file was read as UTF-8
	Parquet     bool   // the file is Parquet, and only [File.Seekable] gives its bytes
	MaxLine     int    // the longest line that is accepted, in bytes

	ctx     context.Context //nolint:containedctx // a File lives for one call
	config  Config
	origin  io.Reader // the input, or nil if it is compressed
	stream  io.Reader // the input after decompression and decoding
	closers []func()
	account *spill.Account // the memory of the decoder and the parser

	buffer    []byte // the memory of the current chunk
	carry     []byte // bytes that have been read, but are not yet in a chunk
	ended     bool   // the stream has been read to its end
	following int64  // the number of the line before the next chunk
	separator byte   // if not 0, a line break in a quoted field does not end a line
}

// Open opens the file at path. The caller must close the result.
func Open(ctx context.Context, path string, c Config) *File {
	file, err := os.Open(path)
	fault.Check(err)
	var r io.Reader = cancellableReader{ctx, file}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		r = file
	}
	return open(ctx, r, path, c, func() { _ = file.Close() })
}

// OpenStream is [Open] for a stream, which errors call name. Closing the result does not close r.
func OpenStream(ctx context.Context, r io.Reader, name string, c Config) *File {
	return open(ctx, cancellableReader{ctx, r}, name, c)
}

func open(ctx context.Context, r io.Reader, name string, c Config, closers ...func()) *File {
	t := &File{Lines: Lines{Name: name}, MaxLine: MaxEdgeLine, ctx: ctx, config: c, origin: r, closers: closers}
	t.account = c.Budget.NewAccount()
	t.config.Buffers = cmp.Or(c.Buffers, t.account)
	opened := false
	defer func() {
		if !opened {
			t.Close()
		}
	}()
	t.decode()
	opened = true
	return t
}

// decode finds the compression and the encoding, and reads the start of the text.
func (t *File) decode() {
	in := bufio.NewReaderSize(countingReader{t.origin, t.config.Count}, 32<<10)
	start := t.peek(in)
	for _, c := range compressions {
		if c.magic.MatchString(hex.EncodeToString(start[:min(len(start), 10)])) {
			inflated, err := c.decompress(in, t.account)
			t.CheckRead(err)
			t.OnClose(func() { _ = inflated.Close() }) // Any failure has been seen while reading.
			t.origin = nil
			t.Compression = c.name
			in = bufio.NewReader(inflated)
			start = t.peek(in)
			break
		}
	}
	t.stream = in
	t.Parquet = bytes.HasPrefix(start, []byte("PAR1\x15"))
	if t.Parquet {
		return
	}
	if e, name := wideEncoding(start); e != nil {
		t.stream = e.NewDecoder().Reader(in)
		t.Encoding = name
	} else if e, _ := NamedEncoding(t.config.Encoding); e != nil && !bytes.HasPrefix(start, utf8Mark) {
		t.stream = e.NewDecoder().Reader(in)
		t.Encoding = t.config.Encoding
	}
	t.carry = t.fill(nil, ChunkSize)
	for bytes.HasPrefix(t.carry, utf8Mark) {
		t.carry = t.carry[len(utf8Mark):]
	}
	if what := whyNotText(t.carry); what != "" {
		t.FailFile("this is %s", what)
	}
}

func (t *File) peek(in *bufio.Reader) []byte {
	start, err := in.Peek(512)
	if !errors.Is(err, io.EOF) {
		t.CheckRead(err)
	}
	return start
}

// OnClose has Close call release.
func (t *File) OnClose(release func()) { t.closers = append(t.closers, release) }

// Close releases the file and the memory that was charged for it.
func (t *File) Close() {
	t.account.Close()
	for _, release := range slices.Backward(t.closers) {
		release()
	}
}

// Start returns the first bytes of the text, up to [ChunkSize]. It is valid until a line is taken.
func (t *File) Start() []byte { return t.carry }

// StartsAs reports whether the text starts with a pattern. If the file has one of the extensions, the pattern may
// instead match at the start of any of the first 100 lines.
func (t *File) StartsAs(pattern *regexp.Regexp, extensions ...string) bool {
	if !slices.Contains(extensions, Extension(t.Name)) {
		return pattern.Match(t.carry)
	}
	at := 0
	for range 100 {
		if pattern.Match(t.carry[at:]) {
			return true
		}
		at += bytes.IndexByte(t.carry[at:], '\n') + 1
	}
	return false
}

// Ended reports whether the input has been read to its end. Before a line is taken, that means that [File.Start] is
// the whole text.
func (t *File) Ended() bool { return t.ended }

// HasComments reports whether the rows of a table that start with # may be comments.
func (t *File) HasComments() bool { return !t.config.NoComments }

// Blank reports whether a file that has just been opened holds nothing but white space.
func (t *File) Blank() bool { return !t.Parquet && t.ended && len(bytes.TrimSpace(t.carry)) == 0 }

// CheckAlive throws if the read has been cancelled, or if Config.Err reports a failure.
func (t *File) CheckAlive() {
	fault.Check(context.Cause(t.ctx))
	if t.config.Err != nil {
		fault.Check(t.config.Err())
	}
}

// CheckRead throws err with the name of the file, unless err is nil. Cancellation takes precedence.
func (t *File) CheckRead(err error) {
	fault.Check(context.Cause(t.ctx))
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) || errors.Is(err, errCutShort) {
		t.FailFile("%v", errCutShort)
	} else if err != nil {
		fault.Check(fmt.Errorf("%s: %w", t.Name, err))
	}
}

// Require charges heap memory to the budget until the file is closed, and throws if the budget is too small.
func (t *File) Require(bytes int64, purpose string) { t.CheckRead(require(t.account, bytes, purpose)) }

// fill reads until b has the given length or the file ends.
func (t *File) fill(b []byte, length int) []byte {
	b = slices.Grow(b, max(0, length+1-len(b)))
	for len(b) < length && !t.ended {
		n, err := t.stream.Read(b[len(b):length])
		b = b[:len(b)+n]
		t.ended = errors.Is(err, io.EOF)
		if !t.ended {
			t.CheckRead(err)
		}
	}
	if t.ended {
		b = bytes.TrimRight(b, "\x1a") // DOS ends a file with this mark.
	}
	return b
}

// Seekable returns a Parquet input as a file, because Parquet is read from its end. A stream is first copied to a
// temporary file. The result is valid until t is closed.
func (t *File) Seekable() *os.File {
	if file, ok := t.origin.(*os.File); ok {
		return file
	}
	fault.Check(os.MkdirAll(t.config.Budget.Dir(), 0o777))
	file, err := os.CreateTemp(t.config.Budget.Dir(), "pregel-*.parquet")
	fault.Check(err)
	_ = os.Remove(file.Name()) // Where an open file can be removed, even a kill then leaves nothing behind.
	t.OnClose(func() {
		_ = file.Close()
		_ = os.Remove(file.Name())
	})
	_, err = io.Copy(file, t.stream)
	t.CheckRead(err)
	return file
}

// A countingReader tells count, which may be nil, the size of each read.
type countingReader struct {
	io.Reader
	count func(bytes int64)
}

func (c countingReader) Read(b []byte) (int, error) {
	n, err := c.Reader.Read(b)
	if c.count != nil {
		c.count(int64(n))
	}
	return n, err
}

// A cancellableReader lets a wait for a pipe or a terminal be cancelled. The read itself cannot be interrupted, and
// is left to finish into a buffer that is no longer used.
type cancellableReader struct {
	ctx context.Context //nolint:containedctx // io.Reader has no other way to take it
	r   io.Reader
}

func (p cancellableReader) Read(b []byte) (n int, err error) {
	if p.ctx.Done() == nil {
		return p.r.Read(b)
	}
	var got int
	done := make(chan error, 1)
	go func() {
		var err error
		got, err = p.r.Read(b)
		done <- err
	}()
	select {
	case err = <-done:
		return got, err
	case <-p.ctx.Done():
		return 0, context.Cause(p.ctx)
	}
}
