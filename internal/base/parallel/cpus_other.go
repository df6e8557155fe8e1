//go:build !linux

package parallel

// CPUs returns nil, as it is not known which the process may run on.
func CPUs() []int { return nil }
