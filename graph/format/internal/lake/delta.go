package lake

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/pregel-go/pregel/graph/format/internal/text"
	"github.com/pregel-go/pregel/internal/base/fault"
)

const deltaLog = "_delta_log"

// A deltaAction is one line of a Delta Lake log, as far as it bears on which rows the table has.
type deltaAction struct {
	Add      *deltaFile `parquet:"add,optional"`
	Remove   *deltaFile `parquet:"-"` // a checkpoint lists removed files only for the sake of cleaning up
	MetaData *struct {
		Configuration map[string]string `parquet:"configuration,optional"`
	} `parquet:"metaData,optional"`
	Protocol *struct {
		ReaderFeatures []string `parquet:"readerFeatures,list,optional"`
	} `parquet:"protocol,optional"`
	Sidecar *struct {
		Path string `parquet:"path,optional"`
	} `parquet:"sidecar,optional"`
}

// A deltaFile is a file that an action adds or removes.
type deltaFile struct {
	Path            string             `parquet:"path,optional"`
	PartitionValues map[string]*string `parquet:"partitionValues,optional"`
	DeletionVector  *struct {
		StorageType string `parquet:"storageType,optional"`
	} `parquet:"deletionVector,optional"`
}

// harmlessFeatures lists the reader features that can be ignored, or whose use shows in the actions themselves.
var harmlessFeatures = []string{
	"timestampNtz", "vacuumProtocolCheck", "deletionVectors", "columnMapping", "v2Checkpoint", "typeWidening",
}

// deltaParts replays a table's log, and returns the files that are live at its end.
func deltaParts(dir string) (parts []Part) {
	entries, err := os.ReadDir(filepath.Join(dir, deltaLog))
	fault.Check(err)
	log := deltaState{dir: dir, live: map[string]Part{}, thinned: map[string]bool{}}
	checkpoint, version := latestCheckpoint(entries)
	if exists(filepath.Join(dir, deltaLog), fmt.Sprintf("%020d.json", 0)) { // the log has dropped nothing
		checkpoint = nil
		version = 0
	}
	for _, name := range checkpoint {
		log.restore(filepath.Join(dir, deltaLog, name))
	}
	for _, entry := range entries {
		digits, isJSON := strings.CutSuffix(entry.Name(), ".json")
		if n, isCommit := text.ParseCount([]byte(digits)); !isJSON || !isCommit || n < uint64(version) {
			continue
		}
		if digits != fmt.Sprintf("%020d", version) {
			break
		}
		log.replay(filepath.Join(dir, deltaLog, entry.Name()))
		version++
	}
	later := slices.ContainsFunc(entries, func(e os.DirEntry) bool {
		n, numbered := text.ParseCount([]byte(e.Name()[:min(20, len(e.Name()))]))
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

// checkpointName matches the one file of a checkpoint, or one of its numbered parts.
var checkpointName = regexp.MustCompile(`^(\d{20})\.checkpoint` +
	`(?:\.\d{10}\.(\d{10})|\.[-0-9a-f]{36})?\.(?:parquet|json)$`)

// latestCheckpoint returns the files of the latest complete checkpoint, and the first version after it. A
// checkpoint holds the state that all commits up to its version leave, so the log may have dropped those commits.
func latestCheckpoint(entries []os.DirEntry) (files []string, next int) {
	parts := map[[2]string][]string{}
	for _, entry := range entries {
		match := checkpointName.FindStringSubmatch(entry.Name())
		if match == nil {
			continue
		}
		key := [2]string{match[1], match[2]}
		parts[key] = append(parts[key], entry.Name())
		version, err := strconv.Atoi(match[1])
		count, _ := strconv.Atoi(match[2])
		if err == nil && len(parts[key]) == max(count, 1) {
			files = parts[key]
			next = version + 1
		}
	}
	return files, next
}

// A deltaState is the state of a table while its log is replayed.
type deltaState struct {
	dir       string
	live      map[string]Part
	thinned   map[string]bool // the files that have a deletion vector
	inSidecar bool            // a sidecar of a checkpoint is being read, and may not name another sidecar
}

// restore applies one file of a checkpoint.
func (d *deltaState) restore(path string) {
	if filepath.Ext(path) == ".json" {
		d.replay(path)
		return
	}
	actions, err := readActions(path)
	if err != nil {
		text.Fail(path, "the checkpoint of the Delta Lake table is damaged (%v)", err)
	}
	d.apply(actions)
}

func readActions(path string) (actions []deltaAction, err error) {
	defer func() {
		if cause := recover(); cause != nil { // The library may panic on a damaged file.
			err = fmt.Errorf("%v", cause)
		}
	}()
	return parquet.ReadFile[deltaAction](path)
}

// replay applies one commit. A commit's actions are in no order, so its removals are applied first.
func (d *deltaState) replay(path string) {
	data, err := os.ReadFile(path)
	fault.Check(err)
	var actions []deltaAction
	for decoder := json.NewDecoder(bytes.NewReader(data)); decoder.More(); {
		var a deltaAction
		if err := decoder.Decode(&a); err != nil {
			text.Fail(path, "the log of the Delta Lake table is damaged (%v)", err)
		}
		actions = append(actions, a)
		if a.Remove != nil {
			delete(d.live, unescape(a.Remove.Path))
			delete(d.thinned, unescape(a.Remove.Path))
		}
	}
	d.apply(actions)
}

// apply applies every action except the removal of files.
func (d *deltaState) apply(actions []deltaAction) {
	for _, a := range actions {
		switch {
		case a.Sidecar != nil && !d.inSidecar:
			d.inSidecar = true
			d.restore(filepath.Join(d.dir, deltaLog, "_sidecars", filepath.Base(unescape(a.Sidecar.Path))))
			d.inSidecar = false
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
	p := Part{Path: filepath.Join(d.dir, path)}
	for _, name := range slices.Sorted(maps.Keys(partition)) {
		p.Folders = append(p.Folders, folderColumn(name, *cmp.Or(partition[name], new(hiveNull))))
	}
	d.live[path] = p
	if thinned {
		d.thinned[path] = true
	}
}
