"""Quadrature rules of the many-body solvers."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from srfunc.support.arrays import Array


@functools.cache
def crowded_rule(count: int) -> tuple[Array, Array]:
    """Nodes and weights on 0 < x < 1: Gauss's rule in √x."""
    t, weights = special.roots_sh_legendre(count)
    return t**2, 2 * t * weights


def coupling_rule(count: int) -> tuple[Array, Array]:
    """A rule on 0 < λ < 1 that is crowded at both ends: at 0 for λ ln λ, and at 1 for an instability just beyond."""
    t, weights = special.roots_sh_legendre(count)
    return t**3 * (4 - 3 * t), 12 * t**2 * (1 - t) * weights


@dataclass(frozen=True, eq=False)
class LogGrid:
    """Spherical Fourier transforms, f̃(k) = n ∫ f(r) e^(ik·r) d³r with k_F = 1, by the trapezoid rule in ln r and ln k.

    One grid thus holds a cusp, a 1/r tail and any μ. The kernel j₀(kr) is faded out smoothly where it oscillates
    too fast for the grid, which leaves the transform of a smooth function unchanged. It depends only on the sum of
    the two indices, so a transform is a convolution.
    """

    step: float
    k: Array
    r: Array
    kernels: tuple[Array, Array]

    @classmethod
    def between(cls, least_k: float, most_k: float, step: float) -> LogGrid:
        indices = np.arange(math.floor(math.log(least_k / 2) / step), math.ceil(math.log(most_k / 2) / step))
        k = 2 * np.exp(step * indices)  # the kink at 2k_F is a node
        r = 1 / k[::-1]
        x = np.exp(step * np.arange(1 - len(k), math.log(120) / step))
        fade = step * special.erfc((x - 60) / 10) / 2
        return cls(step, k, r, (fade * special.spherical_jn(0, x), fade * special.spherical_jn(1, x)))

    def _transform(self, values: Array, order: int = 0) -> Array:
        count = len(values)
        return np.convolve(self.kernels[order], values[::-1])[count - 1 : 2 * count - 1]

    def to_k(self, f: Array) -> Array:
        return 4 / (3 * math.pi) * self._transform(self.r**3 * f)

    def to_r(self, f: Array) -> Array:
        return 1.5 * self._transform(self.k**3 * f)

    def slope_in_r(self, f: Array) -> Array:
        """The derivative of `to_r(f)`."""
        return -1.5 * self._transform(self.k**4 * f, order=1)
