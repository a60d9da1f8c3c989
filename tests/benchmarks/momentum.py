"""Wall time of one momentum distribution, with all its moments: python tests/benchmarks/momentum.py"""

import os
import time

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

from srfunc.cli.output import print_table
from srfunc.gas import momentum_distribution

GASES = [(0.01, None, "erf"), (1, None, "erf"), (10, None, "erf"), (5, 0.01, "erf"), (5, 1, "erf"), (5, 0.2, "erfgau")]

rows = []
for rs, mu, interaction in GASES:
    row = [rs, "Coulomb" if mu is None else f"{interaction}, μ = {mu}"]
    for level in ("rpa", "g0w0"):
        start = time.perf_counter()
        result = momentum_distribution(rs, mu, level, interaction)
        row.append(f"{time.perf_counter() - start:.2f}")
    rows.append([*row, f"{result.z_factor:.6f}"])
print_table(["rs", "interaction", "RPA, s", "G0W0, s", "Z_F (G0W0)"], rows)
