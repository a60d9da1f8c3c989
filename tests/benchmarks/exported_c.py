"""Exported gws-pbe, compiled by gcc -O2, beside PySCF's Libxc on one core: python tests/benchmarks/exported_c.py"""

import functools
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "helpers"))

from functionals import MU, PEERS, POINTS, best_times, libxc_call
from samples import random_points

import srfunc
from exported import Library
from srfunc.cli.output import print_table

with tempfile.TemporaryDirectory() as folder:
    library = Library(srfunc.get_functional("gws-pbe"), Path(folder), flags=["-O2"])

rows = []
for spins in (1, 2):
    rho, sigma = random_points(POINTS, spins)
    for order in (1, 2):
        calls = {peer: libxc_call(peer, "gga", rho, sigma, order) for peer in PEERS["gws-pbe"]}
        ours = functools.partial(library.evaluate, {"rho": rho, "sigma": sigma}, MU, order)
        times = best_times({"ours": ours, **{peer: call for peer, (call, _) in calls.items()}})
        theirs = sum(times[peer] for peer in calls)
        rows.append([spins, order, f"{times['ours']:.0f}", f"{theirs:.0f}", f"{theirs / times['ours']:.1f}"])
print_table(["spins", "order", "exported C", "Libxc", "ratio"], rows, "Nanoseconds a point")
