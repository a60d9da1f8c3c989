"""Wall time of the electron gas's models and solvers: python tests/benchmarks/gas.py"""

import time
import tracemalloc

import numpy as np

from srfunc import gas
from srfunc.cli.output import print_table

Y, Q = np.linspace(0, 20, 100_000), np.linspace(0, 6, 1000)
POINTS = [(0.5, None, "erf"), (10, None, "erf"), (2, 1, "erf"), (2, 0.8, "erfgau-unscaled")]

# What is timed, and its limit in seconds.
CASES = [
    ("g_c at 100 000 distances", 0.1, lambda: gas.pair_correlation(2, 0.3, Y)),
    ("the same, averaged", 0.1, lambda: gas.pair_correlation(2, 0.3, Y, averaged=True)),
    ("S_c at 1000 wave vectors", None, lambda: gas.correlation_structure_factor(2, 0.3, Q)),
    *(
        (f"{solve.__name__}{point}", 2.0, lambda solve=solve, point=point: solve(*point))
        for solve in (gas.ring_ccd, gas.fhnc)
        for point in POINTS
    ),
    ("momentum_distribution(5, 1)", 2.0, lambda: gas.momentum_distribution(5, 1)),
    ("fit_lda('erf', 'fhnc')", None, lambda: gas.fit_lda("erf", "fhnc", progress=False)),
]


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


if __name__ == "__main__":
    rows = [(name, min(seconds(work), seconds(work)), limit, megabytes(work)) for name, limit, work in CASES]
    print_table(("Case", "Seconds", "Limit", "Peak MB"), rows, number_format=".3g")
