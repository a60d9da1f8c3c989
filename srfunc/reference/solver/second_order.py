"""Second-order perturbation theory. It picks the orbitals for coupled cluster, and supplies what they leave out."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from srfunc.reference.solver.basis import HIGHEST_L
from srfunc.reference.solver.gaussians import CONTACT, MOMENTA
from srfunc.reference.solver.hamiltonian import Hamiltonian
from srfunc.support.arrays import Array

# Virtual s orbitals are kept up to this energy over Z². The density's response needs them all, not just natural ones.
_HIGHEST_S_ENERGY = 100.0


def _integrals_and_gaps(h: Hamiltonian, l: int, span: Array) -> tuple[Array, Array, Array]:
    low, (high, virtuals) = h.occupied()[0], h.canonical(l, span)
    gaps = np.add.outer(high, high) - np.add.outer(low, low)[:, :, None, None]
    return virtuals, h.excitations(l, virtuals, h.weights), gaps


def correlating_orbitals(h: Hamiltonian, counts: Sequence[int]) -> list[Array]:
    """Canonical virtual orbitals for each l: the s orbitals, then as many natural p, d, ... as `counts` says."""
    energies, virtuals = h.virtual(0)
    chosen = [virtuals[:, energies < _HIGHEST_S_ENERGY * h.basis.charge**2]]
    for l, count in enumerate(counts, 1):
        virtuals, integrals, gaps = _integrals_and_gaps(h, l, h.virtual(l)[1])
        # The power 1 would serve the density best and ½ the energy, whose core pair has small amplitudes.
        amplitudes = integrals / gaps**0.75
        natural = np.linalg.eigh(np.einsum("ijac,ijbc->ab", amplitudes, amplitudes))[1]
        chosen.append(h.canonical(l, virtuals @ natural[:, -count:])[1])
    return chosen


def _pair_energies(h: Hamiltonian, spans: Sequence[Array]) -> Array:
    energies = np.zeros((h.basis.occupied,) * 2)
    for l, span in enumerate(spans):
        _, integrals, gaps = _integrals_and_gaps(h, l, span)
        energies -= (2 * l + 1) * np.sum(integrals * (2 * integrals - integrals.swapaxes(2, 3)) / gaps, axis=(2, 3))
    return energies


def _radii(h: Hamiltonian) -> Array:
    return np.geomspace(1e-3 / h.basis.charge, 30 / h.basis.decay, 400)


def _pair_functions(h: Hamiltonian) -> Array:
    """4π φ_i(r) φ_j(r), as [i, j, r]."""
    values = h.basis.shells[0].values(_radii(h)) @ h.occupied()[1]
    return np.einsum("ri,rj->ijr", values, values)


def _high_partial_waves(h: Hamiltonian) -> Array:
    """The pair energies beyond the last shell, where the excited electrons are plane waves ±q with |r × q| > l + 1.

    For the Coulomb interaction this is Schwartz's law, by which wave l adds −6π² (l + ½)⁻⁴ ∫ Ψ(r, r)² r⁵ dr.
    """
    r = _radii(h)
    directions = np.sqrt(np.maximum(1 - ((HIGHEST_L + 1) / np.outer(r, MOMENTA)) ** 2, 0))
    local = directions @ (h.weights**2 / CONTACT / MOMENTA**2)  # ∫ d³q/(2π)³ v(q)²/q²
    return -np.trapezoid(_pair_functions(h) ** 2 * local * r**3, np.log(r)) / (4 * math.pi)


def _interference(h: Hamiltonian, virtuals: Sequence[Array], doubles: Sequence[Array]) -> Array:
    """Schwartz's integral for each correlated pair function, relative to that for the uncorrelated one."""
    r, plain = _radii(h), _pair_functions(h)
    correlated = plain.copy()
    for l, (span, amplitudes) in enumerate(zip(virtuals, doubles, strict=True)):
        values = h.basis.shells[l].values(r) @ span
        correlated += (2 * l + 1) * np.einsum("ijab,ra,rb->ijr", amplitudes, values, values)
    return (correlated**2 @ r**6) / (plain**2 @ r**6)


def basis_correction(h: Hamiltonian, virtuals: Sequence[Array], doubles: Sequence[Array]) -> float:
    """What a complete basis would add: second order, weighted by how often the correlated electrons still meet."""
    complete = _pair_energies(h, [h.virtual(l)[1] for l in range(HIGHEST_L + 1)]) + _high_partial_waves(h)
    return float(np.sum(_interference(h, virtuals, doubles) * (complete - _pair_energies(h, virtuals))))
