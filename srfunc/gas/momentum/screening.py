"""The screened interaction behind the momentum distribution, and the quadrature over the momentum transfer q.

Units are k_F = 1, so that χ₀ = −L/π² and ξ_k = (k² − 1)/2.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable

import numpy as np

from srfunc.gas.lindhard import reduced_lindhard
from srfunc.gas.modified_gas import ModifiedGas
from srfunc.maths import Value
from srfunc.support.arrays import Array
from srfunc.support.gauss import gauss_panels

_POINTS = 6
# Panels in q double between these powers of 2.
_SMALLEST, _LARGEST = -36, 15
# A panel is halved, at most this many times, while that changes the static integral by this fraction.
_HALVINGS, _TOLERANCE = 12, 1e-8


def gauss_rule(edges: Iterable[float]) -> tuple[Array, Array]:
    """Gauss nodes and weights on the panels between `edges`."""
    return gauss_panels(np.fromiter(edges, float), _POINTS)


def logarithmic_rule(start: float, stop: float, step: float) -> tuple[Array, Array]:
    """The trapezoid rule in ln x for ∫₀^∞ dx. The first weight stands for all the nodes below it too."""
    nodes = np.exp(np.arange(math.log(start), math.log(stop), step))
    weights = step * nodes
    weights[0] /= -math.expm1(-step)
    return nodes, weights


def band_edges(k: float, q: Array) -> tuple[Array, Array]:
    """ξ₋ and ξ₊, the energies at |k − q| and k + q."""
    return (k - 1 - q) * (k + 1 - q) / 2, (k - 1 + q) * (k + 1 + q) / 2


class Screening:
    """A stable gas in the RPA, with panels in q that suit it."""

    def __init__(self, gas: ModifiedGas) -> None:
        self.gas = gas
        self.edges = self._refined(np.ldexp(1.0, np.arange(_SMALLEST, _LARGEST + 1)))

    def induced(self, q: Array, nu: Value = 0.0) -> Array:
        """U = v − v/(1 − vχ₀) at the frequency iν. ν may be complex."""
        v = self.gas.fourier(q)
        response = v * reduced_lindhard(q, nu) / math.pi**2
        return v * response / (1 + response)

    def soft_mode(self) -> list[float]:
        """The q at which an attraction has brought the gas near an instability, if it has."""
        q = gauss_rule(self.edges)[0]
        dielectric = 1 + self.gas.fourier(q) * reduced_lindhard(q) / math.pi**2
        return [q[dielectric.argmin()]] if dielectric.min() < 0.8 else []

    def _static_integrals(self, edges: Array) -> Array:
        q, weights = gauss_rule(edges)
        return (weights * q * q * self.induced(q)).reshape(-1, _POINTS).sum(axis=1)

    def _refined(self, edges: Array) -> Array:
        """More edges where U needs them: at 2k_F, where v ends, and at the peak before an instability."""
        for _ in range(_HALVINGS):
            middles = (edges[1:] + edges[:-1]) / 2
            halves = self._static_integrals(np.union1d(edges, middles)).reshape(-1, 2).sum(axis=1)
            rough = np.abs(self._static_integrals(edges) - halves) > _TOLERANCE * halves.sum()
            if not rough.any():
                break
            edges = np.union1d(edges, middles[rough])
        return edges

    def panels(self, k: float, start: float, stop: float) -> Array:
        """Edges from `start` to `stop`, with the two q at which ξ₋ or ξ₊ changes sign among them."""
        smooth_below = min(abs(k - 1), self.gas.least_scale) / 2
        edges = np.union1d(self.edges[self.edges >= smooth_below], [abs(k - 1), k + 1, start, stop])
        return edges[(start <= edges) & (edges <= stop)]

    @staticmethod
    def far(k: float) -> float:
        """A q beyond which the self-energy at k gains nothing that shows in n(k)."""
        return 2.0 ** max(9, math.ceil(math.log2(k)) + 4)


class PanelTable:
    """A costly function of q, kept on the panels that all k share."""

    def __init__(self, screening: Screening, function: Callable[[Array], Array]) -> None:
        self._function = function
        self._shared = {0.0, *screening.edges}
        self._rows: dict[tuple[float, float], Array] = {}

    def _panel(self, ends: tuple[float, float]) -> Array:
        if ends in self._rows:
            return self._rows[ends]
        rows = self._function(gauss_rule(ends)[0][:, None])
        if self._shared.issuperset(ends):
            self._rows[ends] = rows
        return rows

    def on(self, edges: Array) -> Array:
        """One row for each node of `gauss_rule(edges)`."""
        return np.concatenate([self._panel(ends) for ends in itertools.pairwise(edges)])
