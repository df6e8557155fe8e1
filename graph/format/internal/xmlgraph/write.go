package xmlgraph

import (
	"github.com/pregel-go/pregel/graph/format/internal/export"
	"github.com/pregel-go/pregel/internal/base/fault"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
	"github.com/pregel-go/pregel/internal/storage/rows"
)

// WriteGraphML writes a graph as GraphML.
func WriteGraphML(e *export.Writer) {
	fault.Check(rows.NewGraphML(e.Context(), e.Out, opaque.Open((*csr.Opaque)(e.Graph)), nil, e.Kept).Close())
}
