// Package random is the repeatable chance that programs need outside a vertex's own.
package random

// Mix scrambles a number, one to one. It keeps 0.
func Mix(x uint64) uint64 {
	const odd = 0xd6e8feb86659fd93
	x = (x ^ x>>32) * odd
	x = (x ^ x>>32) * odd
	return x ^ x>>32
}
