"""The exchange factors at large a, for an interaction whose short-range fraction is a power series in y = q/2k_F."""

from collections.abc import Callable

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
