package console

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/base/disk"
	"github.com/pregel-go/pregel/internal/base/fault"
)

// WriteOutput calls write to fill the file at path, which appears whole or not at all. If path is "" or "-", the
// output goes to stdout instead.
func WriteOutput(path string, stdout io.Writer, write func(*bufio.Writer) error) error {
	buffered := func(w io.Writer) (err error) {
		defer fault.Catch(&err)
		out := bufio.NewWriterSize(w, 256<<10)
		if err := write(out); err != nil {
			return err
		}
		return out.Flush()
	}
	if path == "" || path == "-" || path == "/dev/stdout" {
		return buffered(stdout)
	}
	if path == "/dev/stderr" {
		return buffered(os.Stderr)
	}
	return disk.WriteWhole(path, buffered)
}

// WriteCompressed is like [WriteOutput], but applies the compression that the extension of path asks for.
func WriteCompressed(path string, stdout io.Writer, write func(*bufio.Writer) error) error {
	return WriteOutput(path, stdout, func(file *bufio.Writer) error {
		return format.Compress(file, path, func(w io.Writer) error { return WriteOutput("", w, write) })
	})
}

// CheckOutput refuses, before any work is done, a file that could not be written
// or that is one of the inputs.
func CheckOutput(flag, path string, inputs ...string) error {
	if path == "" || path == "-" {
		return nil
	}
	if dir, err := os.Stat(filepath.Dir(path)); err != nil || !dir.IsDir() {
		return fmt.Errorf("cannot write %s: there is no directory %s", path, filepath.Dir(path))
	}
	existing, err := os.Stat(path)
	if err != nil {
		return nil //nolint:nilerr // a new file
	}
	if existing.IsDir() {
		return fmt.Errorf("cannot write %s: it is a directory", path)
	}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && existing.Mode().IsRegular() && os.SameFile(info, existing) {
			return Usagef("%s %s would overwrite the input", flag, path)
		}
	}
	return nil
}
