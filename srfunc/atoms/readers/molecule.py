"""A density in a Gaussian basis, on PySCF's grids. Importing this needs PySCF."""

from __future__ import annotations

import functools
from typing import Any

import numpy as np
from pyscf import dft, scf

from srfunc.atoms.radial import read_radii
from srfunc.atoms.system import GridDensity, System
from srfunc.errors import SrfuncError, warn
from srfunc.interaction import Interaction
from srfunc.support.arrays import Array

_DEFAULT_LEVEL = 5
# Molden files give occupations to about five decimals.
_OCCUPATION_TOLERANCE = 2e-5
_BLOCK_VALUES = 400_000


class Molecule(System):
    """An atom or molecule from `mol` and `dm`: the total density matrix, or one for each spin.

    `grid` is a level of PySCF's grids, or a built grid. It has exact exchange if `dm` is that of a determinant.
    """

    def __init__(self, name: str, origin: str, mol: Any, dm: Array, grid: Any = None) -> None:
        self.name, self.origin, self.mol = name, origin, mol.copy()
        self.mol.verbose, self.mol.stdout, self.mol.output = 0, None, None
        self._dm = np.array(dm, ndmin=3)
        self._natural = [_natural_orbitals(matrix, mol.intor_symmetric("int1e_ovlp")) for matrix in self._dm]
        filling = np.concatenate([occupations for occupations, _ in self._natural]) * len(self._dm) / 2
        self.has_orbitals = bool(np.all(np.minimum(abs(filling), abs(filling - 1)) < _OCCUPATION_TOLERANCE))
        grids = grid if hasattr(grid, "coords") else self._grids(_DEFAULT_LEVEL if grid is None else grid)
        self._level = int(grids.level)
        self.density = self._on(grids)

    def second_grid(self) -> GridDensity:
        return self._on(self._grids(self._level + (1 if self._level < _DEFAULT_LEVEL else -1)))

    def exact_exchange(self, mu: Array, interaction: Interaction) -> Array:
        if not self.has_orbitals:
            raise SrfuncError(
                f"{self.name} has fractional occupations, so it is no determinant and has no exact exchange. Use the "
                f"orbitals of a Hartree-Fock or Kohn-Sham calculation."
            )
        from srfunc.hosts.pyscf.integrals import get_jk

        def at(value: float) -> float:
            if value == 0:
                return self._coulomb_exchange
            return self._coulomb_exchange - self._exchange(get_jk(self.mol, self._dm, value, interaction, with_j=False))

        return np.array([at(value) if value < np.inf else 0.0 for value in mu])

    def density_at(self, r: Array) -> GridDensity:
        """The spherical average, for a single atom."""
        if self.mol.natm > 1:
            raise SrfuncError(f"{self.name} is a molecule. Only a single atom has a density along r.")
        r = read_radii(r)
        sphere = dft.LebedevGrid.MakeAngularGrid(110)  # exact for products of orbitals up to l = 8
        directions, weights = sphere[:, :3], sphere[:, 3]
        points = self.mol.atom_coord(0) + (r[:, None, None] * directions).reshape(-1, 3)
        values = self._values(points).reshape(6, len(r), len(sphere), -1)
        rho, lapl, tau = np.einsum("krds,d->krs", values[[0, 4, 5]], weights)
        slope = np.einsum("xrds,dx,d->rs", values[1:4], directions, weights)
        if np.any(values[0].std(axis=1) > 1e-3 * rho + 1e-8):
            message = f"The density of {self.name} is not spherical. Its average is used, which has other energies."
            warn(message)
        columns = (_spin_layout(array) for array in (rho, slope, lapl - 2 * slope / r[:, None], tau))
        return GridDensity.spherical(r, np.zeros_like(r), *columns)

    def __repr__(self) -> str:
        return f"<{self.name}: {self.origin}; {self.electrons:.6f} electrons>"

    @functools.cached_property
    def _coulomb_exchange(self) -> float:
        return self._exchange(scf.hf.get_jk(self.mol, self._dm, with_j=False))

    def _exchange(self, jk: tuple[Any, Array]) -> float:
        return -float(np.einsum("sij,sji", jk[1], self._dm).real) * len(self._dm) / 4

    def _grids(self, level: Any) -> Any:
        if isinstance(level, bool) or level not in range(10):
            raise SrfuncError(f"The grid level must be a whole number from 0 to 9; got {level!r}.")
        grids = dft.Grids(self.mol)
        grids.level = int(level)
        return grids.build(sort_grids=False)

    def _on(self, grids: Any) -> GridDensity:
        values = self._values(grids.coords)
        rho, gradient, lapl = np.maximum(values[0], 0), values[1:4], values[4]
        left, right = ([0], [0]) if len(self._dm) == 1 else ([0, 0, 1], [0, 1, 1])
        sigma = np.sum(gradient[..., left] * gradient[..., right], axis=0)
        rho, sigma, lapl, tau = map(_spin_layout, (rho, sigma, lapl, values[5]))
        return GridDensity(np.array(grids.weights), rho, sigma, lapl, tau=tau)

    def _values(self, points: Array) -> Array:
        """n, its three derivatives, its Laplacian and τ, with the shape (6, points, spins)."""
        values = np.empty((6, len(points), len(self._dm)))
        step = max(_BLOCK_VALUES // self.mol.nao, 128)
        for start in range(0, len(points), step):
            ao = dft.numint.eval_ao(self.mol, points[start : start + step], deriv=2)
            ao[4] += ao[7] + ao[9]  # xx + yy + zz
            for spin, (occupations, coefficients) in enumerate(self._natural):
                phi = ao[:5] @ coefficients
                products = phi.conj()[0] * phi
                squares = np.sum(abs(phi[1:4]) ** 2, axis=0)
                products[4] += squares
                products[1:] *= 2
                values[:, start : start + step, spin] = *(products.real @ occupations), squares @ occupations / 2
        return values


def _natural_orbitals(dm: Array, overlap: Array) -> tuple[Array, Array]:
    """The occupations and coefficients of the occupied ones. A nearly dependent basis does no harm."""
    weights, vectors = np.linalg.eigh(dm)
    kept = abs(weights) > 1e-14 * abs(weights).max()
    factors, signs = vectors[:, kept] * np.sqrt(abs(weights[kept])), np.sign(weights[kept])
    norms, rotation = np.linalg.eigh(factors.conj().T @ overlap @ factors)
    norms, rotation = norms[norms > 1e-13], rotation[:, norms > 1e-13]
    scaled = rotation * np.sqrt(norms)
    occupations, mixing = np.linalg.eigh(scaled.conj().T @ (signs[:, None] * scaled))
    return occupations, factors @ (rotation / np.sqrt(norms)) @ mixing


def _spin_layout(array: Array) -> Array:
    return array[:, 0] if array.shape[1] == 1 else array
