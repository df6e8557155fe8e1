package csr

import (
	"github.com/pregel-go/pregel/internal/base/mem"
)

// The compiler can inline a method of package tile or naming in a package that imports only csr, but only if csr has
// inlined that method itself. So the small methods that loops call are called here once. The function never runs.
var _ = func(l *Layout, n *Names, s *Selection, t *Tile, w *Weights) {
	_, _, _, _ = l.Blocks(), l.Block(0), l.Size(0), l.Largest()
	_, _, _ = n.Ordinal(0), n.Index(0), n.Number(0)
	s.Reset(0)
	s.Add(0)
	s.AddEach(mem.Field{})
	_, _, _ = t.End(), t.Stored(), t.Rows()
	_, _ = t.Span(0)
	t.RequestRow(0, false)
	_, _, _ = w.Len(), w.At(0), w.Kind.Size()
}
