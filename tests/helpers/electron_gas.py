"""The reference tables of the electron gas, and an interaction that srfunc does not ship."""

from pathlib import Path

import numpy as np

import srfunc

# The tables call the interaction of Toulouse, Savin and Flad "erfgau", and give Coulomb an infinite μ.
ERFGAU = "erfgau-unscaled"
NAMES = {"coulomb": "erf", "erf": "erf", "erfgau": ERFGAU}


def table(name):
    path = Path(__file__).parents[1] / "data" / "gas" / f"{name}.csv"
    return np.genfromtxt(path, delimiter=",", skip_header=1, names=True, dtype=None, encoding="utf-8")


class Yukawa(srfunc.Interaction):
    name = "yukawa"

    def potential(self, r, mu):
        return -np.expm1(-mu * r) / r

    def fourier(self, q, mu):
        return 4 * np.pi * mu**2 / (q**2 * (q**2 + mu**2))
