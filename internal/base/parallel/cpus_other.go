//go:build !linux

package parallel

// CPUs returns nil, as this system does not tell which processors the process may run on.
func CPUs() []int { return nil }
