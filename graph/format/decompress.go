package format

import (
	"bufio"
	"compress/bzip2"
	"context"
	"io"
	"regexp"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"

	"github.com/pregel-go/pregel/internal/base/progress"
	"github.com/pregel-go/pregel/spill"
)

// A compression is told by the first bytes of a file.
type compression struct {
	name, extension string
	magic           *regexp.Regexp // on the bytes in hexadecimal
	frames          step           // nil if the window is always small
	open            func(r io.Reader) (io.ReadCloser, error)
}

var compressions = []compression{
	{"gzip", ".gz", regexp.MustCompile(`^1f8b`), nil, func(r io.Reader) (io.ReadCloser, error) {
		return gzip.NewReader(r)
	}},
	{"zstd", ".zst", regexp.MustCompile(`^(28b52ffd|5.2a4d18)`), zstdFrame, func(r io.Reader) (io.ReadCloser, error) {
		d, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true), zstd.WithDecoderMaxWindow(1<<31))
		if err != nil {
			return nil, err
		}
		return d.IOReadCloser(), nil
	}},
	{"bzip2", ".bz2", regexp.MustCompile(`^425a683.(314159265359|177245385090)`), nil, func(r io.Reader) (io.ReadCloser, error) {
		return io.NopCloser(bzip2.NewReader(r)), nil
	}},
	{"xz", ".xz", regexp.MustCompile(`^fd377a585a00`), xzStream, func(r io.Reader) (io.ReadCloser, error) {
		x, err := xz.ReaderConfig{DictCap: lzma.MinDictCap}.NewReader(bufio.NewReader(r)) // each block asks for more
		return io.NopCloser(x), err
	}},
}

// decompress charges the decoder's window to an account.
func (c compression) decompress(in *bufio.Reader, account *spill.Account) (_ io.ReadCloser, err error) {
	if c.frames == nil {
		return c.open(in)
	}
	w := &window{account: account}
	w.ReadCloser, err = c.open(&frameReader{in: in, window: w, piece: c.frames})
	return w, err
}

// A meter counts the bytes read from all files.
type meter struct {
	tracker     *progress.Tracker
	report      func(done, total int64)
	done, total int64
}

func (p *meter) add(n int64) {
	p.tracker.Add(n)
	p.done += n
	if p.report != nil {
		p.report(p.done, p.total)
	}
}

type countingReader struct {
	io.Reader
	*meter
}

func (c countingReader) Read(b []byte) (int, error) {
	n, err := c.Reader.Read(b)
	c.add(int64(n))
	return n, err
}

// A patientReader lets a read from a pipe or terminal be cancelled. The read
// itself cannot be, and is left to finish into a buffer that nobody looks at.
type patientReader struct {
	ctx context.Context //nolint:containedctx // io.Reader has no other way to take it
	r   io.Reader
}

func (p patientReader) Read(b []byte) (n int, err error) {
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
