package disk

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"sync"
	"time"
)

// This file names the partial files of [WriteWhole], and removes those that killed processes have left.

var partialPattern = regexp.MustCompile(`(?s)^\.(.+)\.[0-9a-f]{8}\.partial$`)

func partialName(path string) string {
	return filepath.Join(filepath.Dir(path), fmt.Sprintf(".%s.%08x.partial", filepath.Base(path), rand.Uint32()))
}

// swept holds the directories that this process has swept. A result in many parts then lists its directory once.
var swept sync.Map

// sweepPartials removes the partial files beside a path that no live process holds. Failures are ignored, because
// the directory may hold the files of other users.
func sweepPartials(path string) {
	dir := filepath.Dir(path)
	if _, done := swept.LoadOrStore(dir, true); done {
		return
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		match := partialPattern.FindStringSubmatch(entry.Name())
		if match == nil || !entry.Type().IsRegular() {
			continue
		}
		info, err := entry.Info()
		if err != nil {
			continue
		}
		// A writer takes its lock just after it has made the file, and before it writes to it. A lock may
		// also be invisible from another machine, so the partial files of other paths are given a day.
		age := time.Since(info.ModTime())
		if age > 24*time.Hour || match[1] == filepath.Base(path) && (info.Size() > 0 || age > time.Minute) {
			removeUnheld(filepath.Join(dir, entry.Name()))
		}
	}
}
