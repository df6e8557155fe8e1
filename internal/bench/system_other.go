//go:build !linux

package main

import (
	"os"

	"github.com/pregel-go/pregel/internal/fault"
)

func evict(string, int64) { fault.Throwf("a cold page cache can be measured only on Linux") }

func peakResident(*os.ProcessState) int64 { return 0 }
