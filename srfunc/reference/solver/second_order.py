"""Second-order perturbation theory. It picks the orbitals for coupled cluster, and supplies what they leave out."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from srfunc.reference.solver.angular import clebsch_gordan, gaunt
from srfunc.reference.solver.basis import ByKind
from srfunc.reference.solver.gaussians import CONTACT, MOMENTA
from srfunc.reference.solver.hamiltonian import Hamiltonian
from srfunc.reference.solver.integrals import space_of
from srfunc.reference.solver.spherical.layout import Channel, states
from srfunc.reference.solver.spherical.tensor import Tensor, contract
from srfunc.support.arrays import Array

# Virtual orbitals of an occupied l are kept up to this energy over Z². The density's response needs them all, not just
# natural ones.
_HIGHEST_ENERGY = 100.0


def correlating_orbitals(h: Hamiltonian, counts: Sequence[int]) -> ByKind:
    """Canonical virtual orbitals: all of each occupied l, and as many natural p, d, ... as `counts` says."""
    o, v = h.occupied(), h.virtual()
    integrals = h.repulsion(o, o, v, v)
    # The power 1 would serve the density best and ½ the energy, whose core pair has small amplitudes.
    # Only an excitation that turns both spins over can have a negative gap, and it has no integral.
    amplitudes = Tensor(integrals.layout, integrals.data / abs(h.gaps(o, v, 2)) ** 0.75)
    density, levels, chosen = contract("ijca,ijcb->ab", amplitudes, amplitudes).blocks(), h.levels(v), {}
    for kind, span in v.items():
        if kind[1] <= h.basis.highest_occupied_l:
            chosen[kind] = span[:, levels[kind] < _HIGHEST_ENERGY * h.basis.charge**2]
        elif kind[1] <= len(counts):
            chosen[kind] = span @ np.linalg.eigh(density[kind])[1][:, -counts[kind[1] - 1] :]
    return h.canonical(chosen)


def _pair_energies(h: Hamiltonian, o: ByKind, v: ByKind) -> Array:
    """For each ordered pair of occupied shells of one spin each."""
    integrals, size = h.repulsion(o, o, v, v), sum(h.basis.occupied.values())
    terms = integrals.data * (integrals.transpose(1, 0, 2, 3).data - integrals.data) / (2 * h.gaps(o, v, 2))
    i, j = integrals.layout.shells[:2]
    return np.bincount(i * size + j, terms, size**2).reshape(size, size).astype(float)


def _radii(h: Hamiltonian) -> Array:
    return np.geomspace(1e-3 / h.basis.charge, 30 / h.basis.decay, 400)


def _values(h: Hamiltonian, orbitals: ByKind) -> ByKind:
    return {kind: (h.basis.shells[kind[1]].values(_radii(h)) @ span).T for kind, span in orbitals.items()}


def _high_partial_waves(h: Hamiltonian, o: ByKind) -> Array:
    """The pair energies beyond the last shell, where the excited electrons are plane waves ±q with |r × q| > l + 1.

    For the Coulomb interaction this is Schwartz's law, by which wave l adds −6π² (l + ½)⁻⁴ ∫ Ψ(r, r)² r⁵ dr. From a p
    shell, the two electrons' l differ by 1 on average, so their mean leaves the basis half a unit sooner.
    """
    r, (spins, ls) = _radii(h), np.array([kind for kind, span in o.items() for _ in span.T]).T
    densities = (2 * ls[:, None] + 1) * np.vstack(list(_values(h, o).values())) ** 2
    edges = len(h.basis.shells) - np.maximum.outer(ls, ls) / 2
    energies = np.zeros_like(edges)
    for edge in np.unique(edges):
        directions = np.sqrt(np.maximum(1 - (edge / np.outer(r, MOMENTA)) ** 2, 0))
        local = directions @ (h.weights**2 / CONTACT / MOMENTA**2)  # ∫ d³q/(2π)³ v(q)²/q²
        energies -= (edges == edge) * np.trapezoid(densities[:, None] * densities * local * r**3, np.log(r))
    return energies * (spins[:, None] != spins) / (8 * math.pi)


def _coalescence(h: Hamiltonian, orbitals: ByKind, channel: Channel) -> Array:
    """[pair, r]: each product of an up and a down orbital, where the two electrons meet."""
    values, rows = _values(h, orbitals), []
    for (a, b), *_ in states((space_of(orbitals),) * 2)[channel]:
        angular = np.sum((gaunt(a[1], b[1], channel[0]) * clebsch_gordan(a[1], b[1], channel[0]))[:, :, 0])
        rows += list((a[0] < b[0]) * angular * (values[a][:, None] * values[b]).reshape(-1, values[a].shape[1]))
    return np.array(rows)


def _interference(h: Hamiltonian, o: ByKind, v: ByKind, doubles: Tensor) -> Array:
    """Schwartz's integral for each correlated pair function, relative to that for the uncorrelated one.

    Parallel spins take the value of opposite spins in the same subshells, or 1 if there are none.
    """
    labels = [(l, n) for (_, l), span in o.items() for n in range(span.shape[1])]
    subshells = np.array([labels.index(label) for label in labels])
    first, second = (doubles.layout.matrices(subshells[shells]) for shells in doubles.layout.shells[:2])
    sums, weights = np.zeros((2, len(labels), len(labels))), _radii(h) ** 6
    for channel, amplitudes in doubles.matrices((0, 1), (2, 3)).items():
        size, plain = 2 * channel[0] + 1, _coalescence(h, o, channel)
        correlated = plain + np.any(plain, axis=1, keepdims=True) * (
            amplitudes @ _coalescence(h, v, channel)
        ) / math.sqrt(size)
        for total, function in zip(sums, (correlated, plain), strict=True):
            np.add.at(total, (first[channel][:, 0], second[channel][:, 0]), size * function**2 @ weights)
    correlated, plain = sums + sums.swapaxes(1, 2)
    return np.divide(correlated, plain, out=np.ones_like(plain), where=plain > 0)[np.ix_(subshells, subshells)]


def basis_correction(h: Hamiltonian, o: ByKind, v: ByKind, doubles: Tensor) -> float:
    """What a complete basis would add: second order, weighted by how often the correlated electrons still meet."""
    complete = _pair_energies(h, o, h.virtual()) + _high_partial_waves(h, o)
    return float(np.sum(_interference(h, o, v, doubles) * (complete - _pair_energies(h, o, v))))
