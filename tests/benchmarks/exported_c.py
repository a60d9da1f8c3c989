"""Exported gws-pbe, as C and as an object, beside PySCF's Libxc on one core: python tests/benchmarks/exported_c.py"""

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
    f = srfunc.get_functional("gws-pbe")
    libraries = {
        name: Library(f, Path(folder, name), ["-O2"], object_file=name == "object") for name in ("C", "object")
    }

rows = []
for spins in (1, 2):
    rho, sigma = random_points(POINTS, spins)
    for order in (1, 2):
        calls = {peer: libxc_call(peer, "gga", rho, sigma, order) for peer in PEERS["gws-pbe"]}
        inputs = {"rho": rho, "sigma": sigma}
        ours = {name: functools.partial(library.evaluate, inputs, MU, order) for name, library in libraries.items()}
        times = best_times({**ours, **{peer: call for peer, (call, _) in calls.items()}})
        theirs = sum(times[peer] for peer in calls)
        rows.append([spins, order, theirs, *(x for name in ours for x in (times[name], theirs / times[name]))])
print_table(["spins", "order", "Libxc", "C, gcc -O2", "ratio", "object", "ratio"], rows, "Nanoseconds a point", ".4g")
