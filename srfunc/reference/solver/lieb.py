"""The Lieb functional F[n] = max over v of E[v] − ∫vn, at fixed density, along the adiabatic connection."""

from __future__ import annotations

import functools
import itertools
import math

import numpy as np

from srfunc import atoms
from srfunc.atoms.elements import Species
from srfunc.interaction import Interaction
from srfunc.reference.coverage import SEQUENCES, shells_of_species
from srfunc.reference.curve import Curve, Point
from srfunc.reference.density import AccurateDensity
from srfunc.reference.solver import second_order
from srfunc.reference.solver.basis import SPINS, Basis, ByKind, density_matrices
from srfunc.reference.solver.coupled_cluster import CoupledCluster
from srfunc.reference.solver.energy_density import correlation_integrand
from srfunc.reference.solver.gaussians import MOMENTA, long_range_weights, short_range_weights
from srfunc.reference.solver.hamiltonian import Hamiltonian
from srfunc.reference.solver.newton import Trial, maximise, newton_step
from srfunc.reference.solver.triples import triples
from srfunc.support.arrays import Array

_TOLERANCE = 1e-9
_COULOMB = np.zeros_like(MOMENTA)  # the weights of the short-range part


@functools.lru_cache(maxsize=1)
def _basis(species: Species) -> Basis:
    return Basis(species)


def method(species: Species) -> str:
    basis, sequence = _basis(species), SEQUENCES[species.electrons]

    def label(counts: tuple[int, ...]) -> str:
        return "".join(f"{count}{letter}" for count, letter in zip(counts, "pdfg", strict=False) if count)

    solver, for_density = ("full CI",) * 2 if species.electrons == 2 else ("CCSD(T)", "CCSD")
    whole = " and ".join(f"{len(basis.shells[l].exponents)} {'sp'[l]}" for l in range(basis.highest_occupied_l + 1))
    return (
        f"{solver} with {label(sequence.connection_orbitals)} natural orbitals and a second-order basis "
        f"correction, {whole} Gaussians, {len(basis.potential_exponents)} potentials; "
        f"density from {for_density} with {label(sequence.density_orbitals)}"
    )


def profile_radii(species: Species) -> tuple[float, ...]:
    radii = np.geomspace(0.04 / species.nuclear_charge, 7 / _basis(species).decay, 72)
    return tuple(float(f"{r:.3g}") for r in radii)


def _by_kind(species: Species, columns: list[Array]) -> ByKind:
    """From one orbital for each of the ion's shells."""
    shells = list(zip(shells_of_species(species), columns, strict=True))
    return {
        (spin, l): np.array([column for shell, column in shells if shell.l == l and spin in SPINS[shell.spin]]).T
        for spin, l in _basis(species).occupied
    }


def _hartree_fock(species: Species) -> Hamiltonian:
    """The radial solver's orbitals, relaxed in the Gaussians."""
    basis, atom = _basis(species), atoms.solve(species.name)
    r, weights = atom.density.r, atom.density.weights / (4 * math.pi)
    assert r is not None
    functions = zip(atom.shells, atom.orbitals_at(r).T, strict=True)
    projected = _by_kind(
        species, [(function * weights) @ basis.shells[shell.l].values(r) for shell, function in functions]
    )
    orbitals = {kind: np.linalg.qr(span)[0] for kind, span in projected.items()}
    for _ in range(10):
        h = Hamiltonian.about(basis, orbitals, _COULOMB)
        for kind, span in orbitals.items():  # half of Roothaan's step, since the whole overshoots in H⁻
            new = np.linalg.eigh(h.fock[kind])[1][:, : span.shape[1]]
            orbitals[kind] = np.linalg.qr(span + new @ (new.T @ span))[0]
    return Hamiltonian.about(basis, orbitals, _COULOMB)


def _kohn_sham_orbitals(basis: Basis, matrices: ByKind) -> ByKind:
    """The maximum without interaction, as Wu and Yang find it."""
    screening, moments = basis.field(matrices, _COULOMB, long_range_weights()), basis.moments(matrices)
    occupied: ByKind = {}

    def lieb(coefficients: Array) -> Trial:
        value, hessian = -coefficients @ moments, np.zeros((len(moments),) * 2)
        for kind, count in basis.occupied.items():
            potentials, size = basis.potentials[kind], 2 * kind[1] + 1
            operator = basis.core[kind[1]] + screening[kind] + np.tensordot(coefficients, potentials, 1)
            energies, orbitals = np.linalg.eigh(operator)
            occupied[kind] = orbitals[:, :count]
            couplings = occupied[kind].T @ potentials @ orbitals[:, count:]
            hessian -= (
                2 * size * np.einsum("sia,tia->st", couplings, couplings / (energies[count:] - energies[:count, None]))
            )
            value += size * energies[:count].sum()
        return Trial(float(value), basis.moments(density_matrices(occupied)) - moments, hessian)

    maximise(lieb, -np.eye(len(moments)), basis.step_bounds, tolerance=1e-13 * basis.charge**2)
    return occupied


def _exponents(basis: Basis) -> tuple[Array, list[slice]]:
    """Those of the occupied l, end to end, and the place of each l."""
    sets = [shell.exponents for shell in basis.shells[: basis.highest_occupied_l + 1]]
    return np.concatenate(sets), [slice(*ends) for ends in itertools.pairwise(np.cumsum([0, *map(len, sets)]))]


@functools.cache
def accurate_density(species: Species) -> AccurateDensity:
    basis, h = _basis(species), _hartree_fock(species)
    virtual = second_order.correlating_orbitals(h, SEQUENCES[species.electrons].density_orbitals)
    matrices = CoupledCluster(h, virtual).solve(h)[1]
    orbitals, shells = _kohn_sham_orbitals(basis, matrices), shells_of_species(species)
    exponents, places = _exponents(basis)
    coefficients = np.zeros((len(exponents), len(shells)))
    for column, shell in zip(coefficients.T, shells, strict=True):
        orbital = basis.shells[shell.l].coefficients @ orbitals[SPINS[shell.spin][0], shell.l][:, shell.n - shell.l - 1]
        column[places[shell.l]] = orbital * np.sign(orbital.sum())
    return AccurateDensity(species, exponents, coefficients, basis.distance(matrices, density_matrices(orbitals)))


def _determinant(density: AccurateDensity) -> ByKind:
    basis = _basis(density.species)
    places, pairs = _exponents(basis)[1], zip(density.shells, density.coefficients.T, strict=True)
    columns = [np.linalg.solve(basis.shells[shell.l].coefficients, column[places[shell.l]]) for shell, column in pairs]
    return _by_kind(density.species, columns)


def solve_point(curve: Curve, interaction: Interaction, mu: float) -> Point:
    """The long-range correlation energy. It does not depend on which other points were computed.

    The Kohn-Sham determinant Φ has the density n, so E[v] − ⟨Φ|H[v]|Φ⟩ is the Lieb functional less the Kohn-Sham
    kinetic, Hartree and exchange energies. It is also the coupled-cluster energy about Φ, so nothing large cancels.
    """
    basis, orbitals = _basis(curve.density.species), _determinant(curve.density)
    bare = Hamiltonian.about(basis, orbitals, short_range_weights(interaction, mu))
    start = bare.shifted(newton_step(*bare.response()))  # the potential of exchange alone
    virtual = second_order.correlating_orbitals(start, SEQUENCES[basis.electrons].connection_orbitals)
    state, target, found = CoupledCluster(start, virtual), density_matrices(orbitals), []

    def lieb(coefficients: Array) -> Trial:
        energy, matrices = state.solve(start.shifted(coefficients))
        found.append(matrices)
        return Trial(energy, basis.moments(matrices) - basis.moments(target))

    energy, residual = maximise(lieb, start.response()[1], basis.step_bounds, _TOLERANCE)
    correction = second_order.basis_correction(start, state.orbitals["o"], virtual, state.doubles)
    point = Point(mu, energy + residual, triples(state), correction, residual, basis.distance(found[-1], target))
    if not curve.radii or mu == math.inf:
        return point
    integrand = correlation_integrand(state, interaction, mu, np.array(curve.radii))
    return point._replace(integrand=tuple(float(f"{value:.5g}") for value in integrand))
