"""The correlation energy along r, from the correlation hole: Eq. 9 of Toulouse, Colonna, Savin 2005."""

from __future__ import annotations

import functools
import math

import numpy as np
from scipy.special import spherical_jn

from srfunc.interaction import Interaction
from srfunc.reference.solver.coupled_cluster import Blocks, CoupledCluster
from srfunc.reference.solver.gaussians import form_factors, short_range_fraction
from srfunc.reference.solver.integrals import multipole_terms, space_of
from srfunc.reference.solver.spherical.layout import Kind
from srfunc.reference.solver.spherical.tensor import Tensor, contract
from srfunc.support.arrays import Array

# A potential at r needs a finer grid than an energy does, to follow j_k(qr).
_STEP = 0.02
_MOMENTA = np.exp(np.arange(math.log(1e-7), math.log(1e3), _STEP))
_DIFFERENCE = 1e-4


def _hole(state: CoupledCluster) -> Blocks:
    """The gradients of the correlation energy by ⟨pq|rs⟩, which also enters the Fock matrix as Σ ⟨ip||iq⟩."""
    hole, changes, space = state.slopes(state.plain), state.density_changes(), space_of(state.orbitals["o"])
    filled = Tensor.from_blocks(space, space, {kind: np.eye(size) for kind, size in space})
    for name, change in changes.items():
        hole[f"o{name[0]}o{name[1]}"] += contract("ij,pq->ipjq", filled, change)
    hole["oooo"] -= contract("ij,pq->pijq", filled, changes["oo"])
    hole["ooov"] -= contract("ij,pq->pijq", filled, changes["ov"])
    hole["oovv"] -= contract("ij,pq->ijpq", filled, changes["vv"])
    return hole


def correlation_integrand(state: CoupledCluster, interaction: Interaction, mu: float, r: Array) -> Array:
    """n(r) times the integrand of Eq. 9, for an integral over ln ξ."""
    lower, upper = (short_range_fraction(interaction, mu * math.exp(s), _MOMENTA) for s in (-_DIFFERENCE, _DIFFERENCE))
    weights = 2 / math.pi * _STEP * _MOMENTA * (lower - upper) / (2 * _DIFFERENCE)
    shells = state.hamiltonian.basis.shells

    @functools.cache
    def potentials(left: int, right: int, k: int) -> Array:
        forms = form_factors(shells[left], shells[right], k, _MOMENTA)
        return np.tensordot(spherical_jn(k, np.outer(r, _MOMENTA)) * weights, forms, 1)

    @functools.cache
    def product(name: str, left: Kind, right: Kind, k: int) -> tuple[Array, Array]:
        """[r, a, b]: the products of two orbitals, and multipole k of their potentials."""
        a, b = state.orbitals[name[0]][left], state.orbitals[name[1]][right]
        values = (shells[left[1]].values(r) @ a)[:, :, None] * (shells[right[1]].values(r) @ b)[:, None]
        return values, a.T @ potentials(left[1], right[1], k) @ b

    total = np.zeros_like(r)
    for name, hole in _hole(state).items():
        for kinds, k, factors in multipole_terms(hole.layout):
            radial = np.tensordot(factors, hole.radial(kinds), 1)
            first, second = product(name[::2], *kinds[::2], k), product(name[1::2], *kinds[1::2], k)
            for one, other in zip(first, reversed(second), strict=True):  # either electron may be the one at r
                total += np.sum(np.tensordot(one, radial, ((1, 2), (0, 2))) * other, axis=(1, 2))
    return total / (8 * math.pi)
