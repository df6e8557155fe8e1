package disk

import (
	"io"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestPartialFilesOfDeadProcessesAreRemoved(t *testing.T) {
	dir := t.TempDir()
	files := []struct {
		name, text string
		age        time.Duration
		stays      bool
	}{
		{".out.tsv.0123abcd.partial", "half", 0, false},
		{".out.tsv.1123abcd.partial", "", 0, true}, // Its writer may be about to lock it.
		{".out.tsv.2123abcd.partial", "", time.Hour, false},
		{".other.tsv.0123abcd.partial", "half", time.Hour, true},
		{".other.tsv.1123abcd.partial", "half", 48 * time.Hour, false},
		{"notes.partial", "the user's", 48 * time.Hour, true},
	}
	for _, f := range files {
		path, then := filepath.Join(dir, f.name), time.Now().Add(-f.age)
		if os.WriteFile(path, []byte(f.text), 0o600) != nil || os.Chtimes(path, then, then) != nil {
			t.Fatal("cannot make", path)
		}
	}
	if err := WriteWhole(filepath.Join(dir, "out.tsv"), func(io.Writer) error { return nil }); err != nil {
		t.Fatal(err)
	}
	for _, f := range files {
		if _, err := os.Stat(filepath.Join(dir, f.name)); (err == nil) != f.stays {
			t.Errorf("%s should stay: %v, but looking for it gives %v", f.name, f.stays, err)
		}
	}
}

func TestALiveWritersPartialFileStays(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.tsv")
	err := WriteWhole(path, func(w io.Writer) error {
		_, err := io.WriteString(w, "whole")
		swept.Clear()
		sweepPartials(path)
		return err
	})
	if text, _ := os.ReadFile(path); err != nil || string(text) != "whole" {
		t.Errorf("got %q, %v", text, err)
	}
}
