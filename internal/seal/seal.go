// Package seal lets a public type carry state that only this module can reach.
//
// A public package declares
//
//	type Graph seal.Of[csr.Graph]
//
// which shows its users no field and no method of the inner type, while a
// sibling package converts the pointer back and opens it at no cost.
package seal

// Of hides a T.
type Of[T any] struct{ inner T }

// Open returns the hidden value.
func Open[T any](s *Of[T]) *T { return &s.inner }

// Close hides a value.
func Close[T any](inner T) Of[T] { return Of[T]{inner} }
