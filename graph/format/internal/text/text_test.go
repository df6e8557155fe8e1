package text_test

import (
	"bytes"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/spill"
)

func TestWorkersTakeEachLineOnceWithItsNumber(t *testing.T) {
	const lines = 200_000
	var content strings.Builder
	for i := range lines {
		fmt.Fprintf(&content, "%d%s", i+1, []string{"\n", "\r\n", "\r"}[i%3])
	}
	config := text.Config{Budget: spill.Default()}
	file := text.OpenStream(t.Context(), strings.NewReader(content.String()), "in", config)
	defer file.Close()
	if first, _ := file.NextLine(); string(first) != "1" {
		t.Fatalf("the first line is %q", first)
	}
	var taken atomic.Int64
	file.InParallel(make([][]byte, 3), func(_ int, chunk *text.Lines) {
		for line, ok := chunk.Next(); ok; line, ok = chunk.Next() {
			if chunk.Count(line, "the line") != uint64(chunk.Number) {
				chunk.Fail("the line holds %s", line)
			}
			taken.Add(1)
		}
	})
	if taken.Load() != lines-1 {
		t.Errorf("%d lines were taken", taken.Load())
	}
}

func TestSplittingRows(t *testing.T) {
	for _, c := range []struct {
		separator  byte
		text, want string
		lines      int64
	}{
		{',', "a, b ,,\"c,\"\"d\"\"\"\n", `a|b||c,"d"`, 1},
		{',', "\"a\nb\",c\n", "a\nb|c", 2},
		{',', `"a \"b\"",c` + "\n", `a "b"|c`, 1},
		{text.Blanks, "a \t\"b c\" {'w': 1}\n", "a|b c|{'w': 1}", 1},
		{text.Blanks, "1 2 # why\n", "1|2", 1},
		{text.NoSeparator, "Lee, Ann\n", "Lee, Ann", 1},
	} {
		at := text.Lines{Rest: []byte(c.text)}
		fields, _ := (&text.Splitter{Separator: c.separator}).Row(&at)
		if got := string(bytes.Join(fields, []byte("|"))); got != c.want || at.Number != c.lines {
			t.Errorf("%q gave %q in %d lines", c.text, got, at.Number)
		}
	}
}

func TestAnIDIsANumberOnlyIfItPrintsAlike(t *testing.T) {
	for name, want := range map[string]bool{
		"0": true, "18446744073709551615": true, "18446744073709551616": false, "007": false, "+1": false, "": false,
	} {
		if text.IsID([]byte(name)) != want {
			t.Errorf("IsID(%q) is not %v", name, want)
		}
	}
}
