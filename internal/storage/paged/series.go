// Package paged numbers the pages of a stored graph, and keeps arrays in such pages.
package paged

// A Series is a kind of page, and is the top byte of a page's number. A series that exists for each side has the
// number of the out-side, and the next number is the in-side's.
type Series uint64

// The series of a stored graph. The numbers are part of the store format.
const (
	StartPages      Series = 1
	NumberPages     Series = 2
	TextPages       Series = 3
	OrdinalPages    Series = 4
	IndexPages      Series = 5
	ArcCountPages   Series = 6
	TileCountPages  Series = 8
	OutlinePages    Series = 10 // in version 1, an outline's page also holds the targets
	WeightPages     Series = 12
	PackedPages     Series = 14
	CellPages       Series = 16
	DictionaryPages Series = 18
)

// ArrayPageNumber returns the number in a store of page i of an array.
func ArrayPageNumber(series Series, i int) uint64 { return uint64(series)<<56 | uint64(i) }
