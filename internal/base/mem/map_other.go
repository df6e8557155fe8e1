//go:build !unix && !windows

package mem

const canMap = false

func mapAnonymous(int) []byte { return nil }

func mapPages(_, _ int) []byte { return nil }

func unmap([]byte) {}
