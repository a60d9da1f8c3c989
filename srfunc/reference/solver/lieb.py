"""The Lieb functional F[n] = max over v of E[v] − ∫vn, at fixed density, along the adiabatic connection."""

from __future__ import annotations

import functools
import math

import numpy as np
from pyscf import gto, scf

from srfunc.atoms.elements import Species
from srfunc.errors import SrfuncError
from srfunc.interaction import Interaction
from srfunc.reference.curve import Curve, Point
from srfunc.reference.density import AccurateDensity
from srfunc.reference.solver import second_order
from srfunc.reference.solver.basis import Basis
from srfunc.reference.solver.coupled_cluster import CoupledCluster
from srfunc.reference.solver.energy_density import correlation_integrand
from srfunc.reference.solver.gaussians import MOMENTA, long_range_weights, short_range_weights
from srfunc.reference.solver.hamiltonian import Hamiltonian
from srfunc.reference.solver.newton import Trial, maximise, newton_step
from srfunc.support.arrays import Array

# The numbers of natural p, d, f and g orbitals, by the number of electrons.
_DENSITY_ORBITALS = {2: (8, 6, 5, 3), 4: (10, 7, 5, 3)}
_CONNECTION_ORBITALS = {2: (6, 4, 3), 4: (8, 5, 3)}
_TOLERANCE = 1e-9


@functools.lru_cache(maxsize=1)
def _basis(species: Species) -> Basis:
    return Basis(species.nuclear_charge, species.electrons)


def method(species: Species) -> str:
    basis = _basis(species)

    def label(counts: tuple[int, ...]) -> str:
        return "".join(f"{count}{letter}" for count, letter in zip(counts, "pdfg", strict=False))

    solver, for_density = ("full CI",) * 2 if species.electrons == 2 else ("CCSD(T)", "CCSD")
    return (
        f"{solver} with {label(_CONNECTION_ORBITALS[species.electrons])} natural orbitals and a second-order basis "
        f"correction, {len(basis.shells[0].exponents)} s Gaussians, {len(basis.potential_exponents)} potentials; "
        f"density from {for_density} with {label(_DENSITY_ORBITALS[species.electrons])}"
    )


def profile_radii(species: Species) -> tuple[float, ...]:
    radii = np.geomspace(0.04 / species.nuclear_charge, 7 / _basis(species).decay, 72)
    return tuple(float(f"{r:.3g}") for r in radii)


def _hartree_fock(basis: Basis) -> Array:
    shell = basis.shells[0]
    atom = gto.M(
        atom=[(basis.charge, (0, 0, 0))],
        basis={basis.charge: [[0, (exponent, 1)] for exponent in shell.exponents]},
        charge=basis.charge - basis.electrons,
        verbose=0,
    )
    solver = scf.RHF(atom).run(init_guess="1e", conv_tol=1e-10, chkfile=None)
    if not solver.converged:
        raise SrfuncError("The Hartree-Fock equations did not converge.")
    primitives = gto.gto_norm(0, shell.exponents)[:, None] * solver.mo_coeff[:, : basis.occupied]
    return np.linalg.solve(shell.coefficients, primitives)


def _correlated_density(basis: Basis) -> list[Array]:
    """The density matrices of the real ion, for each l."""
    h = Hamiltonian.about(basis, _hartree_fock(basis), np.zeros_like(MOMENTA))
    return CoupledCluster(h, second_order.correlating_orbitals(h, _DENSITY_ORBITALS[basis.electrons])).solve(h)[1]


def _kohn_sham_orbitals(basis: Basis, matrices: list[Array]) -> Array:
    """The maximum without interaction, as Wu and Yang find it."""
    screening = basis.potential(long_range_weights(), (1 - 1 / basis.electrons) * basis.fourier(matrices))[0]
    potentials, moments, count = basis.potentials[0], basis.moments(matrices), basis.occupied
    found = []

    def lieb(coefficients: Array) -> Trial:
        energies, orbitals = np.linalg.eigh(basis.core[0] + screening + np.tensordot(coefficients, potentials, 1))
        found.append(occupied := orbitals[:, :count])
        couplings = occupied.T @ potentials @ orbitals[:, count:]
        hessian = -4 * np.einsum("sia,tia->st", couplings, couplings / (energies[count:] - energies[:count, None]))
        gradient = basis.moments([2 * occupied @ occupied.T]) - moments
        return Trial(float(2 * energies[:count].sum() - coefficients @ moments), gradient, hessian)

    maximise(lieb, -np.eye(len(moments)), basis.step_bounds, tolerance=1e-13 * basis.charge**2)
    return found[-1]


@functools.cache
def accurate_density(species: Species) -> AccurateDensity:
    basis = _basis(species)
    matrices, shell = _correlated_density(basis), basis.shells[0]
    orbitals = _kohn_sham_orbitals(basis, matrices)
    orbitals *= np.sign(shell.values(np.zeros(1)) @ orbitals)
    mismatch = basis.distance(matrices, [2 * orbitals @ orbitals.T])
    return AccurateDensity(species, shell.exponents, shell.coefficients @ orbitals, mismatch)


def solve_point(curve: Curve, interaction: Interaction, mu: float) -> Point:
    """The long-range correlation energy. It does not depend on which other points were computed.

    The Kohn-Sham determinant Φ has the density n, so E[v] − ⟨Φ|H[v]|Φ⟩ is the Lieb functional less the Kohn-Sham
    kinetic, Hartree and exchange energies. It is also the coupled-cluster energy about Φ, so nothing large cancels.
    """
    basis = _basis(curve.density.species)
    orbitals = np.linalg.solve(basis.shells[0].coefficients, curve.density.coefficients).astype(float)
    bare = Hamiltonian.about(basis, orbitals, short_range_weights(interaction, mu))
    start = bare.shifted(newton_step(*bare.response()))  # the potential of exchange alone
    virtuals = second_order.correlating_orbitals(start, _CONNECTION_ORBITALS[basis.electrons])
    state, target, found = CoupledCluster(start, virtuals), [2 * orbitals @ orbitals.T], []

    def lieb(coefficients: Array) -> Trial:
        energy, matrices = state.solve(start.shifted(coefficients))
        found.append(matrices)
        return Trial(energy, basis.moments(matrices) - basis.moments(target))

    energy, residual = maximise(lieb, start.response()[1], basis.step_bounds, _TOLERANCE)
    correction = second_order.basis_correction(start, virtuals, state.doubles())
    point = Point(mu, energy + residual, state.triples(), correction, residual, basis.distance(found[-1], target))
    if not curve.radii or mu == math.inf:
        return point
    r = np.array(curve.radii)
    integrand = correlation_integrand(basis.shells, state.spans, state.correlation_hole(), interaction, mu, r)
    return point._replace(integrand=tuple(float(f"{value:.5g}") for value in integrand))
