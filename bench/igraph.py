"""Times igraph on one graph, for the table of `bench -only igraph`.

Arguments: a file of lines "u v weight" with vertices from 0, their number, 1 if it is directed, a source, a sink, and jobs.
Each job prints its name, its seconds, and a figure of its answer. One that takes too long is stopped, and counts as having taken PATIENCE seconds.
"""
import multiprocessing
import sys
import time

import igraph

PATIENCE = 10

path, n, directed, source, sink = sys.argv[1], *map(int, sys.argv[2:6])
rows = [line.split() for line in open(path)]
g = igraph.Graph(n=n, edges=[(int(u), int(v)) for u, v, _ in rows], directed=bool(directed))
g.es["weight"] = [float(w) for _, _, w in rows]
weights = "weight" if any(w != 1 for w in g.es["weight"]) else None
plain = g.as_undirected(combine_edges="sum") if directed else g
simple = plain.copy().simplify(combine_edges="min")
some = sorted({source, sink})

JOBS = {
    "bfs": lambda: g.bfs(source),
    "sssp": lambda: g.distances(source, weights=weights, mode="out"),
    "apsp": lambda: g.distances(some, weights=weights, mode="out"),
    "wcc": lambda: g.connected_components("weak"),
    "scc": lambda: g.connected_components("strong"),
    "mst": lambda: g.spanning_tree(weights="weight", return_tree=False),
    "pagerank": lambda: g.pagerank(),
    "betweenness": lambda: g.betweenness(),
    "closeness": lambda: g.closeness(mode="in"),
    "cdlp": lambda: plain.community_label_propagation(),
    "lcc": lambda: simple.transitivity_local_undirected(),
    "triangles": lambda: simple.transitivity_undirected(),
    "kcore": lambda: simple.coreness(),
    "leiden": lambda: plain.community_leiden("modularity", weights=weights, n_iterations=2),
    "maxflow": lambda: g.maxflow(source, sink, capacity="weight"),
    "connectivity": lambda: g.vertex_connectivity(source, sink, neighbors="ignore"),
    "mincut": lambda: plain.mincut_value(capacity="weight"),
    "cycles": lambda: g.simple_cycles(max=4),  # igraph 0.10.2 lacks this
    "toposort": lambda: g.topological_sorting(),
    "walks": lambda: [g.random_walk(v, 19, weights=weights) for v in range(n)],
}


def measure(job):
    began = time.perf_counter()
    answer = JOBS[job]()
    seconds = time.perf_counter() - began
    figure = answer if job == "mincut" else answer.value if job == "maxflow" else 0
    if job == "leiden":  # the modularity to reach is that of many more iterations
        figure = plain.modularity(plain.community_leiden("modularity", weights=weights, n_iterations=8, initial_membership=answer.membership), weights=weights)
    print(job, seconds, figure, flush=True)


for job in sys.argv[6:]:
    child = multiprocessing.get_context("fork").Process(target=measure, args=(job,))
    child.start()
    child.join(PATIENCE * (12 if job == "leiden" else 1))
    if child.is_alive():
        child.kill()
        print(job, PATIENCE, "nan", flush=True)
