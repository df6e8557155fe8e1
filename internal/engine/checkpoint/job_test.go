package checkpoint_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/checkpoint"
	"github.com/pregel-go/pregel/internal/engine/env"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

// A sample is a part with some state that all ranks share, and some of each rank's own.
type sample struct {
	shared []int64
	own    []string
}

func (s *sample) Save(w *checkpoint.Writer) {
	w.PutSlice(mem.SliceOf(s.shared))
	w.Collect(func(put func([]byte)) {
		for _, text := range s.own {
			put([]byte(text))
		}
	})
}

func (s *sample) Load(r *checkpoint.Reader) {
	r.Fill(mem.SliceOf(s.shared))
	r.Each(func(blob []byte) { s.own = append(s.own, string(blob)) })
}

func open(t *testing.T, dir string, options checkpoint.Options) *checkpoint.Job {
	t.Helper()
	job := new(checkpoint.Job)
	t.Cleanup(func() { job.Close() })
	testkit.Check(t, job.Open(dir, options))
	return job
}

// begin adds a run to a job. Its budget has tiny pages, so that a checkpoint takes many.
func begin(t *testing.T, job *checkpoint.Job, cluster *exchange.Cluster, parts ...checkpoint.Part) *checkpoint.Run {
	t.Helper()
	run := &env.Run{Budget: spill.Always(t.TempDir())}
	return job.Begin(run, cluster, env.Identity{"program": "sample", "graph": "g"}, parts)
}

// saveOnRanks saves a job in which each rank has the shared numbers, and a text of its own.
func saveOnRanks(t *testing.T, dir string, ranks int, shared []int64) {
	t.Helper()
	errs := make([]error, ranks)
	var all sync.WaitGroup
	for rank, x := range exchange.Local(ranks) {
		all.Go(func() {
			defer fault.Catch(&errs[rank])
			cluster, job := new(exchange.Cluster), new(checkpoint.Job)
			cluster.Init(x)
			fault.Check(job.Open(dir, checkpoint.Options{Cluster: cluster}))
			run := begin(t, job, cluster, &sample{shared, []string{fmt.Sprint("rank ", rank)}})
			run.Count()
			run.Save(t.Context(), 77)
		})
	}
	all.Wait()
	testkit.Check(t, errors.Join(errs...))
}

func TestOneProcessReadsWhatAllRanksHaveSaved(t *testing.T) {
	shared, random := make([]int64, 40_000), testkit.Rand(1)
	for i := range shared {
		shared[i] = random.Int64()
	}
	dir := t.TempDir()
	saveOnRanks(t, dir, 4, shared)
	saveOnRanks(t, dir, 3, shared)
	if shares, _ := filepath.Glob(filepath.Join(dir, "rank-*")); len(shares) != 2 {
		t.Errorf("the shares are %v", shares)
	}
	job := open(t, dir, checkpoint.Options{Resume: true})
	loaded := &sample{shared: make([]int64, len(shared))}
	messages, resumed := begin(t, job, nil, loaded).Resume(t.Context())
	if !resumed || messages != 77 || job.Resumed != 1 {
		t.Errorf("resumed is %t, from superstep %d with %d messages", resumed, job.Resumed, messages)
	}
	if !slices.Equal(loaded.shared, shared) || !slices.Equal(loaded.own, []string{"rank 0", "rank 1", "rank 2"}) {
		t.Errorf("the state differs; the ranks' own is %q", loaded.own)
	}
}

func TestAMissingShareIsDamage(t *testing.T) {
	dir := t.TempDir()
	saveOnRanks(t, dir, 2, nil)
	shares, err := filepath.Glob(filepath.Join(dir, "rank-*"))
	testkit.Check(t, errors.Join(err, os.RemoveAll(shares[0])))
	var job checkpoint.Job
	defer job.Close()
	if err := job.Open(dir, checkpoint.Options{Resume: true}); !errors.Is(err, spill.ErrDamaged) {
		t.Errorf("the error is %v", err)
	}
}

func TestACheckpointIsDueByCountOrOnRequest(t *testing.T) {
	job := open(t, t.TempDir(), checkpoint.Options{Supersteps: 3})
	run := begin(t, job, nil)
	var saves, suspensions []int
	for superstep := 1; superstep <= 9; superstep++ {
		job.Wanted.Store(superstep == 4)
		job.Suspended.Store(superstep == 9)
		run.Count()
		save, suspend := run.Due()
		if save {
			run.Save(t.Context(), 0)
			saves = append(saves, superstep)
		}
		if suspend {
			suspensions = append(suspensions, superstep)
		}
	}
	if !slices.Equal(saves, []int{3, 4, 7, 9}) || !slices.Equal(suspensions, []int{9}) {
		t.Errorf("saved after %v, and suspended after %v", saves, suspensions)
	}
}

func TestAResumedJobSkipsFinishedPartsAndRepeatsOtherRuns(t *testing.T) {
	dir := t.TempDir()
	for _, resuming := range []bool{false, true} {
		job := open(t, dir, checkpoint.Options{Resume: true})
		if begin(t, job, nil).Replaying() != resuming {
			t.Errorf("resuming is %t, and replaying is not", resuming)
		}
		var parts []int
		sum := 0
		testkit.Check(t, job.Stage(3, mem.One(&sum), func(part int) error {
			run := begin(t, job, nil)
			if _, resumed := run.Resume(t.Context()); part == 2 && !resumed {
				run.Save(t.Context(), 0)
			}
			parts = append(parts, part)
			sum += 10 + part
			return nil
		}))
		if sum != 33 || resuming && !slices.Equal(parts, []int{2}) {
			t.Errorf("the sum is %d, by the parts %v", sum, parts)
		}
	}
}

func TestParametersMustMatchOrHaveADefault(t *testing.T) {
	dir := t.TempDir()
	begin(t, open(t, dir, checkpoint.Options{}), nil).Save(t.Context(), 0)
	options := checkpoint.Options{Resume: true, Parameters: map[string]string{"depth": "3"}}
	var job checkpoint.Job
	testkit.Fails(t, errors.Join(job.Open(dir, options), job.Close()), "depth (none), and this run has 3")
	options.Defaults = options.Parameters
	open(t, dir, options)
}
