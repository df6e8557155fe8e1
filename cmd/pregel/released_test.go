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

// Each archive testdata/format-N.zip was written by a release with that format. An archive has graphs and their
// stores. For each row of index.tsv it has a checkpoint from half way through a run, and that run's whole output.
// A row with 0 supersteps is a serial method that saves no checkpoint, so only its output is compared.
func TestReleasedCheckpointsOfEveryProgramResume(t *testing.T) {
	archives, err := filepath.Glob("testdata/format-*.zip")
	testkit.Check(t, err)
	if len(archives) == 0 {
		t.Fatal("there is no archive")
	}
	for _, path := range archives {
		dir := unzip(t, path)
		for _, run := range table(t, filepath.Join(dir, "index.tsv")) {
			t.Run(filepath.Base(path)+"/"+run["program"], func(t *testing.T) {
				released, fresh := filepath.Join(dir, run["store"]), filepath.Join(dir, "new-"+run["store"])
				if _, err := os.Stat(fresh); err != nil {
					words := strings.Fields(run["import"])
					args := append([]string{"import", filepath.Join(dir, words[0]), fresh}, words[1:]...)
					_, err := pregel(t, args...)
					testkit.Check(t, err)
				}
				resumeReleased(t, dir, run, released)
				resumeReleased(t, dir, run, fresh)
			})
		}
	}
}

// unzip unpacks an archive into a temporary directory, and returns the directory.
func unzip(t *testing.T, path string) string {
	t.Helper()
	dir := t.TempDir()
	testkit.Check(t, os.CopyFS(dir, testkit.Closing[*zip.ReadCloser](t)(zip.OpenReader(path))))
	return dir
}

// resumeReleased resumes a copy of one row's checkpoint on a store, and compares the output with the release's.
func resumeReleased(t *testing.T, dir string, run map[string]string, store string) {
	t.Helper()
	out := t.TempDir()
	checkpoint := filepath.Join(out, "saved")
	stats, result := filepath.Join(out, "stats.json"), filepath.Join(out, "result.tsv")
	if run["supersteps"] != "0" {
		testkit.Check(t, os.CopyFS(checkpoint, os.DirFS(filepath.Join(dir, run["checkpoint"]))))
	}
	args := strings.Fields("run " + run["program"])
	_, err := pregel(t, append(args, store, "--checkpoint", checkpoint, "--resume", "--stats", stats, "-o", result)...)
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
	t.Chdir(unzip(t, "testdata/format-1.zip"))
	for _, line := range []string{
		"import skewed.txt grid.store",
		"run bfs --source 0 grid.store --checkpoint 1 --resume --checkpoint-every 1 -o out.tsv",
	} {
		_, err := pregel(t, strings.Fields(line)...)
		testkit.Check(t, err)
	}
	headers := readFile(t, "grid.store", "pregel.json") + readFile(t, "1", "pregel.json")
	if strings.Contains(headers, `"version":1,`) || readFile(t, "out.tsv") != readFile(t, "1.tsv") {
		t.Error("the store or the checkpoint is still of version 1, or the output differs")
	}
}
