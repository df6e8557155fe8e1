package bsp_test

import (
	"errors"
	"os"
	"testing"

	"github.com/pregel-go/pregel/bsp"
	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// saveAfter calls choose in a new job, saves the job, and returns a function that gives the options to resume it.
func saveAfter(t *testing.T, choose func(options []bsp.Option)) (resumed func() []bsp.Option) {
	t.Helper()
	dir := t.TempDir()
	c := open(t, dir, resume)
	choose([]bsp.Option{bsp.Checkpoint(c)})
	c.Suspend()
	if err := bsp.SavePoint(t.Context(), ring.Build(t), bsp.Checkpoint(c)); !errors.Is(err, bsp.ErrSuspended) {
		t.Fatal(err)
	}
	return func() []bsp.Option { return []bsp.Option{bsp.Checkpoint(open(t, dir, resume))} }
}

func TestAChoiceIsKeptWhenAJobResumes(t *testing.T) {
	expect := func(options []bsp.Option, name, preferred, want string) {
		t.Helper()
		if got := bsp.Choose(options, name, preferred, "old"); got != want {
			t.Errorf("%s is %q, not %q", name, got, want)
		}
	}
	expect(nil, "rule", "new", "new")
	options := saveAfter(t, func(options []bsp.Option) {
		expect(options, "rule", "new", "new")
		expect(options, "rule", "newer", "new")
	})()
	expect(options, "rule", "newer", "new")
	expect(options, "a rule that the saving code passed", "new", "old")
	testkit.Check(t, bsp.SavePoint(t.Context(), ring.Build(t), options...))
	expect(options, "a rule that the saving code passed", "new", "old")
	expect(options, "a rule that the saving code had not reached", "new", "new")
}

func TestAMethodIsKeptWhenAJobResumes(t *testing.T) {
	expect := func(options []bsp.Option, algorithm, requested, automatic, want string) {
		t.Helper()
		if got, err := bsp.ChooseMethod(options, algorithm, requested, automatic); got != want || err != nil {
			t.Errorf("%s is by %q (%v), not %q", algorithm, got, err, want)
		}
	}
	expect(nil, "sort", "", "quick", "quick")
	expect(nil, "sort", "merge", "quick", "merge")
	resumed := saveAfter(t, func(options []bsp.Option) {
		expect(options, "sort", "merge", "quick", "merge")
		expect(options, "search", "", "linear", "linear")
		expect(options, "search", "binary", "linear", "binary")
	})
	_, err := bsp.ChooseMethod(resumed(), "sort", "heap", "quick")
	testkit.Fails(t, err, "saved with the sort method merge, and this run has heap")

	options := resumed()
	expect(options, "sort", "", "quick", "merge")
	expect(options, "search", "", "linear", "linear")
	expect(options, "search", "binary", "linear", "binary")
	testkit.Check(t, bsp.SavePoint(t.Context(), ring.Build(t), options...))
	expect(options, "sort", "heap", "quick", "heap")
}

func TestAJobOfTheFirstReleaseStaysClassicWhenItIsSavedAgain(t *testing.T) {
	g, dir := ring.Build(t), t.TempDir()
	testkit.Check(t, os.CopyFS(dir, os.DirFS("testdata/checkpoint-v1")))
	c := open(t, dir, bsp.CheckpointOptions{Resume: true, Parameters: resume.Parameters, Supersteps: 1})
	if !bsp.SettingOf(g, bsp.Checkpoint(c)).Classic {
		t.Error("the released job is not classic")
	}
	_, _, err := job(t, g, 6, bsp.Checkpoint(c))
	testkit.Check(t, err)
	again := open(t, dir, resume)
	if classic := bsp.SettingOf(g, bsp.Checkpoint(again)).Classic; !classic || again.ResumedFrom() <= c.ResumedFrom() {
		t.Errorf("saved again after %d supersteps, classic is %t", again.ResumedFrom(), classic)
	}
}
