"""A smooth spherical density through tabulated values: a spline of its logarithm."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from srfunc.atoms.system import GridDensity
from srfunc.support.arrays import Array
from srfunc.support.gauss import gauss_panels
from srfunc.support.splines import HoldsSplines

_DEGREE = 5
#: Under this fraction of its peak, a density may be the noise of the program that made it.
NOISE_FLOOR = 1e-10
_NEGLIGIBLE = 1e-20


@dataclass(frozen=True, eq=False)
class Samples:
    """One density at ascending radii. `noise` is the relative rounding error of each value."""

    r: Array
    n: Array
    slope: Array | None = None
    noise: Array | float = 0.0
    tau: Array | None = None


def rounding_error(values: Array) -> Array:
    """Half a unit of the last digit, be the column printed with fixed decimals or with fixed significant digits."""
    size = abs(values[abs(values) > 1e-200])
    if not len(size):
        return np.zeros_like(values)

    def digits(scaled: Array) -> int:
        whole = (k for k in range(25) if np.allclose(scaled * 10.0**k, np.rint(scaled * 10.0**k), rtol=1e-15, atol=0))
        return next(whole, 300)

    decade = 10.0 ** np.floor(np.log10(np.maximum(abs(values), 1e-200)))
    return np.maximum(10.0 ** -digits(size), decade * 10.0 ** -digits(size / 10.0 ** np.floor(np.log10(size)))) / 2


def _knots(samples: Samples) -> NDArray[np.intp]:
    """The rows to interpolate. Rounding would spoil the gradient between rows that differ by little more than it."""
    n, noise = samples.n, np.broadcast_to(samples.noise, samples.n.shape)
    last = np.flatnonzero(n > NOISE_FLOOR * n.max())[-1]
    while last + 1 < len(n) and _NEGLIGIBLE < n[last + 1] < n[last]:
        last += 1
    rows = np.flatnonzero((n > 0) & (noise < 0.02) & (np.arange(len(n)) <= last))
    if len(rows) <= _DEGREE:
        return np.flatnonzero(n > 0)
    least_step = np.clip(1000 * noise[rows[1:]], 1e-4, 0.7)
    progress = np.append(0, np.cumsum(np.minimum(abs(np.diff(np.log(n[rows]))) / least_step, 1)))
    thinned = rows[np.unique(np.floor(progress + 1e-9), return_index=True)[1]]
    return thinned if len(thinned) > 2 * _DEGREE else rows


class LogSpline(HoldsSplines):
    """ln n as a quintic spline in r, which holds the cusp and the tail alike. Outside the table it is a line.

    A tabulated gradient gets a spline of its own, as n′/n, and so does τ/n.
    With `stride` 2, every other row is left out.
    """

    _SPLINES = dict.fromkeys(("_log", "_rate", "_tau_over_n"), "BSpline")

    def __init__(self, samples: Samples, stride: int = 1) -> None:
        from scipy.interpolate import make_interp_spline

        rows = _knots(samples)
        rows = np.union1d(rows[:-stride:stride], rows[-1:])
        r, n = samples.r[rows], samples.n[rows]
        degree = min(_DEGREE, len(r) - 1)
        self._log = make_interp_spline(r, np.log(n), degree)
        given = samples.slope
        self._rate = self._log.derivative() if given is None else make_interp_spline(r, given[rows] / n, degree)
        # Between rows that are far apart, a spline can overshoot by many powers of ten.
        self._r, self._ceiling = r, np.log(np.r_[20 * n[0], 2 * np.maximum(n[:-1], n[1:]), n[-1]])
        self.first, self.last = max(0.0, r[0] - 1.5 * (r[1] - r[0])), float(r[-1])
        # The last two rows give a steadier decay than the spline's end does.
        self._decay = float(np.log(n[-2] / n[-1]) / (r[-1] - r[-2]))
        reach = max(0.0, np.log(n[-1] / _NEGLIGIBLE)) / self._decay if self._decay * self.last > 1 else 0.0
        self.end = self.last + reach
        self._tau_over_n = None if samples.tau is None else make_interp_spline(r, samples.tau[rows] / n, degree)

    def tau(self, r: Array, n: Array) -> Array | None:
        ratio = self._tau_over_n
        return None if ratio is None else n * np.maximum(ratio(np.clip(r, self.first, self.last)), 0)

    def __call__(self, r: Array) -> tuple[Array, Array, Array]:
        """n, dn/dr and d²n/dr²."""
        inside = np.clip(r, self.first, self.last)
        rate = np.where(r > self.last, -self._decay, self._rate(inside))
        log = np.minimum(self._log(inside) + rate * (r - inside), self._ceiling[np.searchsorted(self._r, r)])
        n = np.where(r <= self.end, np.exp(log), 0.0)
        return n, n * rate, n * (rate**2 + np.where(r == inside, self._rate(inside, 1), 0.0))


class SplineDensity:
    """The total density, or both spins, at any radius."""

    def __init__(self, channels: Sequence[Samples], stride: int = 1) -> None:
        self._splines = [LogSpline(samples, stride) if np.sum(samples.n > 0) > 2 else None for samples in channels]
        self.end = max(spline.end for spline in self._splines if spline)

    def at(self, r: Array, weights: Array | None = None) -> GridDensity:
        values = np.stack([spline(r) if spline else np.zeros((3, len(r))) for spline in self._splines], axis=-1)
        taus = [spline.tau(r, n) if spline else n for spline, n in zip(self._splines, values[0].T, strict=True)]
        if all(tau is not None for tau in taus):
            values = np.concatenate([values, np.array(taus).T[None]])
        arrays = values[..., 0] if len(self._splines) == 1 else values
        return GridDensity.spherical(r, np.zeros_like(r) if weights is None else weights, *arrays)

    def on_grid(self, panels: int = 600) -> GridDensity:
        return self.at(*radial_grid(self.end, panels))


def radial_grid(end: float, panels: int) -> tuple[Array, Array]:
    """Radii and weights, with 4πr², of Gauss panels that widen geometrically from the nucleus to `end`."""
    r, weights = gauss_panels(end * np.expm1(np.linspace(0, 11, panels + 1)) / np.expm1(11), 6)
    return r, 4 * np.pi * r**2 * weights
