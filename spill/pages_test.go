package spill

import (
	"bytes"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/paging"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// starved returns a store of random pages, a few to a volume, that acts as if there were no page cache.
func starved(t *testing.T, count int) (*paging.Store, [][]byte) {
	t.Helper()
	w, err := Always(t.TempDir()).CreateTemporary(Format{Name: "test", Version: 1})
	check(t, err)
	defer w.Close()
	w.pages.least = 100 << 10
	random, pages := rand.NewChaCha8([32]byte{}), make([][]byte, count)
	for i := range pages {
		pages[i] = make([]byte, 30_000+i)
		_, _ = random.Read(pages[i])
		check(t, w.Put(uint64(i), pages[i]))
	}
	check(t, w.Commit(json.RawMessage("0")))
	store, err := w.Open()
	check(t, err)
	t.Cleanup(func() { check(t, store.Close()) })
	return store.inner(), pages
}

func need(b *paging.Buffer, page *paging.Page, lo, hi int) (_ []byte, err error) {
	defer fault.Catch(&err)
	return b.Need(page, lo, hi)[lo:hi], nil
}

func openFiles() int {
	entries, _ := os.ReadDir("/dev/fd")
	return len(entries)
}

func TestAnyPartOfAPageReadsBackWithFewFilesOpen(t *testing.T) {
	before := openFiles()
	store, pages := starved(t, 200)
	r, buffers := rand.New(rand.NewPCG(1, 2)), []*paging.Buffer{nil, new(paging.Buffer)}
	for range 5000 {
		i := r.IntN(len(pages))
		page, lo := store.Page(uint64(i)), r.IntN(len(pages[i]))
		hi := lo + r.IntN(len(pages[i])-lo+1)
		if r.IntN(2) == 0 {
			page.Request(lo, min(hi+r.IntN(9000), page.Len()))
		}
		got, err := need(buffers[r.IntN(2)], page, lo, hi)
		check(t, err)
		if !bytes.Equal(got, pages[i][lo:hi]) {
			t.Fatalf("bytes %d to %d of page %d have changed", lo, hi, i)
		}
		if r.IntN(3) == 0 {
			page.Release()
		}
	}
	logs, _ := filepath.Glob(filepath.Join(store.Dir, "*", "*", "*.vlog"))
	if more := openFiles() - before; len(logs) < 60 || more > 40 && runtime.GOOS == "linux" {
		t.Errorf("%d more files are open, for %d logs", more, len(logs))
	}
}

func TestOnlyThePartOfAPageThatIsNeededIsRead(t *testing.T) {
	store, pages := starved(t, 1)
	logs, _ := filepath.Glob(filepath.Join(store.Dir, "*", "*", "*.vlog"))
	log, err := os.OpenFile(logs[0], os.O_WRONLY, 0)
	check(t, err)
	_, err = log.WriteAt([]byte("damage"), 20_000)
	check(t, errors.Join(err, log.Close()))
	for _, buffer := range []*paging.Buffer{new(paging.Buffer), nil} {
		got, err := need(buffer, store.Page(0), 9000, 10_000)
		if err != nil || !bytes.Equal(got, pages[0][9000:10_000]) {
			t.Errorf("a sound part gives %v", err)
		}
		if _, err := need(buffer, store.Page(0), 19_000, 21_000); !errors.Is(err, ErrDamaged) {
			t.Errorf("a damaged part gives %v", err)
		}
	}
}
