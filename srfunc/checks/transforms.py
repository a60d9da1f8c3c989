"""A function of r against its Fourier transform, through integrals that do not oscillate."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from srfunc.checks.judging import place, require_close
from srfunc.support.arrays import Array

Function = Callable[[Array], Array]

# Lobatto's rule of nine points. It includes the ends of a panel, so a step cannot hide next to one.
_LEGENDRE = np.polynomial.Legendre.basis(8)
_NODES = np.concatenate([[-1], _LEGENDRE.deriv().roots().real, [1]])
_WEIGHTS = 2 / (8 * 9 * _LEGENDRE(_NODES) ** 2)


def integral(function: Function, stop: float) -> float:
    """From 0 to `stop`. Panels are halved until they settle, so that kinks and steps cost no digits."""

    def panels(left: Array, right: Array) -> Array:
        half = (right - left)[:, None] / 2
        return (half * function(left[:, None] + half * (_NODES + 1))) @ _WEIGHTS

    edges = np.geomspace(1e-13 * stop, stop, 71)
    left, right, total = edges[:-1], edges[1:], 0.0
    coarse = panels(left, right)
    allowed = 1e-11 * np.abs(coarse).sum()
    for _ in range(30):
        middle = (left + right) / 2
        first, second = panels(left, middle), panels(middle, right)
        again = np.abs(first + second - coarse) > allowed
        total += (first + second)[~again].sum()
        left, right = np.append(left[again], middle[again]), np.append(middle[again], right[again])
        coarse = np.append(first[again], second[again])
        if not 0 < len(left) < 10_000:
            break
    return float(total + coarse.sum())


def compare_spaces(real: Function, reciprocal: Function, delta: float, widths: Array, size: Array, at: str) -> float:
    """The error of Parseval's relation with Gaussians exp(−r²/width²), for `real` plus `delta` times δ³(r)."""

    def overlaps(width: float) -> tuple[float, float]:
        by_r = integral(lambda r: 4 * math.pi * r * r * real(r) * np.exp(-((r / width) ** 2)), 7 * width)
        by_q = integral(lambda q: q * q * reciprocal(q) * np.exp(-((q * width / 2) ** 2)), 14 / width)
        return by_r + delta, by_q * width**3 / (2 * math.sqrt(math.pi))

    by_r, by_q = np.array([overlaps(width) for width in widths]).T
    claim = "the integral with exp(−r²/width²) is {} in real space, but {} in reciprocal space"
    return require_close(claim, by_r, by_q, size, 1e-5, lambda index: f"{at}, {place(width=widths)(index)}")
