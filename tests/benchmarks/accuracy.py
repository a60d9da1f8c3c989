"""Errors of srfunc and of Libxc against the printed formulas in 220 digits: python tests/benchmarks/accuracy.py"""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "helpers"))

import functionals
import numpy as np

import pointwise

POINTS = 150


def libxc_values(peer, row):
    shape = (1,) if len(row["rho"]) == 1 else (1, -1)
    family, rho, sigma = peer[:3].lower(), np.reshape(row["rho"], shape), np.reshape(row["sigma"], shape)
    (call,), outputs = functionals.libxc_call(peer, family, rho, sigma, 2, row["mu"])
    call()
    return dict(zip(["zk", *functionals.layout.derivatives(family, rho.ndim, 2)], outputs, strict=True))


def main():
    random = np.random.default_rng(2)
    print("The worst error at each point, up to second derivatives: its median and its largest")
    print("functional part spins |  srfunc          |  Libxc")
    for name, peers in functionals.PEERS.items():
        for part, peer in zip("xc", peers, strict=True):
            for spins in (1, 2):
                errors = []
                while len(errors) < POINTS:
                    row = pointwise.random_row(random, name, part, "erf", {}, spins)
                    if row["mu"]:  # Libxc cannot be set to the Coulomb limit
                        theirs = libxc_values(peer, row)
                        row["expected"] = {key: row["expected"][key] for key in theirs}
                        found = (pointwise.evaluate(row), theirs)
                        errors.append([np.max(list(pointwise.errors(row, values).values())) for values in found])
                errors = np.nan_to_num(errors, nan=np.inf).T
                print(f"{name:10} {part:4} {spins:5}", *(f"| {np.median(e):8.0e} {e.max():7.0e}" for e in errors))


if __name__ == "__main__":
    main()
