"""Two-electron integrals of a long-range interaction, from the erf integrals that PySCF has."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from pyscf import scf

from srfunc.errors import SrfuncError
from srfunc.interaction import Interaction, get_interaction
from srfunc.support.units import read_mu

# Above this, erf(μr)/r is 1/r to all digits of any Gaussian integral, and μ² may overflow.
_COULOMB_MU = 1e12


@functools.cache
def _stencil(order: int) -> list[tuple[float, float]]:
    """Weights and points of a fourth-order central difference for the order-th derivative at 1."""
    if order == 0:
        return [(1.0, 1.0)]
    reach = (order + 3) // 2
    step = 1e-13 ** (1 / (order + 4))  # balances truncation against the rounding of the integrals
    offsets = np.array([k for k in range(-reach, reach + 1) if k or order % 2 == 0])
    powers = np.arange(len(offsets))
    weights = np.linalg.solve(offsets ** powers[:, None], math.factorial(order) * (powers == order))
    return [(float(w / step**order), float(1 + step * k)) for w, k in zip(weights, offsets, strict=True)]


def require_erf_terms(interaction: str | Interaction) -> Interaction:
    chosen = get_interaction(interaction)
    if not chosen.erf_terms:
        raise SrfuncError(
            f"PySCF has no integrals for the interaction {chosen.name}, and it does not say how to build them from "
            f"those of erf. Use erf or erfgau, or give the interaction its erf_terms."
        )
    return chosen


def erf_expansion(mu: float, interaction: str | Interaction) -> list[tuple[float, float]]:
    """The long-range interaction as Σ weight · erf(ωr)/r, in pairs (weight, ω). As in PySCF, ω = 0 means 1/r."""
    mu = read_mu(mu)
    if mu == 0:
        return []
    if mu > _COULOMB_MU:
        return [(1.0, 0.0)]
    return [
        (weight * factor / scale**order, scale * mu * point)
        for weight, scale, order in require_erf_terms(interaction).erf_terms
        for factor, point in _stencil(order)
    ]


def combine(expansion: Iterable[tuple[float, float]], at_omega: Callable[[float], Any]) -> Any:
    """Σ weight · at_omega(ω), for a function that returns new arrays. It holds two at a time."""
    total = None
    for weight, omega in expansion:
        term = at_omega(omega)
        term *= weight
        if total is None:
            total = term
        else:
            total += term
    return total


def _or_zero(expansion: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """A term of weight 0 gives the zeros their shape."""
    return expansion or [(0.0, 0.0)]


def eri(mol: Any, mu: float, interaction: str | Interaction = "erf", aosym: str = "s1") -> np.ndarray:
    """Long-range (ij|kl) over atomic orbitals, packed as `mol.intor("int2e", aosym=aosym)` is."""

    def at_omega(omega: float) -> np.ndarray:
        with mol.with_range_coulomb(omega):
            return mol.intor("int2e", aosym=aosym)

    return combine(_or_zero(erf_expansion(mu, interaction)), at_omega)


def get_jk(
    mol: Any,
    dm: Any,
    mu: float,
    interaction: str | Interaction = "erf",
    hermi: int = 1,
    with_j: bool = True,
    with_k: bool = True,
) -> tuple[Any, Any]:
    """Long-range Coulomb and exchange matrices of one density matrix or several. One not asked for is None."""
    if not (with_j or with_k):
        return None, None

    def at_omega(omega: float) -> np.ndarray:
        both = scf.hf.get_jk(mol, dm, hermi, with_j=with_j, with_k=with_k, omega=omega)
        return np.array([matrix for matrix, wanted in zip(both, (with_j, with_k), strict=True) if wanted])

    matrices = combine(_or_zero(erf_expansion(mu, interaction)), at_omega)
    return matrices[0] if with_j else None, matrices[-1] if with_k else None
