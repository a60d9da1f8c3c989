"""The parts of the maximisation, each against something independent."""

import numpy as np
import pytest

import srfunc
from srfunc.atoms.elements import parse_species
from srfunc.reference.solver import basis, gaussians, newton
from srfunc.reference.solver.hamiltonian import Hamiltonian
from srfunc.reference.solver.spherical.tensor import Tensor, contract, spin_orbitals, stored

SPACE = (((0, 0), 2), ((0, 1), 1), ((0, 2), 1), ((1, 0), 1), ((1, 1), 2))


def dense(tensor):
    indices, values = tensor.elements()
    array = np.zeros([len(spin_orbitals(space)) for space in tensor.layout.spaces])
    array[tuple(indices)] = values
    return array


@pytest.mark.parametrize("indices", ["abcd,cedf->fabe", "abcd,eb->aecd", "abcd,ca->db", "abcd,dbec->ae", "ab,cd->cabd"])
def test_spherical_tensors_multiply_as_their_elements_do(indices):
    layouts = [stored(*[SPACE] * len(axes)) for axes in indices.partition("->")[0].split(",")]
    first, second = (Tensor(one, np.random.default_rng(i).normal(size=one.size)) for i, one in enumerate(layouts))
    expected = np.einsum(indices, dense(first), dense(second), optimize=True)
    product = contract(indices, first, second)
    np.testing.assert_allclose(dense(product), expected, atol=1e-12)
    assert product.data @ product.data == pytest.approx(np.sum(expected**2))


@pytest.mark.parametrize(("name", "spin"), [("Be", 0), ("N", 3), pytest.param("Ne", 0, marks=pytest.mark.slow)])
def test_the_spherical_equations_give_the_ccsd_t_of_pyscf(monkeypatch, name, spin):
    pyscf = pytest.importorskip("pyscf")
    from pyscf.cc import uccsd_lambda

    from srfunc.reference.solver.coupled_cluster import CoupledCluster
    from srfunc.reference.solver.triples import triples

    species = parse_species(name)
    exponents = np.array([0.15, 1.0, 6.0]) * (species.nuclear_charge / 4) ** 1.5
    monkeypatch.setattr(basis, "_even_tempered", lambda *_: exponents)
    shells = [[l, (exponent, 1)] for l in range(3) for exponent in exponents]
    atom = pyscf.M(atom=name, basis={name: shells}, spin=spin, verbose=0).set(omega=3.0)
    hartree_fock = atom.UHF().run(conv_tol=1e-12, init_guess_breaksym=False)
    peer = hartree_fock.CCSD().run(conv_tol=1e-10)
    peer.l1, peer.l2 = uccsd_lambda.kernel(peer, verbose=0)[1:]

    ours, orbitals = basis.Basis(species), {}
    for (s, l), count in ours.occupied.items():
        rows = slice(0, 3) if l == 0 else slice(3, 12, 3)  # s, or p along x
        occupied = np.linalg.svd(hartree_fock.make_rdm1()[s][rows, rows])[0][:, :count]
        span = np.linalg.solve(ours.shells[l].coefficients, pyscf.gto.gto_norm(l, exponents)[:, None] * occupied)
        orbitals[s, l] = np.linalg.qr(span)[0]
    short_range = gaussians.short_range_weights(srfunc.get_interaction("erf"), 3.0)
    # PySCF's Hamiltonian has the bare nucleus, so take the screening out.
    screening = ours.field(basis.density_matrices(orbitals), 0 * short_range, short_range)
    h = Hamiltonian.about(ours, orbitals, short_range)
    h = Hamiltonian(ours, h.weights, orbitals, {kind: fock - screening[kind] for kind, fock in h.fock.items()})
    state = CoupledCluster(h, {kind: span for kind, span in h.virtual().items() if kind[1] < 3})
    energy, matrices = state.solve(h)

    assert energy == pytest.approx(peer.e_corr, abs=1e-7)
    assert triples(state) == pytest.approx(peer.ccsd_t(), rel=1e-3)
    for s, density in enumerate(peer.make_rdm1(ao_repr=True)):
        kinetic = sum(np.sum(ours.shells[l].kinetic * matrices[s, l]) for l in range(3))
        assert kinetic == pytest.approx(np.sum(atom.intor("int1e_kin") * density), abs=1e-5)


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
