package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/pregel-go/pregel/internal/base/fault"
)

// An outcome is what is seen of a process from outside.
type outcome struct {
	log      string // standard error, and standard output unless that was redirected
	seconds  float64
	peak     int64 // the highest sample of RssAnon
	resident int64 // the greatest RSS of the process or of any child

	read, written int64 // the bytes read from and written to the disk
	disk          int64 // the disk space taken at the peak, if watchingDisk was used
}

var rssAnon = regexp.MustCompile(`RssAnon:\s*(\d+)`)

// execute runs a command to its end while sampling its memory, and throws an error if the command fails.
func execute(cmd *exec.Cmd) (o outcome) {
	var log bytes.Buffer
	cmd.Stderr = &log
	if cmd.Stdout == nil {
		cmd.Stdout = &log
	}
	began := time.Now()
	done := make(chan error, 1)
	fault.Check(cmd.Start())
	go func() { done <- cmd.Wait() }()
	// Sampling takes time from the process, so it is frequent only under a budget.
	interval := 50 * time.Millisecond
	if strings.Contains(cmd.String(), "--memory") {
		interval = 5 * time.Millisecond
	}
	for tick := time.Tick(interval); ; {
		select {
		case err := <-done:
			if err != nil {
				fault.Throwf("%s: %w\n%s", cmd, err, &log)
			}
			o.log = log.String()
			o.seconds = time.Since(began).Seconds()
			o.account(cmd.ProcessState)
			return o
		case <-tick:
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
			for _, kib := range numbers(rssAnon, string(status)) {
				o.peak = max(o.peak, int64(kib)<<10)
			}
		}
	}
}

// numbers returns the first group of each match.
func numbers(pattern *regexp.Regexp, text string) (all []float64) {
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		x, err := strconv.ParseFloat(match[1], 64)
		fault.Check(err)
		all = append(all, x)
	}
	return all
}

// A measurement is one run of a program.
type measurement struct {
	outcome
	hash uint64 // the hash of the program's output

	Vertices   int64     `json:"vertices"`
	Edges      int64     `json:"edges"`
	Supersteps int       `json:"supersteps"`
	Messages   int64     `json:"messages"`
	Load       float64   `json:"load_seconds"`
	Compute    float64   `json:"compute_seconds"`
	Repeats    []float64 `json:"repeat_seconds"`
	Write      float64   `json:"write_seconds"`
	Spilled    int64     `json:"spilled_bytes"`
	Peak       int64     `json:"peak_memory_bytes"`
	Steps      []struct {
		Exchanged float64 `json:"exchanged_bytes"`
	} `json:"steps"`
	Result map[string]float64 `json:"result"`
}

// pregel runs the command with the words of args, and then the paths.
func (b *bench) pregel(args string, paths ...string) outcome {
	return execute(b.command(append(strings.Fields(args), paths...)...))
}

func (b *bench) command(words ...string) *exec.Cmd { return exec.Command(b.path("pregel"), words...) }

// measure runs a shipped or stress program on a graph.
func (b *bench) measure(args, graph string) measurement {
	return b.observe(b.runner(args), args, graph)
}

func (b *bench) runner(args string) *exec.Cmd {
	if userProgram(strings.Fields(args)[0]) == nil {
		return b.command("run")
	}
	self, err := os.Executable()
	fault.Check(err)
	return exec.Command(self)
}

// observe adds the arguments and the graph to a command, runs the command, and reads its statistics.
func (b *bench) observe(cmd *exec.Cmd, args, graph string) measurement {
	cmd.Args = append(cmd.Args, strings.Fields(args)...)
	cmd.Args = append(cmd.Args, graph, "--stats", b.path("stats.json"), "--spill-dir", b.dir)
	hash := xxhash.New()
	if cmd.Stdout == nil {
		cmd.Stdout = hash
	}
	m := measurement{outcome: execute(cmd), hash: hash.Sum64()}
	stats, err := os.ReadFile(b.path("stats.json"))
	fault.Check(err)
	fault.Check(json.Unmarshal(stats, &m))
	return m
}

// timed is like [bench.measure], but gives the median time of b.repeat runs that follow one run to warm up. The
// output goes to a file.
func (b *bench) timed(args string, g input) measurement {
	args = fmt.Sprintf("%s --undirected --repeat %d", g.expand(args), b.repeat+1)
	return once(b.round.measured, args+" "+g.path, func() measurement {
		output, err := os.Create(b.path("output"))
		fault.Check(err)
		cmd := b.runner(args)
		cmd.Stdout = output
		m := b.observe(cmd, args, g.path)
		fault.Check(errors.Join(output.Close(), os.Remove(output.Name())))
		m.Compute = median(m.Repeats[1:])
		return m
	})
}
