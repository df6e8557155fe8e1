//go:build !linux

package disk

import "os"

// overlay leaves the whole mapping to its file, and the system decides which pages stay in memory.
func overlay([]byte, int) int { return 0 }

// AllowReadAhead does nothing, as reading ahead has not been stopped.
func AllowReadAhead([]byte, bool) {}

// Zero leaves the range as it is.
func Zero(*os.File, Range) {}
