"""The inputs at which functionals are checked."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from srfunc import uniform
from srfunc.functional.ingredients import layout
from srfunc.support.arrays import Array


def fermi_wavevector(n: Array) -> Array:
    return uniform.fermi_wavevector(uniform.seitz_radius(n))


@dataclass(frozen=True)
class Points:
    """`arrays` has every ingredient as (points, columns)."""

    arrays: dict[str, Array]
    mu: Array

    @classmethod
    def of(cls, spins: int, n: Any, s: Any, mu: Any, zeta: Any = 0.0, cosine: Any = 1.0, q: Any = 0.3) -> Points:
        """From reduced variables: s and the Laplacian q of the density, and the angle between the spins' gradients."""
        n, s, mu, zeta, cosine, q = (np.ravel(x).astype(float) for x in np.broadcast_arrays(n, s, mu, zeta, cosine, q))
        slope, (_, _, *others) = 2 * fermi_wavevector(n) * s, layout.TABLE.items()
        if spins == 1:
            return cls({name: x.sample(n, (slope * n) ** 2, q)[:, None] for name, x in layout.TABLE.items()}, mu)
        up, down = n * (1 + zeta) / 2, n * (1 - zeta) / 2
        a, b = slope * up, 1.3 * slope * down  # the spins decay at different rates, so no symmetry holds by accident
        columns = {"rho": [up, down], "sigma": [a * a, cosine * a * b, b * b]}
        for name, ingredient in others:
            whole, faster = (
                ingredient.sample(n, (slope * n) ** 2, q),
                ingredient.sample(n, (1.3 * slope * n) ** 2, 0.8 * q),
            )
            columns[name] = (
                [whole * up / n, faster * abs(down) / n] if ingredient.columns == 2 else [whole * abs(1 - zeta**2)]
            )
        return cls({name: np.column_stack(values) for name, values in columns.items()}, mu)

    @classmethod
    def joined(cls, sets: Sequence[Points]) -> Points:
        arrays = {name: np.concatenate([points.arrays[name] for points in sets]) for name in sets[0].arrays}
        return cls(arrays, np.concatenate([points.mu for points in sets]))

    @property
    def spins(self) -> int:
        return self.arrays["rho"].shape[1]

    @property
    def n(self) -> Array:
        return self.arrays["rho"].sum(axis=1)

    def inputs(self, ingredients: layout.Ingredients) -> dict[str, Array]:
        """In the form that `evaluate` takes."""
        return {name: self.arrays[name].reshape(layout.shape(*self.arrays[name].shape)) for name in ingredients}

    def mapped(self, **matrices: Any) -> Points:
        """Points whose columns are linear combinations of these: each named array times its matrix."""
        return Points(
            {**self.arrays, **{name: self.arrays[name] @ np.array(m) for name, m in matrices.items()}}, self.mu
        )

    def with_mu(self, mu: Any) -> Points:
        return Points(self.arrays, mu + np.zeros_like(self.mu))

    def shifted(self, variable: layout.Variable, step: Array) -> Points:
        name, column = variable
        array = self.arrays[name].copy()
        array[:, column] += step
        return Points({**self.arrays, name: array}, self.mu)

    def unit(self, variable: layout.Variable) -> Array:
        """The change of a variable over which an energy changes by about itself."""
        name, column = variable
        if name == "rho":
            return self.arrays["rho"][:, column]
        sigma = (2 * fermi_wavevector(self.n) * self.n) ** 2
        return np.abs(self.arrays[name]).max(axis=1) + layout.TABLE[name].sample(self.n, sigma * (name == "sigma"), 1.0)


def ordinary(spins: int, mus: Sequence[float]) -> Points:
    """Densities of atoms and molecules. They are random, so none sits on a formula's kink, and always the same."""
    random, count = np.random.default_rng(2005), 120
    n, s = 10 ** random.uniform(-4, 3, count), 10 ** random.uniform(-1, 0.8, count)
    zeta, cosine, q = random.uniform(-0.9, 0.9, (3, count))
    return Points.of(spins, n, s, np.resize(mus, count), zeta, cosine, q)


def edges(spins: int, mus: Sequence[float], threshold: float) -> Points:
    """Every combination of extremes. The mildest come first, because the first failure is the one shown."""
    densities = (0.1, 1.0, 1e-3, 1e2, 1e-6, 1e4, 1e-9, 1e6, 1e-12, 1e9, 1.01 * max(threshold, 1e-15))
    zetas = (0.0, 0.5, 1.0, -1.0, 1 - 1e-6, 1 - 1e-14, 1 + 1e-14) if spins == 2 else (0.0,)
    gradients = (1.0, 0.0, 1e-8, 30.0, 1e3, 1e6)
    n, mu, s, zeta, sign = np.array(list(itertools.product(densities, mus, gradients, zetas, (1, -1)))).T
    points = Points.of(spins, n, s, mu, zeta, cosine=sign, q=sign * s * s)
    # Gradients that cancel, and a sigma that rounding has pushed past its bounds.
    cancelling = [[1, -1 - 1e-14, 1], [0, 0, 0], [0, 0, 0]] if spins == 2 else [[-1e-30]]
    mild = (np.abs(zeta) < 0.9) & (sign > 0)
    return Points.joined([points, Points.of(spins, n[mild], s[mild], mu[mild], zeta[mild]).mapped(sigma=cancelling)])


def delicate(spins: int, mus: Sequence[float]) -> Points:
    """Few points, for slow arithmetic: tails, cores and flat densities, where terms tend to cancel."""
    densities = (1.1e-12, 1.3e-9, 1.7e-6, 1.9e-3, 0.23, 29.0, 3.1e5)
    n, s = np.array(list(itertools.product(densities, (0.0, 1.1e-5, 0.07, 1.3, 970.0)))).T
    mu, zeta = np.resize(mus, len(n)), np.resize((0.0, 0.43, -0.99, 1 - 1e-5), len(n))
    return Points.of(spins, n, s, mu, zeta, cosine=0.8)
