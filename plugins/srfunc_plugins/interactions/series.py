"""The exchange factors at large a, for an interaction whose short-range fraction is a power series in y = q/2k_F."""

from collections.abc import Callable

import numpy as np

from srfunc.maths import Value, polynomial

# Each factor for the term y^2k of the fraction, and the first k at which that is not zero.
_MOMENTS: dict[str, tuple[Callable[[int], float], int]] = {
    "exchange": (lambda k: 2 / ((2 * k + 1) * (k + 1) * (k + 2)), 1),
    "gradient": (lambda k: (2 * k - 11 + 18 / (k + 1)) / 81, 2),
    "laplacian": (lambda k: -4 / 27 * (1 + 0.5 / k - 3 / (k + 1)), 2),
}


def series(factor: str, last: int, divisor: Callable[[int], float] = lambda k: 1) -> list[float]:
    """A factor's coefficients in x, from its first up to x^last, for the fraction −Σ (−xy²)^k/divisor(k)."""
    moment, first = _MOMENTS[factor]
    return [(-1) ** (k + 1) * moment(k) / divisor(k) for k in range(first, last + 1)]


def edge(kf: Value, mu: Value) -> Value:
    """k_F/μ = 1/2a."""
    return kf / np.maximum(mu, 1e-30)


def over_power_of_kf(power: int, kf: Value, mu: Value, closed: Value, terms: list[float], seam: float) -> Value:
    """A factor over k_F^power: `closed`, or under k_F/μ = `seam` a series in (k_F/μ)². That starts with
    (k_F/μ)^power, so there k_F cancels.
    """
    y = edge(kf, mu)
    small = np.where(y < seam, y, seam)
    return np.where(y < seam, polynomial(small**2, terms) / np.maximum(mu, 1e-30) ** power, closed / kf**power)
