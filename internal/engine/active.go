package engine

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/bitset"
	"github.com/pregel-go/pregel/internal/engine/exchange"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// mostNamed is how many active vertices of each kind an error names.
const mostNamed = 5

// A sample is the vertices with the lowest IDs among those that were added, so it does not depend on the order of
// adding. It ascends, and has room for one vertex beyond mostNamed, which shows that there are others.
type sample []uint32

// add reports false if the sample has no room for v, and therefore none for any higher vertex.
func (s *sample) add(v uint32) bool {
	if len(*s) > mostNamed && v > (*s)[mostNamed] {
		return false
	}
	if at, found := slices.BinarySearch(*s, v); !found {
		*s = slices.Insert(*s, at, v)
		*s = (*s)[:min(len(*s), mostNamed+1)]
	}
	return true
}

func merged(samples []sample) (all sample) {
	for _, v := range slices.Concat(samples...) {
		all.add(v)
	}
	return all
}

// stillActive returns the error of a run that has reached its limit of supersteps. Every rank must call it.
func (e *engine) stillActive() error {
	var kinds []string
	if names := e.namesOnAllRanks(e.sampleAwake()); names != "" {
		kinds = append(kinds, "not halted: "+names)
	}
	if names := e.namesOnAllRanks(e.sampleReceivers()); names != "" {
		kinds = append(kinds, "messages in flight to: "+names)
	}
	examples := ""
	if len(kinds) > 0 {
		examples = " (" + strings.Join(kinds, "; ") + ")"
	}
	return fmt.Errorf("%w: vertices are still active after %d%s; raise the limit, or check that every vertex halts "+
		"and stops sending", ErrMaxSupersteps, e.run.Superstep, examples)
}

func (e *engine) sampleAwake() (s sample) {
	var awake csr.Selection
	for block := range e.activity.AwakeBlocks().All() {
		e.activity.Select(int(block), &awake)
		for place := range bitset.Set(awake.Words[:]).All() {
			if !s.add(e.run.Graph.Layout.Starts[block] + place) {
				return s
			}
		}
	}
	return s
}

// sampleReceivers leaves out the retired vertices, as their messages will be dropped.
func (e *engine) sampleReceivers() sample {
	e.mail.ShareRetired()
	samples, retired := make([]sample, e.run.Workers), e.activity.Retired
	e.mail.EachInFlight(func(worker, _ int, _ uint32, to []uint32) {
		for _, v := range to {
			if !retired.Has(v) && !samples[worker].add(v) {
				return
			}
		}
	})
	e.mail.EachHeld(func(v uint32) {
		if !retired.Has(v) {
			samples[0].add(v)
		}
	})
	return merged(samples)
}

// namesOnAllRanks merges the samples of all ranks, and lists their vertices in the order of the names.
func (e *engine) namesOnAllRanks(own sample) string {
	all := merged(exchange.Gather(e.config.Cluster, exchange.Vote, own))
	named, order := all[:min(len(all), mostNamed)], &e.run.Graph.Names
	sort.Slice(named, func(i, j int) bool { return order.Ordinal(named[i]) < order.Ordinal(named[j]) })
	var names []string
	for _, v := range named {
		names = append(names, e.nameOf(graph.ID(v)))
	}
	if len(all) > len(named) {
		return strings.Join(names, ", ") + " and others"
	}
	return strings.Join(names, ", ")
}
