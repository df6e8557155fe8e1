package main

import (
	"testing"

	"github.com/pregel-go/pregel/spill"
)

func TestTheAnswerIsTheSameWhenEverythingSpills(t *testing.T) {
	for budget, spills := range map[*spill.Budget]bool{
		spill.NewBudget(128<<20, t.TempDir()): false, spill.Always(t.TempDir()): true,
	} {
		name, hops, err := farthest(t.Context(), "../../samples/towns.txt", budget)
		if name != "Eyam" || hops != 2 || err != nil || (budget.Spilled() > 0) != spills {
			t.Errorf("%s at %d hops, with %d bytes spilled: %v", name, hops, budget.Spilled(), err)
		}
	}
}
