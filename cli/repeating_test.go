package cli_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/cli"
	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/graph/format"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/vertex"
)

// outWeights gives each vertex the weights of its out-edges.
type outWeights struct{}

func (outWeights) Compute(v *vertex.Vertex[[]float64, int], _ []int) {
	for _, weight := range v.Edges(graph.Out) {
		*v.Value() = append(*v.Value(), weight)
	}
	v.VoteToHalt()
}

// repeating is outWeights with a choice of what repeated edges become.
type repeating struct {
	outWeights
	choice graph.Duplicates
}

func (p repeating) Duplicates() graph.Duplicates { return p.choice }

const repeatedEdge = "a b 2\na b 3\n"

// weightsOfA runs a command, and returns the weights that it prints for vertex a. A warning fails the test.
func weightsOfA(t *testing.T, choice graph.Duplicates, args ...string) (string, error) {
	t.Helper()
	out, log, err := runOn(t, cli.Program("p", repeating{choice: choice}), args...)
	if strings.Contains(log, "warning") {
		t.Errorf("%v warns: %s", args, log)
	}
	first, _, _ := strings.Cut(out, "\n")
	return strings.TrimPrefix(first, "a\t"), err
}

var weightsAfter = map[graph.Duplicates]string{
	graph.KeepLightest: "[2]", graph.AddWeights: "[5]", graph.KeepAll: "[2 3]",
}

func TestARepeatingProgramChoosesUnlessTheFlagDoes(t *testing.T) {
	file := testkit.File(t, "graph.txt", repeatedEdge)
	for declared, want := range weightsAfter {
		if got, err := weightsOfA(t, declared, file); err != nil || got != want {
			t.Errorf("declaring %s gives %s, %v", declared, got, err)
		}
		for given, want := range weightsAfter {
			if got, err := weightsOfA(t, declared, file, "--duplicates", given.String()); err != nil || got != want {
				t.Errorf("declaring %s, with --duplicates %s, gives %s, %v", declared, given, got, err)
			}
		}
	}
	out, log, err := runOn(t, cli.Program("p", outWeights{}), file)
	if err != nil || !strings.HasPrefix(out, "a\t[2]\n") || !strings.Contains(log, "warning") {
		t.Errorf("a program that declares nothing gives %q, %q, %v", out, log, err)
	}
}

func TestARepeatingProgramMergesAStoreOrRefusesIt(t *testing.T) {
	file := testkit.File(t, "graph.txt", repeatedEdge)
	for imported, stored := range weightsAfter {
		store := filepath.Join(t.TempDir(), "store")
		options := format.Options{Options: graph.Options{Store: store, Duplicates: imported}}
		g, err := format.Read(t.Context(), file, options)
		testkit.Check(t, err)
		testkit.Check(t, g.Close())
		for declared, want := range weightsAfter {
			got, err := weightsOfA(t, declared, store)
			if imported != declared && imported != graph.KeepAll {
				testkit.Fails(t, err, "import it again with --duplicates "+declared.String())
			} else if err != nil || got != want {
				t.Errorf("declaring %s, on a store of %s, gives %s, %v", declared, imported, got, err)
			}
			got, err = weightsOfA(t, declared, store, "--duplicates", imported.String())
			if err != nil || got != stored {
				t.Errorf("declaring %s, and accepting a store of %s, gives %s, %v", declared, imported, got, err)
			}
		}
	}
}
