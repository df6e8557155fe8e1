package spill_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/pregel-go/pregel/internal/testing/testkit"
	"github.com/pregel-go/pregel/spill"
)

func logs(t *testing.T, dir string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, "*", "*", "*.vlog"))
	testkit.Check(t, err)
	return paths
}

func TestScratchNoticesDamage(t *testing.T) {
	dir := t.TempDir()
	scratch := testkit.Closing[*spill.Scratch](t)(spill.Always(dir).NewScratch(), nil)
	extent, err := scratch.NewPacker().Add(make([]byte, 1000))
	testkit.Check(t, err)
	log := testkit.Closing[*os.File](t)(os.OpenFile(logs(t, dir)[0], os.O_WRONLY, 0))
	_, err = log.WriteAt([]byte{1}, 500)
	testkit.Check(t, err)
	err = scratch.Read(extent, func([]byte) { t.Error("damaged bytes were handed over") })
	testkit.Fails(t, err, log.Name())
	if !errors.Is(err, spill.ErrDamaged) {
		t.Errorf("%v is not ErrDamaged", err)
	}
}

func TestOnlyTheScratchOfTheDeadIsSwept(t *testing.T) {
	dir := t.TempDir()
	alive := testkit.Closing[*spill.Scratch](t)(spill.Always(dir).NewScratch(), nil)
	_, err := alive.NewPacker().Add(make([]byte, 1000))
	testkit.Check(t, err)
	dead, foreign := filepath.Join(dir, "pregel-scratch-123"), filepath.Join(dir, "pregel-scratch-notes")
	testkit.Check(t, errors.Join(os.MkdirAll(filepath.Join(dead, "1"), 0o700), os.Mkdir(foreign, 0o700)))
	spill.NewBudget(0, dir)
	_, deadErr := os.Stat(dead)
	_, foreignErr := os.Stat(foreign)
	if !errors.Is(deadErr, fs.ErrNotExist) || foreignErr != nil || len(logs(t, dir)) != 1 {
		t.Errorf("dead: %v; foreign: %v; alive: %v", deadErr, foreignErr, logs(t, dir))
	}
}

func TestScratchThatIsBeingMadeIsNotSwept(t *testing.T) {
	dir := t.TempDir()
	young, old := filepath.Join(dir, "pregel-scratch-1"), filepath.Join(dir, "pregel-scratch-2")
	testkit.Check(t, errors.Join(os.Mkdir(young, 0o700), os.Mkdir(old, 0o700)))
	testkit.Check(t, os.Chtimes(old, time.Time{}, time.Now().Add(-2*time.Hour)))
	spill.NewBudget(0, dir)
	if left, _ := os.ReadDir(dir); len(left) != 1 || left[0].Name() != filepath.Base(young) {
		t.Errorf("%v is left", left)
	}
}

func TestAnArenaKeepsToItsBudgetByFiles(t *testing.T) {
	dir := t.TempDir()
	budget := spill.NewBudget(40<<20, dir)
	before, arena := budget.Available(), budget.NewArena()
	small, large := spill.Make[int64](arena, 1000), spill.Make[int64](arena, 5<<20)
	small[999], large[0], large[len(large)-1] = 1, 2, 3
	if taken := before - budget.Available(); taken < 8000 || taken > 1<<20 || budget.Spilled() < 40<<20 ||
		small[999]+large[0]+large[1]+large[len(large)-1] != 6 {
		t.Errorf("%d bytes were taken, and %d spilled", taken, budget.Spilled())
	}
	testkit.Check(t, arena.Close())
	if left, _ := os.ReadDir(dir); len(left) > 0 || budget.Available() != before {
		t.Errorf("%v is left, and %d of %d bytes are available", left, budget.Available(), before)
	}
}

// Graphs keep the pages of a store without copying them, which is bounded in
// memory only for as long as Badger hands out its mapping of the file.
func TestStorePagesAreMappedNotCopied(t *testing.T) {
	format := spill.Format{Name: "test", Version: 1}
	w := testkit.Closing[*spill.Writer](t)(spill.Create(t.TempDir(), format))
	page := slices.Repeat([]byte{7}, 300)
	testkit.Check(t, errors.Join(w.Put(1, page), w.Put(2, nil), w.Commit(json.RawMessage(`{"a":1}`))))
	store := testkit.Closing[*spill.Store](t)(w.Open())
	first, firstErr := store.Page(1)
	again, againErr := store.Page(1)
	empty, emptyErr := store.Page(2)
	testkit.Check(t, errors.Join(firstErr, againErr, emptyErr))
	if &first[0] != &again[0] || !bytes.Equal(first, page) || len(empty) > 0 {
		t.Error("a page was copied or changed")
	}
	if _, err := store.Page(3); !errors.Is(err, spill.ErrDamaged) || string(store.Summary()) != `{"a":1}` {
		t.Errorf("a missing page gives %v, and the summary is %s", err, store.Summary())
	}
}

func ExampleNewBudget() {
	budget := spill.NewBudget(64<<20, "") // give it to a graph, as graph.Options.Budget
	account := budget.NewAccount()
	defer account.Close()
	fmt.Println(account.Require(100<<20, "my own table"))
	// Output: a memory budget of 64 MiB is too small: my own table needs at least 128 MiB
}
