"""A wave function as its functionals see it: densities and opposite-spin pairs at points."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from pyscf import lib
from pyscf.dft import numint

from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.lookup import as_functional
from srfunc.support.arrays import Array

# Doubles. Longer blocks of points are no faster.
_LARGEST_BLOCK, _FEWEST_POINTS = 8_000_000, 16


def free_doubles(max_memory: float) -> int:
    """How many more numbers fit. A process that is already past its limit still gets a megabyte."""
    return int(max(max_memory - lib.current_memory()[0], 1) * 1e6 / 8)


def blocks(count: int, doubles_per_point: int, room: int) -> Iterator[slice]:
    size = max(min(room, _LARGEST_BLOCK) // doubles_per_point, _FEWEST_POINTS)
    return (slice(start, start + size) for start in range(0, count, size))


class Pairs(NamedTuple):
    """G_rs = Σ Γ_rs,tu φ_t φ_u at each point: up_r down_s, plus the cumulant's share over the last orbitals."""

    up: Array
    down: Array
    cumulant: Array
    #: P = Σ φ_r φ_s G_rs.
    on_top: Array
    density: Array

    def matrix(self) -> Array:
        whole = self.up[:, :, None] * self.down[:, None, :]
        _, rows, columns = np.subtract(whole.shape, self.cumulant.shape)
        whole[:, rows:, columns:] += self.cumulant
        return whole


@dataclass(frozen=True)
class State:
    """The correlated electrons. `orbitals` and `rdm1` have an entry for each spin, and the spins may share orbitals.

    The opposite-spin Γ is the product of the two `rdm1`, plus `cumulant[r, s, t, u]` over the last orbitals of each
    spin. So no array grows with the fourth power of the inactive orbitals. `basis` spans the whole basis set.
    """

    mol: Any
    basis: Array
    orbitals: tuple[Array, Array]
    rdm1: tuple[Array, Array]
    cumulant: Array

    @property
    def is_restricted(self) -> bool:
        return self.orbitals[0] is self.orbitals[1]

    @property
    def doubles_per_point(self) -> int:
        return 4 * self.mol.nao + 3 * self.orbitals[0].shape[1] * self.orbitals[1].shape[1]

    def pairs(self, ao: Array) -> Pairs:
        values = [ao @ orbitals for orbitals in self.orbitals]
        up, down = (phi @ dm for phi, dm in zip(values, self.rdm1, strict=True))
        first, second = (phi[:, phi.shape[1] - n :] for phi, n in zip(values, self.cumulant.shape, strict=False))
        products = first[:, :, None] * second[:, None, :]
        cumulant = np.tensordot(products, self.cumulant, ((1, 2), (2, 3)))
        n_up, n_down = np.einsum("gr,gr->g", values[0], up), np.einsum("gs,gs->g", values[1], down)
        return Pairs(up, down, cumulant, n_up * n_down + np.einsum("grs,grs->g", products, cumulant), n_up + n_down)

    def ingredients(self, coords: Array, with_laplacian: bool, max_memory: float) -> dict[str, Array]:
        """All that a functional can read, as `evaluate` takes it for two spins."""
        (rho, tau, lapl), on_top = np.zeros((3, len(coords), 2)), np.empty(len(coords))
        sigma = np.empty((len(coords), 3))
        for block in blocks(len(coords), 16 * self.mol.nao + self.doubles_per_point, free_doubles(max_memory) // 2):
            ao, gradients = numint.eval_ao(self.mol, coords[block], deriv=1 + with_laplacian), []
            for spin, (orbitals, dm) in enumerate(zip(self.orbitals, self.rdm1, strict=True)):
                phi = ao @ orbitals
                weighted = phi[:4] @ dm
                products = np.einsum("xgr,gr->xg", phi, weighted[0])
                rho[block, spin], tau[block, spin] = products[0], np.einsum("xgr,xgr->g", phi[1:4], weighted[1:]) / 2
                gradients.append(2 * products[1:4])
                if with_laplacian:  # from xx, yy and zz
                    lapl[block, spin] = 2 * products[[4, 7, 9]].sum(axis=0) + 4 * tau[block, spin]
            sigma[block] = np.einsum("axg,bxg->gab", gradients, gradients)[:, [0, 0, 1], [0, 1, 1]]
            on_top[block] = self.pairs(ao[0]).on_top
        # The density matrices of perturbation theory can give a slightly negative P.
        found = {"rho": rho, "sigma": sigma, "tau": tau, "ontop": np.maximum(on_top, 0)}
        return found | {"lapl": lapl} if with_laplacian else found


def read_correlation(functional: Functional | str, interaction: Any, feature: str) -> Functional:
    """A short-range correlation functional, whose μ is still to be given."""
    f = as_functional(functional)
    if f.parts != ("c",) or f.is_hybrid or f.corrections or not f.follows_mu:
        raise SrfuncError(
            f"{feature} has all of its exchange already, and needs short-range correlation alone, which {f.name} is "
            f"not. Use ecmd-pbe-ueg, ecmd-pbe-ot, ecmd-su-pbe-ot or another of that kind."
        )
    if f.interaction != interaction:
        raise SrfuncError(
            f"{feature} is for the interaction {interaction} here, but {f.name} is for {f.interaction or 'several'}. "
            f"Use the same for both."
        )
    return f


def integrate(f: Functional, ingredients: dict[str, Any], weights: Array, mu: Array | float) -> float:
    return float(weights @ (ingredients["rho"].sum(axis=1) * f.evaluate(**ingredients, order=0, mu=mu)["zk"]))
