// Package random gives programs repeatable pseudo-random numbers outside Compute.
package random

// Mix scrambles a number. Different numbers stay different, and 0 stays 0.
func Mix(x uint64) uint64 {
	const odd = 0xd6e8feb86659fd93
	x = (x ^ x>>32) * odd
	x = (x ^ x>>32) * odd
	return x ^ x>>32
}
