//go:build !linux

package main

import "github.com/pregel-go/pregel/internal/fault"

func evict(string, int64) { fault.Throwf("a cold page cache can be measured only on Linux") }
