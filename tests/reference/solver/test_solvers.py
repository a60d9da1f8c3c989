"""The parts of the maximisation, each against something independent."""

import numpy as np
import pytest

import srfunc
from srfunc.reference.solver import basis, gaussians, newton
from srfunc.reference.solver.hamiltonian import Hamiltonian


def test_the_radial_integrals_give_the_ccsd_t_of_pyscfs_own(monkeypatch):
    pyscf = pytest.importorskip("pyscf")
    from srfunc.reference.solver.coupled_cluster import CoupledCluster

    exponents = np.array([0.15, 1.0, 6.0])
    monkeypatch.setattr(basis, "_even_tempered", lambda *_: exponents)
    shells = [[l, (exponent, 1)] for l in range(3) for exponent in exponents]
    atom = pyscf.M(atom="Be", basis={"Be": shells}, verbose=0).set(omega=1.5)
    hartree_fock = atom.RHF().run(conv_tol=1e-12)
    peer = hartree_fock.CCSD().run(conv_tol=1e-10)

    ours = basis.Basis(4, 4)
    primitives = pyscf.gto.gto_norm(0, exponents)[:, None] * hartree_fock.mo_coeff[:3, :2]
    orbitals = np.linalg.solve(ours.shells[0].coefficients, primitives)
    short_range = gaussians.short_range_weights(srfunc.get_interaction("erf"), 1.5)
    # PySCF's Hamiltonian has the bare nucleus, so take the screening out.
    screening = ours.potential(0.75 * short_range, ours.fourier([2 * orbitals @ orbitals.T]))
    h = Hamiltonian.about(ours, orbitals, short_range)
    h = Hamiltonian(ours, h.weights, orbitals, [fock - v for fock, v in zip(h.fock, screening, strict=True)])
    state = CoupledCluster(h, [h.virtual(l)[1] for l in range(3)])
    energy, matrices = state.solve(h)

    assert energy == pytest.approx(peer.e_corr, abs=1e-7)
    assert state.triples() == pytest.approx(peer.ccsd_t(), rel=1e-3)
    kinetic = sum(np.sum(shell.kinetic * matrix) for shell, matrix in zip(ours.shells, matrices, strict=False))
    assert kinetic == pytest.approx(np.sum(atom.intor("int1e_kin") * peer.make_rdm1(ao_repr=True)), abs=1e-5)


def test_the_line_search_rescues_newton_steps_that_overshoot():
    def hill(x):
        return newton.Trial(
            -np.sum(np.hypot(1, x - 3)), -(x - 3) / np.hypot(1, x - 3), -np.diag(np.hypot(1, x - 3) ** -3)
        )

    value, gain = newton.maximise(hill, -np.eye(2), np.eye(2) / 100, 1e-12)
    assert value == pytest.approx(-2, abs=1e-11)
    assert gain < 1e-12


def test_a_function_without_a_maximum_is_an_error():
    with pytest.raises(srfunc.SrfuncError, match="did not converge"):
        newton.maximise(lambda x: newton.Trial(x.sum(), np.ones(1)), -np.eye(1), np.eye(1), 1e-9)
