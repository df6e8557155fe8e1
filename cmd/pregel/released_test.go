package main

import (
	"archive/zip"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pregel-go/pregel/internal/testing/testkit"
)

// Each archive testdata/format-N.zip was written by the first release with that format. It
// has graphs, their stores, and for each row of index.tsv a checkpoint from half way through
// a run and that run's whole output.
func TestReleasedCheckpointsOfEveryProgramResume(t *testing.T) {
	archives, err := filepath.Glob("testdata/format-*.zip")
	testkit.Check(t, err)
	if len(archives) == 0 {
		t.Fatal("there is no archive")
	}
	for _, path := range archives {
		archive, dir := testkit.Closing[*zip.ReadCloser](t)(zip.OpenReader(path)), t.TempDir()
		testkit.Check(t, os.CopyFS(dir, archive))
		for _, run := range table(t, filepath.Join(dir, "index.tsv")) {
			t.Run(filepath.Base(path)+"/"+run["program"], func(t *testing.T) {
				released, fresh := filepath.Join(dir, run["store"]), filepath.Join(dir, "new-"+run["store"])
				if _, err := os.Stat(fresh); err != nil {
					words := strings.Fields(run["import"])
					_, err := pregel(t, append([]string{"import", filepath.Join(dir, words[0]), fresh}, words[1:]...)...)
					testkit.Check(t, err)
				}
				resumeReleased(t, dir, run, released)
				resumeReleased(t, dir, run, fresh)
			})
		}
	}
}

func resumeReleased(t *testing.T, dir string, run map[string]string, store string) {
	t.Helper()
	out := t.TempDir()
	checkpoint, stats, result := filepath.Join(out, "saved"), filepath.Join(out, "stats.json"), filepath.Join(out, "result.tsv")
	testkit.Check(t, os.CopyFS(checkpoint, os.DirFS(filepath.Join(dir, run["checkpoint"]))))
	_, err := pregel(t, append(strings.Fields("run "+run["program"]), store, "--checkpoint", checkpoint, "--resume", "--stats", stats, "-o", result)...)
	testkit.Check(t, err)
	var got struct {
		ResumedFrom float64 `json:"resumed_from"`
	}
	testkit.Check(t, json.Unmarshal([]byte(readFile(t, stats)), &got))
	if got.ResumedFrom != number(t, run["supersteps"]) {
		t.Errorf("on %s, it resumed from superstep %v, not %s", store, got.ResumedFrom, run["supersteps"])
	}
	if readFile(t, result) != readFile(t, dir, run["checkpoint"]+".tsv") {
		t.Errorf("on %s, the output is not the release's", store)
	}
}

func TestAReleasedStoreAndCheckpointCanBeWrittenOver(t *testing.T) {
	dir := t.TempDir()
	testkit.Check(t, os.CopyFS(dir, testkit.Closing[*zip.ReadCloser](t)(zip.OpenReader("testdata/format-1.zip"))))
	t.Chdir(dir)
	for _, line := range []string{"import skewed.txt grid.store", "run bfs --source 0 grid.store --checkpoint 1 --resume --checkpoint-every 1 -o out.tsv"} {
		_, err := pregel(t, strings.Fields(line)...)
		testkit.Check(t, err)
	}
	if strings.Contains(readFile(t, "grid.store", "pregel.json")+readFile(t, "1", "pregel.json"), `"version":1,`) || readFile(t, "out.tsv") != readFile(t, "1.tsv") {
		t.Error("the store or the checkpoint is still of version 1, or the output differs")
	}
}
