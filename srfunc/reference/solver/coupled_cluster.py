"""CCSD of a spherical determinant, and its density. For two electrons it is full configuration interaction.

The equations are those of Stanton, Gauss, Watts and Bartlett, J. Chem. Phys. 94, 4334 (1991), for spin orbitals. The
Λ equations and the density matrices are gradients of the Lagrangian E + λ·R, so nobody writes them down.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from pyscf.lib.diis import DIIS

from srfunc.errors import SrfuncError
from srfunc.reference.solver.basis import ByKind, density_matrices
from srfunc.reference.solver.hamiltonian import Hamiltonian, one_electron
from srfunc.reference.solver.integrals import space_of
from srfunc.reference.solver.spherical.tensor import Tensor, contract, gradients, stored
from srfunc.support.arrays import Array

# The Lagrangian errs in second order by the amplitudes and multipliers, and the maximum in second order by the density.
_TOLERANCE = 2e-6
_MOST_CYCLES = 200
#: Blocks of the Hamiltonian, by whether each index is occupied or virtual: "ov", "oovv".
Blocks = dict[str, Tensor]


def _antisymmetrised(x: Tensor) -> Tensor:
    """P(ij) P(ab) x[i, j, a, b]"""
    x = x - x.transpose(1, 0, 2, 3)
    return x - x.transpose(0, 1, 3, 2)


def _equations(h: Blocks, t1: Tensor, t2: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    """τ, and the residuals of the singles and the doubles."""
    c = contract
    fov, ooov, oovv, ovov, ovvv = (h[name] for name in ("ov", "ooov", "oovv", "ovov", "ovvv"))
    product = c("ia,jb->ijab", t1, t1)
    pair = product - product.transpose(0, 1, 3, 2)
    tau, half_tau = t2 + pair, t2 + 0.5 * pair
    f_ov = fov + c("nf,mnef->me", t1, oovv)
    f_vv = h["vv"] - 0.5 * (c("me,ma->ae", fov, t1) + c("mnaf,mnef->ae", half_tau, oovv)) + c("mf,mafe->ae", t1, ovvv)
    f_oo = h["oo"] + 0.5 * (c("me,ie->mi", fov, t1) + c("inef,mnef->mi", half_tau, oovv)) + c("ne,mnie->mi", t1, ooov)
    singles = fov + c("ie,ae->ia", t1, f_vv) - c("ma,mi->ia", t1, f_oo) + c("imae,me->ia", t2, f_ov)
    singles -= c("nf,naif->ia", t1, ovov) + 0.5 * (c("imef,maef->ia", t2, ovvv) + c("mnae,mnie->ia", t2, ooov))

    w_oooo = h["oooo"] + 2 * c("je,mnie->mnij", t1, ooov) + 0.5 * c("ijef,mnef->mnij", tau, oovv)
    w_ovov = c("jf,mbef->mbje", t1, ovvv) + c("nb,mnje->mbje", t1, ooov) - ovov
    w_ovov -= c("jnfb,mnef->mbje", 0.5 * t2 + product, oovv)
    w_ooov = 0.5 * ooov + 0.25 * c("ijef,mbef->ijmb", tau, ovvv) - c("ie,mbje->ijmb", t1, ovov)
    doubles = 0.25 * (oovv + c("ijef,abef->ijab", tau, h["vvvv"])) + 0.125 * c("mnij,mnab->ijab", w_oooo, tau)
    doubles += 0.5 * c("ijae,be->ijab", t2, f_vv - 0.5 * c("mb,me->be", t1, f_ov))
    doubles -= 0.5 * c("imab,mj->ijab", t2, f_oo + 0.5 * c("je,me->mj", t1, f_ov))
    doubles += c("imae,mbje->ijab", t2, w_ovov) - c("ma,ijmb->ijab", t1, w_ooov) - 0.5 * c("ie,jeab->ijab", t1, ovvv)
    return tau, singles, _antisymmetrised(doubles)


def _iterate(residual: Callable[[Array], Array], start: Array, gaps: Array) -> Array:
    """A zero of `residual`, whose last call is at the result."""
    x, mixer = start, DIIS(incore=True)
    mixer.space, mixer.verbose = 10, 0
    for _ in range(_MOST_CYCLES):
        step = -residual(x) / gaps
        if (size := np.linalg.norm(step)) < _TOLERANCE:
            return x
        if not size < 1e3:
            break
        x = mixer.update(x + step, step / _TOLERANCE)  # scaled, as the mixer drops small errors
    raise SrfuncError(f"The coupled-cluster equations did not converge in {_MOST_CYCLES} cycles.")


class CoupledCluster:
    """The ground state in fixed orbitals, as the potential changes. Each solution starts from the last."""

    def __init__(self, h: Hamiltonian, virtual: ByKind) -> None:
        self.orbitals = {"o": h.occupied(), "v": virtual}
        #: ⟨pq|rs⟩. Two occupied orbitals reach only the lowest L of two virtual ones.
        self.plain = {name: h.repulsion(*self._sets(name)) for name in ("oooo", "ooov", "oovv", "ovov", "ovvv")}
        self.plain["vvvv"] = h.repulsion(*self._sets("vvvv"), highest=2 * h.basis.highest_occupied_l)
        #: The Fock matrix and ⟨pq||rs⟩, except that "vvvv" is plain.
        self.blocks = dict(self.plain)
        for name in ("oooo", "ooov", "oovv"):
            self.blocks[name] -= self.plain[name].transpose(1, 0, 2, 3)
        self.blocks["ovvv"] -= self.plain["ovvv"].transpose(0, 1, 3, 2)
        self.blocks["ovov"] -= self.plain["oovv"].transpose(0, 3, 1, 2)
        self._layouts = [stored(*map(space_of, self._sets(name))) for name in ("ov", "oovv")]
        self._amplitudes = np.zeros(sum(layout.size for layout in self._layouts))
        self._multipliers: Array | None = None

    def _sets(self, name: str) -> list[ByKind]:
        return [self.orbitals[letter] for letter in name]

    def _tensors(self, vector: Array) -> Sequence[Tensor]:
        return list(map(Tensor, self._layouts, np.split(vector, [self._layouts[0].size])))

    def solve(self, h: Hamiltonian) -> tuple[float, ByKind]:
        """The energy below that of the determinant, and its derivative by the Fock matrices: the density matrices."""
        self.blocks |= {name: one_electron(h.fock, *self._sets(name)) for name in ("oo", "ov", "vv")}
        self.hamiltonian = h
        gaps = np.concatenate([h.gaps(self.orbitals["o"], self.orbitals["v"], electrons) for electrons in (1, 2)])
        self._amplitudes = _iterate(self._residual, self._amplitudes, gaps)
        self._multipliers = _iterate(
            self._slope, self._amplitudes if self._multipliers is None else self._multipliers, gaps
        )
        matrices = density_matrices(self.orbitals["o"])
        for name, change in self.density_changes().items():
            rows, columns = self._sets(name)
            for kind, block in change.blocks().items():
                matrix = (kind[1] + 0.5) * rows[kind] @ block @ columns[kind].T
                matrices[kind] = matrices.get(kind, 0) + matrix + matrix.T
        return float(sum(a.data @ b.data for a, b in self._lagrangian(self._multipliers))), matrices

    def _residual(self, amplitudes: Array) -> Array:
        self.singles, self.doubles = self._tensors(amplitudes)
        self._tau, *self._residuals = _equations(self.blocks, self.singles, self.doubles)
        return np.concatenate([residual.data for residual in self._residuals])

    def _lagrangian(self, multipliers: Array) -> list[tuple[Tensor, Tensor]]:
        """As dot products. The first two are the energy."""
        singles, doubles = self._tensors(multipliers)
        energy = [(self.singles, self.blocks["ov"]), (self._tau, 0.25 * self.blocks["oovv"])]
        return [*energy, (self._residuals[0], singles), (self._residuals[1], 0.25 * doubles)]

    def _slope(self, multipliers: Array) -> Array:
        singles, doubles = gradients(self._lagrangian(multipliers), [self.singles, self.doubles])
        return np.concatenate([singles.data, _antisymmetrised(doubles).data])

    def slopes(self, by: Blocks) -> Blocks:
        """The gradients of the energy by blocks of the Hamiltonian."""
        assert self._multipliers is not None
        products = self._lagrangian(self._multipliers)
        products[:2] = [(block, amplitudes) for amplitudes, block in products[:2]]
        return dict(zip(by, gradients(products, list(by.values())), strict=True))

    def density_changes(self) -> Blocks:
        """The density matrix less that of the determinant. "ov" holds the sum of itself and its mirror image."""
        return self.slopes({name: self.blocks[name] for name in ("oo", "ov", "vv")})
