package text

import (
	"bufio"
	"compress/bzip2"
	"errors"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/spill"
)

// A compression is a compressed format, which is recognized by the first bytes of a file.
type compression struct {
	name, extension string
	magic           *regexp.Regexp // matches the first bytes, written in hexadecimal
	frames          step           // the first step through the stream, or nil if the window is always small
	open            func(r io.Reader) (io.ReadCloser, error)
}

var compressions = []compression{
	{"gzip", ".gz", regexp.MustCompile(`^1f8b`), nil, func(r io.Reader) (io.ReadCloser, error) {
		return gzip.NewReader(r)
	}},
	{"zstd", ".zst", regexp.MustCompile(`^(28b52ffd|5.2a4d18)`), zstdFrame, func(r io.Reader) (io.ReadCloser, error) {
		d, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true),
			zstd.WithDecoderMaxWindow(1<<31))
		if err != nil {
			return nil, err
		}
		return d.IOReadCloser(), nil
	}},
	{"bzip2", ".bz2", regexp.MustCompile(`^425a683.(314159265359|177245385090)`), nil,
		func(r io.Reader) (io.ReadCloser, error) {
			return io.NopCloser(bzip2.NewReader(r)), nil
		}},
	{"xz", ".xz", regexp.MustCompile(`^fd377a585a00`), xzStream, func(r io.Reader) (io.ReadCloser, error) {
		// The dictionary starts small, and each block asks for what it needs.
		x, err := xz.ReaderConfig{DictCap: lzma.MinDictCap}.NewReader(bufio.NewReader(r))
		return io.NopCloser(x), err
	}},
}

// decompress returns a reader of the decompressed stream, and charges the decoder's window to an account.
func (c compression) decompress(in *bufio.Reader, account *spill.Account) (_ io.ReadCloser, err error) {
	if c.frames == nil {
		return c.open(in)
	}
	w := &window{account: account}
	w.ReadCloser, err = c.open(&frameReader{in: in, window: w, piece: c.frames})
	return w, err
}

// Compress calls write with a writer that compresses into w as the extension of name asks.
func Compress(w io.Writer, name string, write func(io.Writer) error) (err error) {
	var compressor io.WriteCloser
	switch strings.ToLower(filepath.Ext(name)) {
	case ".gz":
		compressor = gzip.NewWriter(w)
	case ".zst":
		compressor, err = zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<20))
	case ".xz":
		compressor, err = xz.WriterConfig{DictCap: 1 << 20}.NewWriter(w)
	case ".bz2":
		err = errors.New(name + ": bzip2 can be read but not written; use .gz, .zst or .xz")
	default:
		return write(w)
	}
	if err != nil {
		return err
	}
	if err := write(compressor); err != nil {
		return err
	}
	return compressor.Close()
}

// Extension returns a file's extension in lower case, looking past that of its compression.
func Extension(name string) string {
	return strings.ToLower(filepath.Ext(TrimCompression(name)))
}

// TrimCompression returns a file's name without the extension of its compression.
func TrimCompression(name string) string {
	for _, c := range compressions {
		if strings.EqualFold(filepath.Ext(name), c.extension) {
			return name[:len(name)-len(c.extension)]
		}
	}
	return name
}

// A window charges to the budget the output that a decoder keeps for reference. The first window is fresh memory,
// which costs only as it fills, so a small file may declare a window of any size.
type window struct {
	io.ReadCloser // the decoder
	account       *spill.Account

	size, filled, charged int64
	refusal               error
}

func (w *window) open(size int64) {
	if w.size > 0 {
		w.filled = max(w.filled, size) // A later window may be used memory that is cleared at once.
	}
	w.size = max(w.size, size)
	w.charge()
}

func (w *window) Read(b []byte) (int, error) {
	n, err := w.ReadCloser.Read(b)
	w.filled += int64(n)
	w.charge()
	if w.refusal != nil {
		return 0, w.refusal
	}
	return n, err
}

func (w *window) charge() {
	due := min(w.size, w.filled) - w.charged
	if due > 0 && w.refusal == nil && w.account.Require(mem.HeapCost(due), "") != nil {
		due = w.size - w.charged // The refusal should name a budget that holds the whole window.
		w.refusal = require(w.account, due, "decompressing it")
	}
	w.charged += max(due, 0)
}

// require charges heap memory to an account. If the budget is too small, the error names a budget that will do.
func require(account *spill.Account, bytes int64, purpose string) error {
	err := account.Require(mem.HeapCost(bytes), purpose)
	fault.Foresee(err, 0, 0)
	return err
}
