"""The energy of a spherical atom's orbitals, and its Fock matrices.

Orbitals are expanded in the standing waves of the box, which are orthonormal and make the kinetic energy diagonal.
The shells of one spin and one l form a block, and are eigenvectors of one Fock matrix.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from srfunc.atoms.configuration import Shell
from srfunc.atoms.exchange import couplings, exchange_spectrum, self_repulsion
from srfunc.atoms.multipoles import Multipoles
from srfunc.atoms.orbital_system import GRID_POINTS, density_of, radial_grid
from srfunc.atoms.solver.method import Method
from srfunc.atoms.splines import Splines
from srfunc.atoms.system import GridDensity, by_slope
from srfunc.support.arrays import Array

Block = tuple[str, int]
Matrices = dict[Block, Array]
#: For each shell, its coefficients in the standing waves.
Orbitals = Sequence[Array]
#: From radii to R(r), as (shell, point).
RadialFunctions = Callable[[Array], Array]


class Hamiltonian:
    def __init__(
        self, nuclear_charge: int, shells: Sequence[Shell], method: Method, splines: Splines, fractional: bool
    ) -> None:
        self.nuclear_charge, self.shells, self.method = nuclear_charge, shells, method
        self.splines, self.fractional = splines, fractional
        self.blocks: dict[Block, list[int]] = {}
        for i, shell in enumerate(shells):
            self.blocks.setdefault((shell.spin, shell.l), []).append(i)
        highest_l = max(shell.l for shell in shells)
        self.kinetic, self._waves = zip(*((q**2 / 2, c) for q, c in splines.waves(highest_l)), strict=True)
        self._multipoles = Multipoles(splines, 2 * highest_l if method.mu else 0)
        self._r, self._weights = self._multipoles.r, self._multipoles.weights
        values = splines.at(self._r)[0]
        self._values = [values @ coefficients for coefficients in self._waves]
        self._long_range = [np.ones(projector.shape[1]) for projector in self._multipoles.projectors]
        if method.interaction:
            self._long_range = [1 - w for w in self._multipoles.short_range_fractions(method.mu, method.interaction)]
        if method.parts:
            self._grid = radial_grid(splines, splines.box, GRID_POINTS)
            self._on_grid = splines.at(self._grid[0], 2)

    def spline_coefficients(self, orbitals: Orbitals) -> Array:
        """As (shell, spline)."""
        return np.array([self._waves[shell.l] @ orbital for shell, orbital in zip(self.shells, orbitals, strict=True)])

    def functions(self, orbitals: Orbitals) -> RadialFunctions:
        return lambda r: self.spline_coefficients(orbitals) @ self.splines.at(r)[0].T

    def project(self, functions: RadialFunctions) -> Orbitals:
        """Orbitals from another basis, in this one."""
        weighted = functions(self._r) * self._weights
        return [function @ self._values[shell.l] for shell, function in zip(self.shells, weighted, strict=True)]

    def _local(self, l: int, weighted_potential: Array) -> Array:
        return (self._values[l].T * weighted_potential) @ self._values[l]

    def guess(self) -> Matrices:
        """A Thomas-Fermi atom, in Tietz's form, that leaves the outer electron a charge to be bound by."""
        z = self.nuclear_charge
        outside = min(z, max(z - sum(shell.electrons for shell in self.shells) + 1, 1))
        charge = outside + (z - outside) / (1 + 0.606 * z ** (1 / 3) * self._r) ** 2 * np.exp(-0.2 * self._r)
        potential = -charge / self._r * self._weights
        return {(spin, l): np.diag(self.kinetic[l]) + self._local(l, potential) for spin, l in self.blocks}

    def evaluate(self, orbitals: Orbitals) -> tuple[dict[str, float], Matrices]:
        """The parts of the energy, and the Fock matrices."""
        pairs = list(zip(self.shells, orbitals, strict=True))
        radial = np.array([self._values[shell.l] @ orbital for shell, orbital in pairs])
        density = np.array([shell.electrons for shell in self.shells]) @ radial**2
        nuclear = -self.nuclear_charge / self._r * self._weights
        hartree = self._multipoles.projectors[0] @ (density @ self._multipoles.projectors[0])
        energies = {
            "kinetic": sum(shell.electrons * self.kinetic[shell.l] @ orbital**2 for shell, orbital in pairs),
            "nuclear": density @ nuclear,
            "hartree": density @ hartree / 2,
        }
        fock = {(spin, l): np.diag(self.kinetic[l]) + self._local(l, nuclear + hartree) for spin, l in self.blocks}
        if self.method.mu:
            spectrum = exchange_spectrum(self.shells, radial, self._multipoles, self.fractional)
            energies["exact_exchange"] = spectrum @ np.concatenate(self._long_range)
            for block in fock:
                fock[block] += self._exchange(block, orbitals, radial)
        if self.method.parts:
            energies |= self._add_functional(fock, orbitals)
        return {part: float(energy) for part, energy in energies.items()}, fock

    def _exchange(self, block: Block, orbitals: Orbitals, radial: Array) -> Array:
        spin, l = block
        matrix = self._empty_levels(block, orbitals, radial)
        if not self.fractional:
            matrix += self._open_shells(block, orbitals, radial)
        for shell, function in zip(self.shells, radial, strict=True):
            if shell.spin == spin:
                matrix += shell.electrons * self._exchange_with(shell, function, l)
        return matrix

    def _exchange_with(self, shell: Shell, function: Array, l: int) -> Array:
        """The exchange operator of one electron of this shell."""
        matrix = np.zeros((len(self.kinetic[l]),) * 2)
        for k, square in couplings(l, shell.l).items():
            amplitudes = (self._values[l].T * function) @ self._multipoles.projectors[k]
            matrix -= square / shell.spins * (amplitudes * self._long_range[k]) @ amplitudes.T
        return matrix

    def _repulsion(self, function: Array, k: int) -> Array:
        """Multipole k of one electron's long-range potential, times the grid's weights."""
        projector = self._multipoles.projectors[k]
        return projector @ (self._long_range[k] * (function**2 @ projector))

    def _empty_levels(self, block: Block, orbitals: Orbitals, radial: Array) -> Array:
        """Take the outer electron's field off the empty orbitals, which changes no solution.

        They would else feel one electron more than it does, and an excited or open shell would lose its place in
        the order of the levels.
        """
        members = self.blocks[block]
        shell, function = self.shells[members[-1]], radial[members[-1]]
        empty = np.eye(len(self.kinetic[shell.l])) - sum(np.outer(orbitals[i], orbitals[i]) for i in members)
        if shell.electrons == shell.capacity and shell.n - shell.l == len(members):
            return np.zeros_like(empty)
        field = self._local(shell.l, self._repulsion(function, 0)) + self._exchange_with(shell, function, shell.l)
        share = shell.electrons / shell.capacity if self.fractional else min(shell.electrons, 1)
        return -share * empty @ field @ empty

    def _open_shells(self, block: Block, orbitals: Orbitals, radial: Array) -> Array:
        """A partly filled shell has a potential of its own. Roothaan's coupling folds it into the block's matrix."""
        members = self.blocks[block]
        matrix = np.zeros((len(orbitals[members[0]]),) * 2)
        for a in members:
            shell = self.shells[a]
            if not (factors := self_repulsion(shell)):
                continue
            potential = sum(
                2 * factor / shell.electrons * self._repulsion(radial[a], k) for k, factor in factors.items()
            )
            push = (potential * radial[a]) @ self._values[shell.l]
            for b in members:  # each element between two shells becomes the energy's slope by their rotation
                share = 0.5 if a == b else shell.electrons / (shell.electrons - self.shells[b].electrons)
                push += (share - 1) * (push @ orbitals[b]) * orbitals[b]
            matrix += np.outer(push, orbitals[a]) + np.outer(orbitals[a], push)
        return matrix

    def _add_functional(self, fock: Matrices, orbitals: Orbitals) -> dict[str, float]:
        radial = self.spline_coefficients(orbitals) @ self._on_grid.transpose(0, 2, 1)
        density = density_of(self.shells, radial, *self._grid)
        energies: dict[str, float] = {}
        outputs: dict[str, Array] = {}
        for name, part in self.method.parts.items():
            found = part.evaluate(density.rho, density.sigma, lapl=density.lapl)
            energies[name] = float(density.weights @ (density.total * found["zk"]))
            outputs |= {key: outputs.get(key, 0.0) + value for key, value in found.items()}
        matrices = {spin: self._potential(spin, density, outputs) for spin in {spin for spin, _ in fock}}
        for spin, l in fock:
            fock[spin, l] += self._waves[l].T @ matrices[spin] @ self._waves[l]
        return energies

    def _potential(self, spin: str, density: GridDensity, outputs: dict[str, Array]) -> Array:
        """∫ v_n f + v_n′ f′ + v_∇²n ∇²f over products f of two splines. This weak form needs no second derivatives."""
        assert density.slope is not None
        own: Any = ... if spin == "both" else (..., int(spin == "down"))
        values, slopes, curvatures = self._on_grid
        r, weights = self._grid[0], self._grid[1] / (4 * math.pi)
        half = values.T * (weights * outputs["vrho"][own] / 2)
        if "vsigma" in outputs:
            half += slopes.T * (weights * by_slope(outputs["vsigma"], density.slope)[own])
        if "vlapl" not in outputs:
            matrix = half @ values
            return matrix + matrix.T
        by_laplacian = weights * outputs["vlapl"][own]
        half += (curvatures.T + 2 / r * slopes.T) * by_laplacian
        matrix = half @ values + (slopes.T * by_laplacian) @ slopes
        return matrix + matrix.T
