//go:build !linux

package main

import (
	"os"

	"github.com/pregel-go/pregel/internal/base/fault"
)

func evict(string, int64) { fault.Throwf("a cold page cache can be measured only on Linux") }

func (*outcome) account(*os.ProcessState) {}

func prepareToHold() { fault.Throwf("memory can be held only on Linux") }

func occupy(int) {}
