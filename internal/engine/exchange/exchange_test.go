package exchange_test

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/mem"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/internal/testing/testrun"
)

// onRanks runs body on three ranks, and returns what Finish returns on each.
func onRanks(body func(c *exchange.Cluster)) []error {
	errs := make([]error, 3)
	var all sync.WaitGroup
	for rank, x := range exchange.Local(len(errs)) {
		all.Go(func() {
			c := new(exchange.Cluster)
			c.Init(x)
			c.Share = 100
			errs[rank] = c.Finish(testrun.Caught(func() { body(c) }))
		})
	}
	all.Wait()
	return errs
}

func TestBlobsArriveInOrderOverManyRounds(t *testing.T) {
	for _, way := range []string{"transfer", "stream", "background"} {
		testkit.Check(t, errors.Join(onRanks(func(c *exchange.Cluster) {
			got := make([][]string, c.Ranks)
			receive := func(from int, blob []byte) { got[from] = append(got[from], string(blob)) }
			send := func(put func(to int, blob []byte)) {
				for i := range 500 * c.Rank { // The ranks need different numbers of rounds.
					put(exchange.Others, fmt.Append(nil, i))
				}
			}
			if way == "transfer" {
				c.Transfer(exchange.Rows, send, receive)
			} else {
				s := c.Stream(exchange.Rows, receive)
				if way == "background" {
					s.InBackground()
				}
				send(s.Put)
				s.Close()
			}
			for from, blobs := range got {
				var want []string
				for i := 0; from != c.Rank && i < 500*from; i++ {
					want = append(want, fmt.Sprint(i))
				}
				if !slices.Equal(blobs, want) {
					t.Errorf("by %s, rank %d has %v from rank %d", way, c.Rank, blobs, from)
				}
			}
		})...))
	}
}

func TestOneRanksFailureEndsThemAll(t *testing.T) {
	for _, err := range onRanks(func(c *exchange.Cluster) {
		if c.Rank == 1 {
			fault.Throwf("the disk is full")
		}
		c.Barrier()
	}) {
		testkit.Fails(t, err, "the disk is full")
	}
}

func TestRanksThatDisagreeOnTheTopicFail(t *testing.T) {
	for _, err := range onRanks(func(c *exchange.Cluster) { exchange.Gather(c, exchange.Topic(c.Rank), 0) }) {
		testkit.Fails(t, err, "different ways")
	}
}

func TestOneProcessIsAClusterOfOneRank(t *testing.T) {
	var c *exchange.Cluster
	if !slices.Equal(exchange.Gather(c, exchange.Vote, 7), []int{7}) || c.Any(false) || !c.Any(true) || !c.Leads() {
		t.Error("a nil cluster does not answer for itself alone")
	}
}

func TestEachBlockHasOneOwnerWhoSharesIt(t *testing.T) {
	g := testgraph.Path(5000).Build(t)
	testrun.OnRanks(t, g, 3, func(r *testrun.Run) {
		array := make([]int32, g.Vertices())
		for lo, hi := range r.Ranges(r.Owned) {
			for v := lo; v < hi; v++ {
				array[v] = int32(1 + r.Cluster.Rank)
			}
		}
		r.Cluster.ShareBlocks(r.Run, mem.SliceOf(array), 1)
		for v, got := range array {
			if block := r.Graph.Layout.Block(uint32(v)); got != 1+r.RankOf[block] {
				t.Errorf("rank %d has %d for vertex %d", r.Cluster.Rank, got, v)
				return
			}
		}
	})
}
