package spill

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestAnotherLayoutIsNoticedBeforeTheOldStoreGoes(t *testing.T) {
	format := Format{Name: "test", Version: 1}
	for name, upset := range map[string]func(d *database) error{
		"nothing is wrong": nil,
		"more bytes lie between the pages": func(d *database) error {
			txn := transaction(d, 1000, true)
			return errors.Join(txn.Set([]byte("unforeseen"), []byte("entry")), txn.CommitAt(1000, nil))
		},
		"fewer bytes lie between the pages": func(d *database) error {
			d.end++
			return nil
		},
	} {
		dir := filepath.Join(t.TempDir(), "a [store]")
		var committed error
		for _, page := range []string{"old", "new"} {
			w, err := Create(dir, format)
			check(t, err)
			check(t, w.Put(1, []byte(page)))
			if page == "new" && upset != nil {
				check(t, upset(w.pages.volumes[0].database))
			}
			check(t, w.Put(2, []byte(page)))
			committed = w.Commit(json.RawMessage("0"))
			check(t, w.Close())
		}
		want := "new"
		if upset != nil {
			want = "old"
		}
		store, err := Open(dir, format)
		check(t, err)
		if page, err := store.Page(2); string(page) != want || errors.Is(committed, errLayout) != (upset != nil) {
			t.Errorf("%s: the commit gave %v, and the store has %q, %v", name, committed, page, err)
		}
		check(t, store.Close())
	}
}

func TestValuesThatBadgerHasChangedAreNoticed(t *testing.T) {
	d := &database{dir: t.TempDir()}
	check(t, os.WriteFile(d.logPath(), []byte("header, value"), 0o600))
	check(t, d.checkBytes([]byte("value"), 8))
	if err := d.checkBytes([]byte("other"), 8); !errors.Is(err, errLayout) {
		t.Errorf("got %v", err)
	}
}
