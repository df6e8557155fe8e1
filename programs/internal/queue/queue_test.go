package queue_test

import (
	"maps"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/programs/internal/queue"
	"github.com/pregel-go/pregel/spill"
	"github.com/pregel-go/pregel/vertex"
)

func TestAQueueGivesEachItemOnceAndTheLeastKeyFirst(t *testing.T) {
	random := testkit.Rand(1)
	var q queue.Queue[int]
	keys := map[int]float64{}
	for item := 0; item < 1000 || len(q) > 0; item++ {
		if item < 1000 && (len(q) == 0 || random.IntN(3) > 0) {
			keys[item] = float64(random.IntN(50))
			q.Push(keys[item], item)
			continue
		}
		least := slices.Min(slices.Collect(maps.Values(keys)))
		key, popped := q.Pop()
		if own, there := keys[popped]; !there || key != own || key != least {
			t.Fatalf("item %d came with the key %v, where the least is %v", popped, key, least)
		}
		delete(keys, popped)
	}
	if len(keys) > 0 {
		t.Errorf("%d items were lost", len(keys))
	}
}

func TestAHeapHoldsEachVertexOnceAtItsLoweredKey(t *testing.T) {
	const n = 100
	random := testkit.Rand(2)
	arena := testkit.Closing[*spill.Arena](t)(spill.Always(t.TempDir()).NewArena(), nil)
	heap := queue.NewHeap(arena, n)
	keys := map[vertex.ID]float64{}
	for range 5000 {
		if heap.Len() == 0 || random.IntN(3) > 0 {
			v := vertex.ID(random.IntN(n))
			keys[v] -= float64(random.IntN(20))
			heap.Lower(v, keys[v])
		} else {
			least := slices.Min(slices.Collect(maps.Values(keys)))
			v := heap.Pop()
			if key, there := keys[v]; !there || key != least {
				t.Fatalf("vertex %d has the key %v, where the least is %v", v, key, least)
			}
			delete(keys, v)
		}
		if heap.Len() != len(keys) {
			t.Fatalf("the heap has %d vertices, not %d", heap.Len(), len(keys))
		}
	}
}
