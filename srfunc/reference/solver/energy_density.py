"""The correlation energy along r, from the correlation hole: Eq. 9 of Toulouse, Colonna, Savin 2005."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np
from scipy.special import spherical_jn

from srfunc.interaction import Interaction
from srfunc.reference.solver.angular import gaunt, multipoles
from srfunc.reference.solver.gaussians import Shell, form_factors, short_range_fraction
from srfunc.support.arrays import Array

# A potential at r needs a finer grid than an energy does, to follow j_k(qr).
_STEP = 0.02
_MOMENTA = np.exp(np.arange(math.log(1e-7), math.log(1e3), _STEP))
_DIFFERENCE = 1e-4


def _potentials(forms: Array, k: int, fraction: Array, r: Array) -> Array:
    """[r, c, d]: multipole k of the potential of the product cd, under the interaction 4π·fraction/q²."""
    return np.tensordot(spherical_jn(k, np.outer(r, _MOMENTA)) * (2 / math.pi * _STEP * _MOMENTA * fraction), forms, 1)


def correlation_integrand(
    shells: Sequence[Shell], spans: Sequence[Array], hole: Array, interaction: Interaction, mu: float, r: Array
) -> Array:
    """n(r) times the integrand of Eq. 9, for an integral over ln ξ. `spans` are the orbitals of `hole`."""
    lower, upper = (short_range_fraction(interaction, mu * math.exp(s), _MOMENTA) for s in (-_DIFFERENCE, _DIFFERENCE))
    slope = (lower - upper) / (2 * _DIFFERENCE)
    shapes = [(2 * l + 1, span.shape[1]) for l, span in enumerate(spans)]
    waves = [slice(*ends) for ends in itertools.pairwise([0, *itertools.accumulate(map(math.prod, shapes))])]
    values = [shell.values(r) @ span for shell, span in zip(shells, spans, strict=False)]

    def multipole(matrix: Array, k: int, a: int, b: int) -> Array:
        """Project the first two indices. In a spherical state, m = 0 of the multipole stands for all."""
        block = matrix[waves[a], waves[b]].reshape(*shapes[a], *shapes[b], *matrix.shape[2:])
        return np.einsum("mn,manb...->...ab", gaunt(k, a, b)[k], block)

    total = np.zeros_like(r)
    pairs = list(itertools.product(range(len(spans)), repeat=2))
    for c, d in pairs:
        for k in multipoles(c, d):
            forms = spans[c].T @ form_factors(shells[c], shells[d], k, _MOMENTA) @ spans[d]
            felt = np.tensordot(multipole(hole, k, c, d), _potentials(forms, k, slope, r), ((2, 3), (1, 2)))
            for a, b in (pair for pair in pairs if k in multipoles(*pair)):
                total += (2 * k + 1) * np.einsum("rab,ra,rb->r", multipole(felt, k, a, b), values[a], values[b])
    return total / (8 * math.pi)
