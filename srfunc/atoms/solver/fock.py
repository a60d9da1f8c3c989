"""The energy of a spherical atom's orbitals, and its Fock matrices.

Orbitals are expanded in the standing waves of the box, which are orthonormal and make the kinetic energy diagonal.
The shells of one spin and one l form a block, and are eigenvectors of one Fock matrix.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from srfunc.atoms.configuration import Shell
from srfunc.atoms.exchange import couplings, exchange_spectrum, self_repulsion
from srfunc.atoms.multipoles import Multipoles
from srfunc.atoms.solver.method import Method
from srfunc.atoms.solver.semilocal import Semilocal
from srfunc.atoms.splines import Splines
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
        self._multipoles = Multipoles(splines, 2 * highest_l if method.has_exact_exchange else 0)
        self._r, self._weights = self._multipoles.r, self._multipoles.weights
        values = splines.at(self._r)[0]
        self._values = [values @ coefficients for coefficients in self._waves]
        short, long = method.exact
        # For each k, the fraction of each standing wave that enters the exact exchange.
        self._fractions = [np.full(projector.shape[1], long) for projector in self._multipoles.projectors]
        if method.interaction and not method.exact.is_global:
            by_k = self._multipoles.short_range_fractions(method.mu, method.interaction)
            self._fractions = [long + (short - long) * w for w in by_k]
        if method.parts:
            self._semilocal = Semilocal(shells, method, splines)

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
        if self.method.has_exact_exchange:
            spectrum = exchange_spectrum(self.shells, radial, self._multipoles, self.fractional)
            energies["exact_exchange"] = spectrum @ np.concatenate(self._fractions)
            for block in fock:
                fock[block] += self._exchange(block, orbitals, radial)
        if self.method.parts:
            parts, matrices = self._semilocal.evaluate(self.spline_coefficients(orbitals))
            energies |= parts
            for spin, l in fock:
                fock[spin, l] += self._waves[l].T @ matrices[spin, l] @ self._waves[l]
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
            matrix -= square / shell.spins * (amplitudes * self._fractions[k]) @ amplitudes.T
        return matrix

    def _repulsion(self, function: Array, k: int) -> Array:
        """Multipole k of the potential of one electron's exact exchange, times the grid's weights."""
        projector = self._multipoles.projectors[k]
        return projector @ (self._fractions[k] * (function**2 @ projector))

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
