// Package opaque lets a public type carry state that only this module can reach.
//
// A public package declares
//
//	type Graph opaque.Of[csr.Graph]
//
// which shows its users no field and no method of the inner type, while a
// sibling package converts the pointer back and opens it at no cost.
package opaque

// Of hides a T.
type Of[T any] struct{ inner T }

// Open returns the hidden value.
func Open[T any](o *Of[T]) *T { return &o.inner }

// Hide returns a hidden copy of a value. It is the inverse of [Open].
func Hide[T any](inner T) Of[T] { return Of[T]{inner} }
