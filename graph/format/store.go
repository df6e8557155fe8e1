package format

import (
	"errors"
	"fmt"

	"github.com/pregel-go/pregel/graph"
	"github.com/pregel-go/pregel/internal/base/opaque"
	"github.com/pregel-go/pregel/internal/storage/csr"
)

// openStore opens a store. It refuses the options that the store was not made with, so that they are not silently
// ignored.
func openStore(dir string, o Options) (*graph.Graph, error) {
	g, err := graph.Open(dir, o.Budget)
	if err != nil {
		return nil, err
	}
	var problem string
	switch info := g.Info(); {
	case o.Store != "":
		problem = "is already a store"
	case o.Localize:
		problem = "is a store, whose order is settled; use Graph.Localize for a copy in another order"
	case o.Undirected && g.Directed():
		problem = "was imported as directed; import it again as undirected"
	case o.Directed && !g.Directed():
		problem = "was imported as undirected; import it again as directed"
	case o.Duplicates != graph.KeepLightest && o.Duplicates != info.Duplicates && info.Repeats > 0:
		problem = fmt.Sprintf("was imported with its %d repeated edges treated by %q; "+
			"import it again with --duplicates %s",
			info.Repeats, info.Duplicates, o.Duplicates)
	case o.Format+o.Header+o.Decimal+o.Encoding+o.Weight+o.IDs+o.Names+o.Comments != "" || o.VertexTables() != nil ||
		o.Columns != nil || o.Missing != nil || o.Bipartite || o.Normalize:
		problem = "is a store; options for reading a file apply when it is imported"
	default:
		inner := opaque.Open((*csr.Opaque)(g))
		if info.Repeats == 0 && o.Duplicates != graph.KeepLightest {
			// Without repeated edges, every treatment of them would have given this store.
			inner.Duplicates = o.Duplicates.String()
		}
		for _, c := range inner.Columns {
			c.SettleDates(o.Dates)
		}
		return g, nil
	}
	return nil, errors.Join(errors.New(dir+" "+problem), g.Close())
}
