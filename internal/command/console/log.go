package console

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// A Log writes summaries, warnings and progress to standard error. Progress is
// one line that is redrawn on a terminal, and occasional plain lines elsewhere.
type Log struct {
	out      io.Writer
	quiet    bool
	terminal bool

	mu       sync.Mutex
	status   func(elapsed time.Duration) string
	since    time.Time
	drawn    bool
	done     chan struct{}
	finished sync.WaitGroup
}

// NewLog returns a command's log, which must be closed. A quiet log writes no progress and no summaries. On a rank
// other than 0, the log writes nothing.
func NewLog(cmd *cobra.Command, quiet bool) *Log {
	out := cmd.ErrOrStderr()
	if ctx := cmd.Context(); ctx != nil && !PlaceOf(ctx).Talk.Leads() {
		out = io.Discard
	}
	l := &Log{out: out, quiet: quiet, done: make(chan struct{})}
	if file, ok := out.(*os.File); ok {
		l.terminal = term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
	}
	interval := 10 * time.Second
	if l.terminal {
		interval = 200 * time.Millisecond
	}
	if !quiet {
		l.finished.Go(func() { l.tick(interval) })
	}
	return l
}

func (l *Log) tick(interval time.Duration) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-l.done:
			return
		case <-ticker.C:
			l.draw()
		}
	}
}

func (l *Log) draw() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.status == nil {
		return
	}
	line := l.status(time.Since(l.since))
	if !l.terminal {
		l.write(line + "\n")
		return
	}
	// Without wrapping, a line that is too long can still be erased.
	l.write("\x1b[?7l" + line + "\x1b[?7h")
	l.drawn = true
}

func (l *Log) write(text string) {
	if l.drawn {
		text = "\r\x1b[K" + text
		l.drawn = false
	}
	_, _ = io.WriteString(l.out, text) // there is nowhere to report a failure
}

// Show sets the function that gives the progress line, from the time since this call. The function is called from
// another goroutine. A nil function removes the line.
func (l *Log) Show(status func(elapsed time.Duration) string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.status, l.since = status, time.Now()
	if l.drawn {
		l.write("")
	}
}

// Doing shows a task of unknown length on the progress line, with the time that the task has taken.
func (l *Log) Doing(task string) {
	l.Show(func(elapsed time.Duration) string { return fmt.Sprintf("%s, %s", task, elapsed.Round(time.Second)) })
}

// Printf writes a line, unless the log is quiet.
func (l *Log) Printf(format string, args ...any) {
	if !l.quiet {
		l.Alwaysf(format, args...)
	}
}

// Warnf writes a warning, even if the log is quiet.
func (l *Log) Warnf(format string, args ...any) { l.Alwaysf("warning: "+format, args...) }

// Alwaysf writes a line, even if the log is quiet. Control characters are escaped.
func (l *Log) Alwaysf(format string, args ...any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.write(Printable(fmt.Sprintf(format, args...), "\n\t") + "\n")
}

// Close ends the progress line.
func (l *Log) Close() {
	close(l.done)
	l.finished.Wait()
	l.Show(nil)
}

// Remaining estimates the time left at the rate so far, as a clause to append to a progress line. It returns "" if
// there is no estimate.
func Remaining(done, total float64, elapsed time.Duration) string {
	if done <= 0 || total < done {
		return ""
	}
	left := time.Duration(float64(elapsed) * (total - done) / done)
	return fmt.Sprintf(", %.0f%%, about %s left", 100*done/total, left.Round(time.Second))
}

// Bytes formats a size in binary units, such as "1.5 MiB".
func Bytes(n int64) string { return humanize.IBytes(uint64(max(n, 0))) }

// Seconds formats a duration in seconds, to three significant digits. From 1000 seconds on, it uses minutes and
// hours.
func Seconds(d time.Duration) string {
	if d >= 1000*time.Second {
		return d.Round(time.Second).String()
	}
	return humanize.FtoaWithDigits(float64(d.Round(precision(d)))/float64(time.Second), 9) + " s"
}

func precision(d time.Duration) time.Duration {
	unit := time.Microsecond
	for 1000*unit < d {
		unit *= 10
	}
	return unit
}

// Count formats a number with a noun, in the singular or the plural.
func Count[N int | int64](n N, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}
