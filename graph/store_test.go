package graph_test

import (
	"bytes"
	"errors"
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/testing/testgraph"
	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

// fixtureSpec is skewed, weighted and directed, so that its store has every kind of page.
func fixtureSpec() testgraph.Spec {
	spec := testgraph.Spec{N: 150}
	for v := range spec.N - 1 {
		spec.Edges = append(spec.Edges, testgraph.Edge{From: 70, To: v, Weight: float64(v) / 4})
	}
	return spec
}

var newFixture = flag.String("new-fixture", "", "write a store in this `directory`, for a new format version")

// A store that a release has written must open, whole, in every later one.
func TestReleasedStoresStillOpen(t *testing.T) {
	if *newFixture != "" {
		build(t, fixtureSpec(), namings[3], graph.Options{Store: *newFixture, Budget: spill.Always(t.TempDir())})
	}
	want := build(t, fixtureSpec(), namings[3], graph.Options{})
	for _, store := range []string{"testdata/store-v1", "testdata/store-v2", "testdata/store-v3"} {
		got := testkit.Closing[*graph.Graph](t)(graph.Open(store, nil))
		testkit.Check(t, got.Check(t.Context()))
		checkNames(t, got, 150)
		for _, side := range []graph.Direction{graph.Out, graph.In} {
			gotRows := slices.Sorted(slices.Values(dump(got, side)))
			if !slices.Equal(gotRows, slices.Sorted(slices.Values(dump(want, side)))) {
				t.Errorf("side %d of %s is %q", side, store, dump(got, side))
			}
		}
	}
}

func newStore(t *testing.T) (dir string, files []string) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "store")
	testkit.Check(t, fixtureSpec().BuildWith(t, graph.Options{Store: dir}).Close())
	testkit.Check(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && entry.Name() != "pregel.lock" {
			files = append(files, path)
		}
		return err
	}))
	return dir, files
}

// read opens a store and reads all of it.
func read(t *testing.T, dir string) (arcs []string, err error) {
	t.Helper()
	g, err := graph.Open(dir, nil)
	if err != nil {
		return nil, err
	}
	if err = g.Check(t.Context()); err == nil {
		arcs = append(dump(g, graph.Out), dump(g, graph.In)...)
	}
	return arcs, errors.Join(err, g.Close())
}

func TestDamageIsAnErrorThatNamesTheFile(t *testing.T) {
	dir, files := newStore(t)
	want, err := read(t, dir)
	testkit.Check(t, err)
	for _, file := range files {
		intact, err := os.ReadFile(file)
		testkit.Check(t, err)
		caught := 0
		for at := 0; at < len(intact); at += len(intact)/60 + 1 {
			flipped := bytes.Clone(intact)
			flipped[at] ^= 0x10
			testkit.Check(t, os.WriteFile(file, flipped, 0o600))
			if got, err := read(t, dir); err != nil {
				testkit.Fails(t, err, filepath.Base(file))
				caught++
			} else if !slices.Equal(got, want) {
				t.Fatalf("a flipped byte at %d of %s changed the graph in silence", at, file)
			}
		}
		if caught == 0 {
			t.Errorf("no damage to %s was noticed", file)
		}
		testkit.Check(t, os.WriteFile(file, intact[:len(intact)/2], 0o600))
		_, err = read(t, dir)
		testkit.Fails(t, err, filepath.Base(file), "damaged")
		testkit.Check(t, os.Remove(file))
		_, err = read(t, dir)
		testkit.Fails(t, err, filepath.Base(file))
		testkit.Check(t, os.WriteFile(file, intact, 0o600))
	}
}

func TestUnknownVersionIsRefusedByName(t *testing.T) {
	dir, _ := newStore(t)
	manifest, err := os.ReadFile(filepath.Join(dir, "pregel.json"))
	testkit.Check(t, err)
	manifest = bytes.Replace(manifest, []byte(`"version":3`), []byte(`"version":99`), 1)
	testkit.Check(t, os.WriteFile(filepath.Join(dir, "pregel.json"), manifest, 0o600))
	_, err = graph.Open(dir, nil)
	testkit.Fails(t, err, "version 99")
	_, err = graph.NewBuilder(graph.Options{Store: dir}).Build(t.Context())
	testkit.Fails(t, err, "version 99")
}

func TestAStoreIsReplacedOnlyByACompleteOne(t *testing.T) {
	dir, _ := newStore(t)
	first := testkit.Closing[*graph.Graph](t)(graph.Open(dir, nil))
	unfinished := graph.NewBuilder(graph.Options{Store: dir})
	second := testkit.Closing[*graph.Graph](t)(graph.Open(dir, nil))
	_, err := graph.NewBuilder(graph.Options{Store: dir}).Build(t.Context())
	testkit.Fails(t, err, "in use")
	testkit.Check(t, unfinished.Discard())
	if !slices.Equal(dump(first, graph.Out), dump(second, graph.Out)) || second.Vertices() != 150 {
		t.Error("two readers of one store disagree")
	}
	testgraph.Path(3).BuildWith(t, graph.Options{Store: dir})
	if g := testkit.Closing[*graph.Graph](t)(graph.Open(dir, nil)); g.Vertices() != 3 {
		t.Errorf("the new store has %d vertices", g.Vertices())
	}
}

func TestAnUnfinishedImportIsNoStore(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "store")
	b := graph.NewBuilder(graph.Options{Store: dir})
	_, err := graph.Open(dir, nil)
	testkit.Fails(t, err, "interrupted")
	testkit.Check(t, b.Discard())
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the directory is left: %v", err)
	}
}

func TestImportLeavesForeignDirectoriesAlone(t *testing.T) {
	for _, name := range []string{"thesis.txt", "pregel.json"} {
		file := testkit.File(t, name, "mine")
		_, err := graph.NewBuilder(graph.Options{Store: filepath.Dir(file)}).Build(t.Context())
		testkit.Fails(t, err, name, "new or empty directory")
		if entries, _ := os.ReadDir(filepath.Dir(file)); len(entries) != 1 {
			t.Errorf("the directory now holds %v", entries)
		}
	}
}
