package disk

import "golang.org/x/sys/unix"

// InRAM reports whether files below dir are kept in memory.
func InRAM(dir string) bool {
	var stat unix.Statfs_t
	if unix.Statfs(dir, &stat) != nil {
		return false
	}
	kind := uint32(stat.Type)
	return kind == unix.TMPFS_MAGIC || kind == unix.RAMFS_MAGIC
}
