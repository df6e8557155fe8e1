"""Times SciPy's sparse product on one table, for the table of `bench -only similar`.

Arguments: a file of lines "user item", with both numbered from 0, and K. It finds each item's best K Jaccard scores, and
prints the seconds of the product alone, the seconds with the scores and the choice, and the number of scores chosen.
"""
import sys
import time

import numpy as np
from scipy import sparse

users, items = np.loadtxt(sys.argv[1], dtype=np.int32, unpack=True)
k = int(sys.argv[2])
a = sparse.csr_matrix((np.ones(len(users), dtype=np.int32), (items, users)))
a.data[:] = 1

began = time.perf_counter()
shared = a @ a.T
product = time.perf_counter() - began
degrees = np.diff(a.indptr)
chosen = 0
for item in range(a.shape[0]):
    row = slice(shared.indptr[item], shared.indptr[item + 1])
    others, counts = shared.indices[row], shared.data[row]
    scores = counts / (degrees[item] + degrees[others] - counts)
    scores[others == item] = 0
    best = np.argpartition(-scores, k)[:k] if len(scores) > k else np.arange(len(scores))
    best = best[np.lexsort((others[best], -scores[best]))]
    chosen += np.count_nonzero(scores[best])
print(product, time.perf_counter() - began, chosen)
