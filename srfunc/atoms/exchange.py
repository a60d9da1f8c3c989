"""Exact exchange of spherically averaged shells, as a sum of radial integrals.

The exchange energy is the electrons' repulsion less the Hartree energy of the spherical density. The repulsion is
the average over all determinants with these shells' electron counts, so no electron repels itself.
"""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Sequence

import numpy as np

from srfunc.atoms.configuration import Shell
from srfunc.atoms.multipoles import Multipoles
from srfunc.support.arrays import Array


@functools.cache
def couplings(l1: int, l2: int) -> dict[int, float]:
    """The squared 3j symbols (l1 k l2; 0 0 0)² that are not zero, by k."""
    squares = {}
    for k in range(abs(l1 - l2), l1 + l2 + 1, 2):
        half = (l1 + l2 + k) // 2
        top = math.prod(math.comb(2 * (half - l), half - l) for l in (l1, l2, k))
        squares[k] = top / ((2 * half + 1) * math.comb(2 * half, half))
    return squares


def self_repulsion(shell: Shell) -> dict[int, float]:
    """By k, the factors of F^k that take a shell's energy from fractional occupations to the average determinant."""
    count, size = shell.electrons, shell.capacity
    if count == size or size == 1:
        return {}
    whole = math.floor(count)
    pairs = whole * (2 * count - whole - 1)  # N(N − 1), and straight lines between whole N
    excess = (pairs * size / (size - 1) - count**2) / 2
    return {k: excess * ((k == 0) - square / shell.spins) for k, square in couplings(shell.l, shell.l).items()}


def exchange_spectrum(shells: Sequence[Shell], radial: Array, multipoles: Multipoles, fractional: bool) -> Array:
    """The share of each standing wave in the Coulomb exchange energy. `radial` is (shell, point)."""
    spectrum = [np.zeros(projector.shape[1]) for projector in multipoles.projectors]
    for (i, a), (j, b) in itertools.combinations_with_replacement(enumerate(shells), 2):
        if a.spin != b.spin:
            continue
        pairs = a.electrons * b.electrons / a.spins / (2 if i == j else 1)
        correction = self_repulsion(a) if i == j and not fractional else {}
        for k, square in couplings(a.l, b.l).items():
            amplitudes = (radial[i] * radial[j]) @ multipoles.projectors[k]
            spectrum[k] += (correction.get(k, 0.0) - pairs * square) * amplitudes**2
    return np.concatenate(spectrum)
