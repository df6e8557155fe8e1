package text_test

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/ulikunitz/xz"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/formattest"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

func packed[W io.WriteCloser](t *testing.T, text string, open func(io.Writer) (W, error)) string {
	t.Helper()
	var file bytes.Buffer
	w, err := open(&file)
	testkit.Check(t, err)
	_, err = io.WriteString(w, text)
	testkit.Check(t, err)
	testkit.Check(t, w.Close())
	return file.String()
}

func zstdWith(options ...zstd.EOption) func(io.Writer) (*zstd.Encoder, error) {
	return func(w io.Writer) (*zstd.Encoder, error) { return zstd.NewWriter(w, options...) }
}

func edgesUnder(t *testing.T, memory int64, file string) (int64, error) {
	t.Helper()
	budget := spill.NewBudget(memory, t.TempDir())
	before := budget.Available()
	g, err := format.Read(t.Context(), testkit.File(t, "edges", file),
		format.Options{Options: graph.Options{Budget: budget}})
	if err != nil {
		if budget.Available() != before {
			t.Errorf("after %v, the budget has not got all back", err)
		}
		return 0, err
	}
	return g.Edges(), g.Close()
}

func TestEveryTruncationOfACompressedFileIsRefused(t *testing.T) {
	testkit.Slow(t)
	text := testgraph.Path(41).Text()
	var gzipped bytes.Buffer
	testkit.Check(t, format.Compress(&gzipped, ".gz", func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}))
	for name, file := range map[string]string{
		"gzip":           gzipped.String(),
		"zstd":           packed(t, text, zstdWith()),
		"zstd unchecked": packed(t, text, zstdWith(zstd.WithEncoderCRC(false))),
		"xz in blocks":   packed(t, text, xz.WriterConfig{BlockSize: 120, DictCap: 4096}.NewWriter),
		"xz with SHA":    packed(t, text, xz.WriterConfig{CheckSum: xz.SHA256, DictCap: 4096}.NewWriter),
		"xz unchecked":   packed(t, text, xz.WriterConfig{NoCheckSum: true, DictCap: 4096}.NewWriter),
	} {
		twice := file + file
		for length := 6; length <= len(twice); length++ {
			edges, err := edgesUnder(t, 64<<20, twice[:length])
			if whole := length%len(file) == 0; whole != (err == nil) || whole && edges != 40 {
				t.Fatalf("%s, %d of %d bytes: %d edges, %v", name, length, len(twice), edges, err)
			}
		}
	}
}

func TestWindowsAndPagesCountAgainstTheBudget(t *testing.T) {
	long := "1 2\n" + strings.Repeat("#"+strings.Repeat(" ", 1022)+"\n", 6<<10)
	type edge struct{ Source, Target int64 }
	var table bytes.Buffer
	w := parquet.NewGenericWriter[edge](&table, parquet.PageBufferSize(64<<20), parquet.Compression(&parquet.Zstd))
	_, err := w.Write(make([]edge, 400_000))
	testkit.Check(t, err)
	testkit.Check(t, w.Close())
	for name, file := range map[string]string{
		"zstd":        packed(t, long, zstdWith(zstd.WithWindowSize(64<<20))),
		"later zstd":  packed(t, "1 2\n", zstdWith()) + packed(t, long, zstdWith(zstd.WithWindowSize(64<<20))),
		"xz":          packed(t, long, xz.WriterConfig{DictCap: 16 << 20}.NewWriter),
		"large pages": table.String(),
	} {
		_, err := edgesUnder(t, 38<<20, file)
		testkit.Fails(t, err, "edges: a memory budget of 38 MiB is too small")
		need, _ := strconv.ParseInt(regexp.MustCompile(`at least (\d+) MiB`).FindStringSubmatch(fmt.Sprint(err))[1], 10,
			64)
		if edges, err := edgesUnder(t, need<<20, file); edges != 1 {
			t.Errorf("%s, under the %d MiB that it asked for: %d edges, %v", name, need, edges, err)
		}
	}
	if edges, err := edgesUnder(t, 38<<20,
		packed(t, "1 2\n", xz.WriterConfig{DictCap: 64 << 20}.NewWriter)); edges != 1 {
		t.Errorf("a small file with a large window: %v", err)
	}
}

func TestCompressedFilesThatAreCutShort(t *testing.T) {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, testgraph.Path(5000).Text())
	w.Close()
	for _, keep := range []int{5, b.Len() / 2, b.Len() - 1} {
		_, err := formattest.Decode(t, b.String()[:keep], format.Options{})
		testkit.Fails(t, err, "in: ", "cut short")
	}
}

// bzipped is "1 2\n2 3\n" in bzip2, which Go cannot write.
const bzipped = "425a68393141592653593b17f9f000000258000010400038002000221e8d0668152a185dc914e14240ec5fe7c0"

func TestBzip2(t *testing.T) {
	data, _ := hex.DecodeString(bzipped)
	if got := formattest.Sketch(testkit.Closing[*graph.Graph](t)(formattest.Decode(t, string(data),
		format.Options{}))); got != formattest.Unweighted {
		t.Errorf("got %q", got)
	}
}
