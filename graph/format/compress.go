package format

import (
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// Compress has write write to w, through the compression that a file's name
// asks for: .gz, .zst, .xz, or none.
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
