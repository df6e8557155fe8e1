package text

import (
	"bytes"
	"slices"
	"sync"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/parallel"
)

// Sample returns the whole lines at the start of the file without consuming
// them.
func (t *File) Sample() Lines {
	data := slices.Clone(t.carry)
	if end := t.wholeLines(data); !t.ended && end > 0 {
		data = data[:end]
	}
	return Lines{Name: t.Name, Rest: data}
}

// QuoteAware lets quoted fields hold line breaks in the lines that are yet to be read. With [Blanks] or 0 as the
// separator, every line break ends a line.
func (t *File) QuoteAware(separator byte) {
	t.separator = separator
	if separator == Blanks {
		t.separator = 0
	}
}

// wholeLines returns where the last whole line of data ends. It also changes the lone carriage returns that old
// Macs and some spreadsheets write into line feeds.
func (t *File) wholeLines(data []byte) (end int) {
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

// nextChunk reads whole lines into *buffer. At the end of the file the result is empty.
func (t *File) nextChunk(buffer *[]byte) Lines {
	t.CheckAlive()
	data := t.fill(append((*buffer)[:0], t.carry...), max(ChunkSize, len(t.carry)))
	end := t.wholeLines(data)
	for ; end == 0 && !t.ended; end = t.wholeLines(data) {
		if len(data) >= t.MaxLine {
			at := Lines{Name: t.Name, Number: t.following + 1}
			at.Fail("the line is longer than the limit of %d MiB, or a quote in it is never closed", t.MaxLine>>20)
		}
		if 2*len(data) > cap(data) {
			fault.Check(require(t.config.Buffers, int64(2*len(data)), "reading a very long line of "+t.Name))
		}
		data = t.fill(data, 2*len(data))
	}
	if t.ended {
		if end = len(data); end > 0 && data[end-1] != '\n' {
			data = append(data, '\n')
			end++
		}
	}
	*buffer = data
	t.carry = append(t.carry[:0], data[end:]...)
	chunk := Lines{Name: t.Name, Rest: data[:end], Number: t.following}
	t.following += int64(bytes.Count(chunk.Rest, []byte{'\n'}))
	return chunk
}

// More reports whether a line is left. If so, the current chunk holds that line.
func (t *File) More() bool {
	if len(t.Rest) == 0 {
		t.Lines = t.nextChunk(&t.buffer)
	}
	return len(t.Rest) > 0
}

// NextLine returns the next line of the file, trimmed.
func (t *File) NextLine() (line []byte, ok bool) {
	if !t.More() {
		return nil, false
	}
	return t.Next()
}

// InParallel has one worker for each buffer parse the rest of the file. A chunk always ends in a line feed. Of several
// errors, InParallel throws the error that a single worker would have met first.
func (t *File) InParallel(buffers [][]byte, parse func(worker int, chunk *Lines)) {
	var (
		mu       sync.Mutex
		failure  error
		failedAt int64
	)
	fail := func(err error, line int64) {
		if err != nil && (failure == nil || line < failedAt) {
			failure = err
			failedAt = line
		}
	}
	take := func(worker int) (chunk Lines) {
		mu.Lock()
		defer mu.Unlock()
		if failure == nil && len(t.Rest) > 0 {
			chunk = t.Lines
			t.Rest = nil
		} else if failure == nil {
			fail(Attempt(func() { chunk = t.nextChunk(&buffers[worker]) }), t.following+1)
		}
		return chunk
	}
	fault.Check(parallel.For(t.ctx, len(buffers), len(buffers), func(_, worker int) {
		for chunk := take(worker); len(chunk.Rest) > 0; chunk = take(worker) {
			if err := Attempt(func() { parse(worker, &chunk) }); err != nil {
				mu.Lock()
				fail(err, chunk.Number)
				mu.Unlock()
			}
		}
	}))
	fault.Check(failure)
}
