package format

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pregel-go/pregel/internal/base/fault"
)

const deltaLog = "_delta_log"

// A deltaAction is one line of a Delta Lake log, as far as it bears on which rows the table has.
type deltaAction struct {
	Add, Remove *struct {
		Path            string
		PartitionValues map[string]*string
		DeletionVector  *struct{}
	}
	MetaData *struct{ Configuration map[string]string }
	Protocol *struct{ ReaderFeatures []string }
}

// harmlessFeatures are those that a reader of the JSON log can ignore, or sees in each action.
var harmlessFeatures = []string{"timestampNtz", "vacuumProtocolCheck", "deletionVectors", "columnMapping", "v2Checkpoint", "typeWidening"}

// deltaParts replays a table's log, and returns the files that it leaves.
func deltaParts(dir string) (parts []part) {
	entries, err := os.ReadDir(filepath.Join(dir, deltaLog))
	fault.Check(err)
	log, version := deltaState{dir: dir, live: map[string]part{}, thinned: map[string]bool{}}, 0
	for _, entry := range entries {
		digits, isJSON := strings.CutSuffix(entry.Name(), ".json")
		if _, isCommit := parseCount([]byte(digits)); !isJSON || !isCommit {
			continue
		}
		if digits != fmt.Sprintf("%020d", version) {
			break
		}
		log.replay(filepath.Join(dir, deltaLog, entry.Name()))
		version++
	}
	later := slices.ContainsFunc(entries, func(e os.DirEntry) bool {
		n, numbered := parseCount([]byte(e.Name()[:min(20, len(e.Name()))]))
		return numbered && n >= uint64(version)
	})
	switch {
	case version == 0 || later:
		refuseLake(dir, fmt.Sprintf("a Delta Lake table without version %d of its log", version))
	case len(log.thinned) > 0:
		refuseLake(dir, "a Delta Lake table with deletion vectors")
	}
	for _, path := range slices.Sorted(maps.Keys(log.live)) {
		parts = append(parts, log.live[path])
	}
	return parts
}

type deltaState struct {
	dir     string
	live    map[string]part
	thinned map[string]bool // those that have a deletion vector
}

// replay applies one commit. Its actions are in no order, so what it removes goes first.
func (d *deltaState) replay(path string) {
	data, err := os.ReadFile(path)
	fault.Check(err)
	var actions []deltaAction
	for decoder := json.NewDecoder(bytes.NewReader(data)); decoder.More(); {
		var a deltaAction
		if err := decoder.Decode(&a); err != nil {
			fault.Check(&SyntaxError{File: path, Problem: fmt.Sprintf("the log of the Delta Lake table is damaged (%v)", err)})
		}
		if actions = append(actions, a); a.Remove != nil {
			delete(d.live, unescape(a.Remove.Path))
			delete(d.thinned, unescape(a.Remove.Path))
		}
	}
	for _, a := range actions {
		switch {
		case a.MetaData != nil && cmp.Or(a.MetaData.Configuration["delta.columnMapping.mode"], "none") != "none":
			refuseLake(d.dir, "a Delta Lake table with mapped columns")
		case a.Protocol != nil:
			for _, feature := range a.Protocol.ReaderFeatures {
				if !slices.Contains(harmlessFeatures, feature) {
					refuseLake(d.dir, "a Delta Lake table with the feature "+feature)
				}
			}
		case a.Add != nil:
			d.add(unescape(a.Add.Path), a.Add.PartitionValues, a.Add.DeletionVector != nil)
		}
	}
}

func (d *deltaState) add(path string, partition map[string]*string, thinned bool) {
	if !filepath.IsLocal(path) || strings.Contains(path, ":/") {
		refuseLake(d.dir, "a Delta Lake table with files elsewhere")
	}
	p := part{path: filepath.Join(d.dir, path)}
	for _, name := range slices.Sorted(maps.Keys(partition)) {
		p.folders = append(p.folders, folderColumn(name, *cmp.Or(partition[name], new(hiveNull))))
	}
	if d.live[path] = p; thinned {
		d.thinned[path] = true
	}
}
