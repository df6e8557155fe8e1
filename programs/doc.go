// Package programs has no code of its own. Each package below it is a family of shipped algorithms, written on the
// public API, and the tests here span the families.
//
//   - paths and allpairs find shortest paths from one source and from many.
//   - cycles lists simple cycles, toposort orders a graph that has none, and walks takes random walks.
//   - components finds connected components, and communities finds groups, cores, triangles and trusses.
//   - similarity finds the vertices that share most neighbours.
//   - centrality scores the vertices, by PageRank or by shortest paths.
//   - spanning and steiner find light trees.
//   - flow finds maximum flows and minimum cuts.
//   - greedy finds independent sets, covers, matchings and colourings.
//
// An algorithm that has an answer for every vertex gives it as a bsp.Result; components.Partition holds such a result
// beside the number of components. An algorithm that has several methods has a Method option, which checkpoints record.
// Each algorithm has a serial verifier, whose name begins with Verify.
package programs
