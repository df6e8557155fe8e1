// Package docs_test checks that the documents agree with the product.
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

// fenced returns the blocks of a page that are in one language.
func fenced(t *testing.T, page, language string) (blocks []string) {
	t.Helper()
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(read(t, page), -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

// module returns a folder outside this module, with a command and perhaps its test.
func module(t *testing.T, code []string) string {
	t.Helper()
	const name = "github.com/pregel-go/pregel"
	root, err := filepath.Abs("..")
	testkit.Check(t, err)
	dir := t.TempDir()
	files := map[string]string{
		"go.sum": read(t, "../go.sum"),
		"go.mod": strings.Replace(read(t, "../go.mod"), name, "example.com/user", 1) +
			"require " + name + " v0.0.0\nreplace " + name + " => " + root + "\n",
	}
	for i, block := range code {
		files[[]string{"main.go", "main_test.go"}[i]] = block
	}
	for name, text := range files {
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	return dir
}

const columnsTutorial = "tutorial-columns.md"

func TestTheTutorialOnColumnsRunsAsItIsWritten(t *testing.T) {
	testkit.Slow(t)
	dir, tables := module(t, fenced(t, columnsTutorial, "go")), fenced(t, columnsTutorial, "csv")
	for i, name := range []string{"payments.csv", "accounts.csv"} {
		testkit.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(tables[i]), 0o600))
	}
	wants := []string{
		fenced(t, columnsTutorial, "jsonl")[0],
		"2\t2\tBolt Freight\t1200\n3\t2\tCedar Bank\t690\n4\t2\tDune Trading\t500\n",
	}
	for i, script := range fenced(t, columnsTutorial, "sh") {
		var log strings.Builder
		cmd := exec.Command("sh", "-ec", `pregel() { go run github.com/pregel-go/pregel/cmd/pregel "$@"; }; `+script)
		cmd.Dir, cmd.Stderr = dir, &log
		if out, err := cmd.Output(); err != nil || string(out) != wants[i] {
			t.Errorf("%s%v\n%s%s", script, err, out, &log)
		}
	}
}

const rowsTutorial = "tutorial-rows.md"

// The blocks are taken in order. A diff changes one line of the program, and a block of text is a part of what the
// script before it prints.
func TestTheTutorialOnRowsRunsAsItIsWritten(t *testing.T) {
	testkit.Slow(t)
	code := fenced(t, rowsTutorial, "go")[0]
	dir, printed := module(t, []string{code}), ""
	write := func(name, text string) { testkit.Check(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600)) }
	blocks := regexp.MustCompile("(?s)```(\\w+)\n(.*?)```")
	for _, block := range blocks.FindAllStringSubmatch(read(t, rowsTutorial), -1) {
		switch language, text := block[1], block[2]; language {
		case "csv":
			write("payments.csv", text)
		case "diff":
			before, after, _ := strings.Cut(strings.TrimPrefix(text, "-"), "\n+")
			if !strings.Contains(code, before) {
				t.Fatalf("the program has no line %q", before)
			}
			code = strings.Replace(code, before+"\n", after, 1)
			write("main.go", code)
		case "sh":
			cmd := exec.Command("sh", "-ec", text)
			cmd.Dir = dir
			out, _ := cmd.CombinedOutput() // Some scripts are meant to fail, as their output then shows.
			printed = string(out)
		case "text":
			if !strings.Contains(printed, text) {
				t.Errorf("the page shows\n%sbut the script prints\n%s", text, printed)
			}
		}
	}
}

// The Go code of each page is a command, and perhaps its test, in a module outside this one.
func TestTheCodeWorks(t *testing.T) {
	testkit.Slow(t)
	runs := map[string]struct{ args, want string }{
		"tutorial.md": {
			"--top 2 " + testkit.File(t, "links.txt", "home about\nhome shop\nabout home\nshop home\nshop basket\n"),
			`^home\t0\.3[67]\d+\nabout\t`,
		},
		"../README.md": {
			"--source Ashby " + testkit.File(t, "towns.txt", read(t, "../samples/towns.txt")+"Yare Ashby 1\n"),
			`(?s)\nEyam\t2\tFirle\n.*Yare\t-1\t-\n`,
		},
	}
	for _, page := range pages() {
		blocks := fenced(t, page, "go")
		if (blocks != nil) != (runs[page].args != "" || page == columnsTutorial || page == rowsTutorial) {
			t.Errorf("%s has %d blocks of Go, and this test expects otherwise", page, len(blocks))
		}
		if runs[page].args == "" {
			continue
		}
		dir := module(t, blocks)
		for args, want := range map[string]string{
			"run . -q " + runs[page].args: runs[page].want, "test -vet=off": "^PASS|no test files",
		} {
			cmd := exec.Command("go", strings.Fields(args)...)
			cmd.Dir = dir
			if out, err := cmd.CombinedOutput(); err != nil || !regexp.MustCompile(want).Match(out) {
				t.Errorf("%s: go %s: %v\n%s", page, args, err, out)
			}
		}
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	links := regexp.MustCompile(`\]\(([\w./-]+)(?:#([\w-]+))?\)`)
	code := regexp.MustCompile("(?s)```go\n.*?```") // A call of a generic function looks like a link.
	for _, page := range pages() {
		for _, link := range links.FindAllStringSubmatch(code.ReplaceAllString(read(t, page), ""), -1) {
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
