package activity

import (
	"math"
	"math/bits"

	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/engine/kernel"
)

// Record notes that some vertices have been computed, and how they voted.
func (a *Activity) Record(worker int, calls []kernel.Call) {
	w := &a.workers[worker]
	w.tally.Computed += int64(len(calls))
	if n := len(calls); int(calls[n-1].ID-calls[0].ID) > 8*n {
		a.recordEach(w, calls)
		return
	}
	for len(calls) > 0 {
		word := calls[0].ID / 64
		n, ran, halted, retired := votesOfWord(calls)
		w.pages.Add(word / 64)
		a.visited[word] |= ran
		if retired != 0 {
			a.Retired[word] |= retired
			w.tally.retired.add(bits.OnesCount64(retired), a.degrees[a.layout.BlockOf[word]])
		}
		calls = calls[n:]
		if ran != halted {
			a.keepAwake(w, word, ran&^halted)
		}
	}
}

// recordEach is Record for calls so far apart that the processor could not predict where a word ends.
func (a *Activity) recordEach(w *worker, calls []kernel.Call) {
	visited, pages, retired, gone := a.visited, w.pages, a.Retired, 0
	for _, call := range calls {
		pages.Add(call.ID / bitset.PageBits)
		visited.Add(call.ID)
		switch call.Vote {
		case kernel.Retire:
			retired.Add(call.ID)
			gone++
		case kernel.StayAwake:
			a.keepAwake(w, call.ID/64, 1<<(call.ID%64))
		}
	}
	if gone == 0 {
		return
	}
	var degrees float32
	step := len(calls)/8 + 1
	for i := 0; i < len(calls); i += step {
		degrees += a.degrees[a.layout.Block(calls[i].ID)]
	}
	w.tally.retired.add(gone, degrees/float32((len(calls)+step-1)/step))
}

// votesOfWord returns how many calls are in the same word as the first call. It also returns the bits of those
// vertices, and of those among them that have halted and retired.
//
//go:noinline
func votesOfWord(calls []kernel.Call) (n int, ran, halted, retired uint64) {
	last, first, differ := calls[0].ID|63, calls[0].Vote, kernel.Vote(0)
	if len(calls) >= 64 && calls[63].ID == last {
		for word := (*[64]kernel.Call)(calls); n < 64; n += 4 {
			differ |= (word[n&60].Vote ^ first) | (word[n&60+1].Vote ^ first) |
				(word[n&60+2].Vote ^ first) | (word[n&60+3].Vote ^ first)
		}
		ran = math.MaxUint64
	}
	for ; n < len(calls) && calls[n].ID <= last; n++ {
		ran, differ = ran|1<<(calls[n].ID%64), differ|(calls[n].Vote^first)
	}
	if differ == 0 { // Usually all vote alike.
		return n, ran, ran * uint64(first&1), ran * uint64(first>>1)
	}
	for _, call := range calls[:n] {
		halted, retired = halted|uint64(call.Vote&1)<<(call.ID%64), retired|uint64(call.Vote>>1)<<(call.ID%64)
	}
	return n, ran, halted, retired
}

func (l *Live) add(vertices int, degree float32) {
	l.Vertices, l.Arcs = l.Vertices+int64(vertices), l.Arcs+float64(vertices)*float64(degree)
}

func (a *Activity) keepAwake(w *worker, word uint32, vertices uint64) {
	block := a.layout.BlockOf[word]
	if a.awakeWords[block] == 0 {
		w.awakeBlocks = append(w.awakeBlocks, block)
	}
	a.awake[word] |= vertices
	a.awakeWords[block] |= 1 << (word - a.layout.Starts[block]/64)
	w.tally.Awake += int64(bits.OnesCount64(vertices))
}
