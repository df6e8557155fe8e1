// Package docs_test holds the documents to the product.
package docs_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	testkit.Check(t, err)
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func pages() []string {
	found, _ := filepath.Glob("*.md")
	return append(found, "../README.md")
}

// The Go code of each page is a command, and perhaps its test, in a module outside this one.
func TestTheCodeWorks(t *testing.T) {
	testkit.Slow(t)
	root, err := filepath.Abs("..")
	testkit.Check(t, err)
	runs := map[string]struct{ args, want string }{
		"tutorial.md":  {"--top 2 " + testkit.File(t, "links.txt", "home about\nhome shop\nabout home\nshop home\nshop basket\n"), `^home\t0\.3[67]\d+\nabout\t`},
		"../README.md": {"--source Ashby " + testkit.File(t, "towns.txt", read(t, "../samples/towns.txt")+"Yare Ashby 1\n"), `(?s)\nEyam\t2\tFirle\n.*Yare\t-1\t-\n`},
	}
	for _, page := range pages() {
		blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(read(t, page), -1)
		if (blocks != nil) != (runs[page].args != "") {
			t.Errorf("%s has %d blocks of Go, and this test expects otherwise", page, len(blocks))
		}
		if blocks == nil {
			continue
		}
		const module = "github.com/pregel-go/pregel"
		dir, files := t.TempDir(), map[string]string{
			"go.sum": read(t, "../go.sum"),
			"go.mod": strings.Replace(read(t, "../go.mod"), module, "example.com/user", 1) + "require " + module + " v0.0.0\nreplace " + module + " => " + root + "\n",
		}
		for i, block := range blocks {
			files[[]string{"main.go", "main_test.go"}[i]] = block[1]
		}
		for name, text := range files {
			testkit.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
		}
		for args, want := range map[string]string{"run . -q " + runs[page].args: runs[page].want, "test -vet=off": "^PASS|no test files"} {
			cmd := exec.Command("go", strings.Fields(args)...)
			cmd.Dir = dir
			if out, err := cmd.CombinedOutput(); err != nil || !regexp.MustCompile(want).Match(out) {
				t.Errorf("%s: go %s: %v\n%s", page, args, err, out)
			}
		}
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, page := range pages() {
		for _, link := range regexp.MustCompile(`\]\(([\w./-]+)(?:#([\w-]+))?\)`).FindAllStringSubmatch(read(t, page), -1) {
			target := strings.ToLower(read(t, filepath.Join(filepath.Dir(page), link[1])))
			if link[2] != "" && !strings.Contains(strings.ReplaceAll(target, " ", "-"), "#-"+link[2]+"\n") {
				t.Errorf("%s: %s has no heading %s", page, link[1], link[2])
			}
		}
	}
}

func TestTheReadmeNamesTheOldestGoThatWillDo(t *testing.T) {
	oldest := regexp.MustCompile(`With Go (\S+) or later`).FindStringSubmatch(read(t, "../README.md"))[1]
	if !strings.Contains(read(t, "../go.mod"), "\ngo "+oldest+".0\n") {
		t.Errorf("go.mod does not ask for Go %s", oldest)
	}
}
