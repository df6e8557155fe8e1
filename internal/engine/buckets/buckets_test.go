package buckets_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/buckets"
	"github.com/pregel-go/pregel/internal/engine/kernel"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

func tens(x float64) int { return int(math.Floor(x / 10)) }

func newQueue(t *testing.T, seed int, c kernel.Combiner[float64]) (*testrun.Mail, *buckets.Queue) {
	t.Helper()
	m := testrun.NewMail(t, testrun.New(t, testrun.Graph(t, seed)), c, tens)
	q := buckets.New(m.Run.Run, m.Kernel, m.Pool())
	t.Cleanup(q.Close)
	return m, q
}

// open empties the lowest bucket, and returns its number and its values in ascending order.
func open(m *testrun.Mail, q *buckets.Queue) (bucket int, values []float64) {
	m.Bucket, _ = q.Lowest()
	for worker := range m.Workers {
		q.Each(worker, func(messages kernel.Messages) {
			for _, message := range mem.Typed[testrun.Message](messages) {
				values = append(values, message.Value)
			}
		})
	}
	q.Drop()
	slices.Sort(values)
	return m.Bucket, values
}

func TestHeldMessagesComeBackBucketByBucket(t *testing.T) {
	testkit.Seeds(t, 16, func(t *testing.T, seed int) {
		m, q := newQueue(t, seed, kernel.Combiner[float64]{})
		random := testkit.Rand(seed)
		m.Bucket = -200
		var all, got []float64
		for i := range 300 {
			values := []float64{float64(random.IntN(6000) - 3000), float64(random.IntN(6000) - 3000)}
			all = append(all, values...)
			batch := kernel.Batch{Calls: []kernel.Call{{Count: 2, Vote: kernel.Halt}}, Values: mem.SliceOf(values)}
			q.HoldBack(i%m.Workers, &batch)
			for _, call := range batch.Calls {
				got = append(got, values[call.At:][:call.Count]...)
			}
		}
		slices.Sort(all)
		slices.Sort(got)
		if len(got) == 0 || tens(got[len(got)-1]) > m.Bucket {
			t.Fatalf("%v were not held", got)
		}
		for _, found := q.Lowest(); found; _, found = q.Lowest() {
			bucket, values := open(m, q)
			if tens(values[0]) != bucket || tens(values[len(values)-1]) != bucket {
				t.Fatalf("bucket %d has %v", bucket, values)
			}
			got = append(got, values...)
		}
		if !slices.Equal(got, all) {
			t.Errorf("got %v, want %v", got, all)
		}
	})
}

func TestAnAwakeVertexKeepsItsCallWhileItsMessageWaits(t *testing.T) {
	m := testrun.NewMail(t, testrun.New(t, testgraph.Path(3).Build(t)), kernel.Improve[float64](), tens)
	q := buckets.New(m.Run.Run, m.Kernel, m.Pool())
	defer q.Close()
	m.Bucket = 0
	senders := []uint32{0, 0}
	batch := kernel.Batch{
		Calls:  []kernel.Call{{ID: 1, Count: 1, Vote: kernel.StayAwake}, {ID: 2, At: 1, Count: 1, Vote: kernel.Halt}},
		Values: mem.SliceOf([]float64{25, 27}), Senders: mem.FieldOf(senders, &senders[0]),
	}
	q.HoldBack(0, &batch)
	if !slices.Equal(batch.Calls, []kernel.Call{{ID: 1}}) {
		t.Errorf("the calls that are left are %v", batch.Calls)
	}

	if bucket, values := open(m, q); bucket != 2 || !slices.Equal(values, []float64{25, 27}) {
		t.Errorf("bucket %d has %v", bucket, values)
	}
}
