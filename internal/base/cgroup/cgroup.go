// Package cgroup reads the memory limits of Linux control groups, which is how containers
// and services are confined. It understands versions 1 and 2, and it only reads.
package cgroup

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Unlimited is the limit of a process that no control group confines.
const Unlimited = math.MaxInt64

// A layout names the files of one version of the memory controller.
type layout struct {
	limits      []string // the files that each hold a limit
	usage       string   // the file that holds the bytes charged to the group and to those below it
	reclaimable []string // the keys of memory.stat whose bytes the kernel can take back
}

var (
	version1 = layout{
		limits:      []string{"memory.limit_in_bytes"},
		usage:       "memory.usage_in_bytes",
		reclaimable: []string{"total_active_file", "total_inactive_file"},
	}
	// Above memory.high a process is not killed, but it is slowed to a crawl.
	version2 = layout{
		limits:      []string{"memory.max", "memory.high"},
		usage:       "memory.current",
		reclaimable: []string{"active_file", "inactive_file", "slab_reclaimable"},
	}
)

// A group is a control group that has a limit.
type group struct {
	dir   string
	limit int64
}

// A Chain is the control groups that limit a process: its own group, and those above it.
type Chain struct {
	root   fs.FS
	layout layout
	groups []group
}

// Find returns the groups that limit this process. The root stands for the whole file system.
// The chain is empty if there is no limit, or if the system does not tell.
func Find(root fs.FS) Chain {
	c := Chain{root: root, layout: version2}
	own, isVersion1 := ownGroup(c.lines("proc/self/cgroup"))
	if isVersion1 {
		c.layout = version1
	}
	for _, line := range c.lines("proc/self/mountinfo") {
		if top, below, ok := locate(line, own, isVersion1); ok {
			c.addLimits(top, below)
		}
	}
	return c
}

// ownGroup returns the process's group in the hierarchy that has the memory controller.
// Each line has a hierarchy's number, its controllers and the group, with colons between.
func ownGroup(lines []string) (name string, isVersion1 bool) {
	for _, line := range lines {
		switch fields := strings.SplitN(line, ":", 3); {
		case len(fields) < 3:
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			return fields[2], true
		case fields[0] == "0":
			name = fields[2]
		}
	}
	return name, false
}

// unescape restores the characters that the kernel writes in octal in the paths of mountinfo.
var unescape = strings.NewReplacer(`\040`, " ", `\011`, "\t", `\012`, "\n", `\134`, `\`).Replace

// locate reports whether a line of mountinfo is a mount through which a group can be seen.
// It returns the directory of the mount, and the group's path below that directory.
func locate(line, own string, isVersion1 bool) (top, below string, ok bool) {
	before, after, _ := strings.Cut(line, " - ")
	mount, source := strings.Fields(before), strings.Fields(after)
	if len(mount) < 5 || len(source) < 3 || own == "" {
		return "", "", false
	}
	hasMemory := source[0] == "cgroup2"
	if isVersion1 {
		hasMemory = source[0] == "cgroup" && slices.Contains(strings.Split(source[2], ","), "memory")
	}
	below, isInside := strings.CutPrefix(withSlash(own), withSlash(unescape(mount[3])))
	below = path.Clean(below)
	return strings.TrimPrefix(unescape(mount[4]), "/"), below, hasMemory && isInside && fs.ValidPath(below)
}

func withSlash(dir string) string { return strings.TrimSuffix(dir, "/") + "/" }

// addLimits adds the groups that have a limit, from the process's own group up to the top of a mount.
func (c *Chain) addLimits(top, below string) {
	for ; ; below = path.Dir(below) {
		g := group{dir: path.Join(top, below), limit: Unlimited}
		for _, name := range c.layout.limits {
			if limit, ok := c.number(g.dir, name); ok && limit > 0 {
				g.limit = min(g.limit, limit)
			}
		}
		if g.limit < Unlimited/2 { // Version 1 writes a huge number where version 2 writes "max".
			c.groups = append(c.groups, g)
		}
		if below == "." {
			return
		}
	}
}

// Available returns how many bytes are now free or are page cache, in the group that has the fewest.
// Every process of a group counts against it. The bytes that this process is known to hold,
// own, stand in for a usage that cannot be read.
func (c Chain) Available(own int64) int64 {
	least := int64(Unlimited)
	for _, g := range c.groups {
		least = min(least, g.limit-max(c.held(g), own))
	}
	return max(least, 0)
}

// held returns the bytes of a group that the kernel cannot take back without swapping. They
// include files in RAM, such as those in /dev/shm, which the kernel does not list as file pages.
func (c Chain) held(g group) int64 {
	usage, _ := c.number(g.dir, c.layout.usage)
	lines := c.lines(path.Join(g.dir, "memory.stat"))
	if lines == nil {
		return 0
	}
	for _, line := range lines {
		key, value, _ := strings.Cut(line, " ")
		if slices.Contains(c.layout.reclaimable, key) {
			bytes, _ := strconv.ParseInt(value, 10, 64)
			usage -= bytes
		}
	}
	return usage
}

func (c Chain) number(dir, name string) (n int64, ok bool) {
	n, err := strconv.ParseInt(strings.Join(c.lines(path.Join(dir, name)), ""), 10, 64)
	return n, err == nil
}

// lines returns the lines of a file, or nil if the file cannot be read.
func (c Chain) lines(name string) []string {
	text, err := fs.ReadFile(c.root, name)
	if err != nil {
		return nil
	}
	return strings.Split(strings.TrimSpace(string(text)), "\n")
}
