"""Two-electron radial integrals for any interaction.

An interaction is a function v(q) of the Laplacian, so it is diagonal in the Laplacian's standing waves u_n:

    v_k(r, r′) = (2k + 1) Σ_n u_n(r) u_n(r′) v(q_n)/4π

is its multipole k, the analogue of r_<^k / r_>^(k+1). The waves come from B-splines in a vast sphere, and one set
serves every interaction and every μ.
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from srfunc.atoms.splines import Splines
from srfunc.errors import SrfuncError, warn
from srfunc.interaction import Interaction
from srfunc.support.arrays import Array

# The waves vanish at this radius. The constant v(_WALL) that is lost there is put back as one more wave of k = 0.
_WALL = 1e6
_OUTER_STEP = 0.22
# Under the first μ no digit of an energy differs from μ = 0. Over the second the short-range part is under 1e-90.
_LEAST_MU, _GREATEST_MU = 1e-30, 1e50
_PROBE_STEP, _PROBE_TOLERANCE = 0.03, 3e-6
_PROBE_Q = np.exp(np.arange(-22, 12, _PROBE_STEP))


class Multipoles:
    """Integrals between densities that are given on the grid `r` and vanish outside the box of `splines`."""

    def __init__(self, splines: Splines, highest_k: int) -> None:
        outer = np.geomspace(splines.box, _WALL, math.ceil(math.log(_WALL / splines.box) / _OUTER_STEP) + 1)[1:]
        wide = Splines(np.concatenate([splines.breaks, outer]), splines.degree)
        self.r, self.weights = splines.quadrature(3 * splines.degree // 2 + 3)
        values = wide.at(self.r)[0] * self.weights[:, None]
        waves = wide.waves(highest_k)
        self._q = [q for q, _ in waves]
        #: For each k, `density @ projectors[k]` are amplitudes, and the Coulomb integral is the sum of their squares.
        self.projectors = [values @ (c * math.sqrt(2 * k + 1) / q) for k, (q, c) in enumerate(waves)]
        self.projectors[0] = np.column_stack([self.projectors[0], self.weights / math.sqrt(_WALL)])
        self._probe_widths = np.geomspace(splines.breaks[4], splines.box / 7, 8)[:, None]

    def short_range_fractions(self, mu: float, interaction: Interaction) -> list[Array]:
        """For each k, what multiplies each squared amplitude in a short-range integral."""
        if not _LEAST_MU < mu < _GREATEST_MU:
            return [np.full(projector.shape[1], float(mu < 1)) for projector in self.projectors]
        every_q = [*self._q, _PROBE_Q]
        with np.errstate(all="ignore"):
            fractions = np.asarray(interaction.short_range_fraction(np.concatenate(every_q), mu), dtype=float)
            at_wall = 1 - _WALL * np.asarray(interaction.potential(np.array([_WALL]), mu), dtype=float)
        if not (np.isfinite(fractions).all() and np.isfinite(at_wall).all()):
            raise SrfuncError(
                f"The interaction {interaction.name} is not finite at μ = {mu:g}. Its potential and fourier must "
                f"be finite for every r and q above 0."
            )
        *by_k, on_probe = np.split(fractions, np.cumsum([len(q) for q in self._q]))
        # Rounding in 1 − r v(r) would outweigh the whole integral at very large μ.
        by_k[0] = np.append(by_k[0], np.where(abs(at_wall) < 1e-14, 0.0, at_wall))
        waves, continuum = self._probes
        if abs(waves @ by_k[0] - continuum @ on_probe).max() > _PROBE_TOLERANCE:
            warn(
                f"The interaction {interaction.name} has a step or a kink, in r or in q, that the radial basis does "
                f"not resolve, so its exact exchange is inaccurate. Smooth the edge."
            )
        return by_k

    @cached_property
    def _probes(self) -> tuple[Array, Array]:
        """The spectra of Gaussian charges, in the waves and over all q. They agree for any smooth interaction."""
        width = self._probe_widths
        charges = math.sqrt(2 / math.pi) * np.exp(-((self.r / width) ** 2) / 2) / width**3
        continuum = 2 / math.pi * np.exp(-((_PROBE_Q * width) ** 2)) * _PROBE_Q * _PROBE_STEP
        return (charges @ self.projectors[0]) ** 2, continuum
