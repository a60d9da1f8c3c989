import pickle

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
from pyscf import ao2mo, fci, mcscf, scf, solvent

from srfunc import SrfuncError, SrfuncWarning
from srfunc.hosts import pyscf as sr


def close(energy, tolerance=1e-8):
    return pytest.approx(energy, abs=tolerance)


def energy_of(mc, mo_coeff, ci):
    """The functional of the wave function that is to be minimised, from its density matrices and the hybrid."""
    mf, size = mc._scf, mc.ncore + mc.ncas
    dm1, dm2 = mcscf.addons._make_rdm12_on_mo(
        *fci.direct_spin1.make_rdm12(ci, mc.ncas, mc.nelecas), mc.ncore, mc.ncas, size
    )
    orbitals, spins = mo_coeff[:, :size], np.array(mc.make_rdm1s(mo_coeff, ci))
    long_range = ao2mo.full(sr.integrals.eri(mf.mol, mf.omega, mf.functional.interaction), orbitals)
    short_range = ao2mo.full(mf.mol.intor("int2e"), orbitals) - long_range
    two_electron = np.sum(long_range * dm2) + np.einsum("pqrs,pq,rs", short_range, dm1, dm1)
    xc = mf._numint.nr_uks(mf.mol, mf.grids, mf.xc, spins)[1]
    return mf.energy_nuc() + np.sum(mf.get_hcore() * spins) + two_electron / 2 + xc


@pytest.mark.parametrize(("mol", "kind"), [("LiH", "RKS"), ("H3", "UKS"), ("B", "UKS")])
def test_fci_at_mu_zero_is_kohn_sham(solved, molecule, mol, kind):
    # Without symmetry, rounding decides where boron's 2p orbital points, and the grid's energy depends on that.
    mf = solved(molecule(mol, symmetry="D2h") if mol == "B" else mol, kind, 0)
    assert sr.FCI(mf).run().e_tot == close(mf.e_tot)


def test_fci_finds_the_unrestricted_solution_from_restricted_orbitals(solved):
    assert solved("H3", "ROKS", 0).e_tot > solved("H3", "UKS", 0).e_tot + 1e-4
    assert sr.FCI(solved("H3", "ROKS", 0)).run().e_tot == close(solved("H3", "UKS", 0).e_tot)


@pytest.mark.parametrize("interaction", ["erf", "erfgau"])
@pytest.mark.parametrize("mol", ["LiH", "H3"])
def test_fci_at_large_mu_is_plain_fci(hybrid, molecule, mol, interaction):
    expected = fci.FCI(scf.RHF(molecule(mol)).run()).kernel()[0]
    energy, _ = sr.FCI(hybrid(mol, mu=1e5, name="mu-lda", interaction=interaction)).kernel()
    assert energy == close(expected)


def test_cas_at_infinite_mu_is_plain_cas(solved):
    mf = solved("H2O", mu=np.inf)
    plain = scf.RHF(mf.mol).run(conv_tol=1e-11)
    assert sr.CASCI(mf, 4, 4).run().e_tot == close(plain.CASCI(4, 4).run().e_tot, 1e-7)
    assert sr.FCI(mf, frozen=1).run().e_tot == close(plain.CASCI(6, 8).run().e_tot, 1e-7)
    mf = solved("LiH", mu=np.inf)
    assert sr.CASSCF(mf, 2, 2).run().e_tot == close(scf.RHF(mf.mol).run().CASSCF(2, 2).run(conv_tol=1e-9).e_tot, 1e-7)


def test_casscf_converges_after_it_leaves_a_saddle_point(solved):
    """From these orbitals it first settles on a symmetric solution, and then finds a lower one."""
    mc = sr.CASSCF(solved("H2O", mu=0.4), 4, 4).run()
    assert mc.converged
    assert mc.e_tot == close(energy_of(mc, mc.mo_coeff, mc.ci), 1e-10)


@pytest.mark.parametrize(("mol", "size", "electrons"), [("LiH", 1, 2), ("H3", 1, 1)])
def test_one_determinant_is_the_hybrid_from_any_orbitals(solved, mol, size, electrons):
    mc = sr.CASSCF(solved(mol), size, electrons)
    assert mc.run(solved(mol, mu=np.inf).mo_coeff).e_tot == close(solved(mol).e_tot)


@pytest.mark.parametrize(
    ("mol", "size", "electrons", "interaction"), [("LiH", 2, 2, "erf"), ("LiH", 2, 2, "erfgau"), ("H3", 3, 3, "erf")]
)
def test_casscf_is_stationary_in_orbitals_and_coefficients(solved, mol, size, electrons, interaction):
    mf = solved(mol, name="mu-pbe", interaction=interaction)
    mc = sr.CASSCF(mf, size, electrons).run()
    assert mc.e_tot == close(energy_of(mc, mc.mo_coeff, mc.ci), 1e-10)
    assert sr.FCI(mf).run().e_tot < mc.e_tot < sr.CASCI(mf, size, electrons).run().e_tot < mf.e_tot
    random = np.random.default_rng(3)
    turn, push = random.normal(size=mc.mo_coeff.shape), random.normal(size=mc.ci.shape)

    def along(step):
        ci = mc.ci + step * push
        return energy_of(mc, mc.mo_coeff @ scipy.linalg.expm(step * (turn - turn.T)), ci / np.linalg.norm(ci))

    assert (along(1e-5) - along(-1e-5)) / 2e-5 == close(0, 5e-5)


def test_spin_potential_in_the_orbital_hessian(solved):
    mc = sr.CASSCF(solved("H3"), 3, 3).run(max_stepsize=0.1)
    mo, dms = solved("H3").mo_coeff, mc.fcisolver.make_rdm12(mc.ci, 3, mc.nelecas)

    def spin_part(orbitals):
        arguments = (orbitals, 1, *dms, mc.ao2mo(orbitals))
        both = mc.gen_g_hop(*arguments), mcscf.mc1step.gen_g_hop(mc, *arguments)
        return both[0][0] - both[1][0], both[0][2](x) - both[1][2](x)

    x = np.random.default_rng(4).normal(size=9)
    with mc._model():
        ahead, behind = (spin_part(mo @ mc.update_rotate_matrix(step * x))[0] for step in (1e-4, -1e-4))
        assert x @ spin_part(mo)[1] == pytest.approx(x @ (ahead - behind) / 2e-4, rel=1e-5)


def test_casci_is_the_minimum_over_its_coefficients(solved):
    mf = solved("H2", name="mu-lda")
    mc = sr.CASCI(mf, 2, 2).run()
    best = scipy.optimize.minimize_scalar(
        lambda angle: energy_of(mc, mf.mo_coeff, np.diag([np.cos(angle), np.sin(angle)])), (-0.2, 0), tol=1e-5
    )
    assert mc.e_tot == close(best.fun)


@pytest.mark.parametrize(("mol", "size", "electrons"), [("H2O", 2, 2), ("BeH", 4, 3)])
def test_symmetry_changes_nothing(hybrid, solved, molecule, mol, size, electrons):
    for method in (sr.CASCI, sr.CASSCF):
        expected = method(solved(mol), size, electrons).run().e_tot
        assert method(hybrid(molecule(mol, symmetry=True)), size, electrons).run().e_tot == close(expected, 1e-7)


def test_a_pi_state_needs_a_subgroup(hybrid, molecule):
    def casci(symmetry):
        return sr.CASCI(hybrid(molecule("BeH", atom="O 0 0 0; H 0 0 1", symmetry=symmetry)), 4, 5).run()

    with pytest.raises(SrfuncError, match='symmetry="C2v"'):
        casci(True)
    mc = casci("C2v")
    assert mc.fcisolver.wfnsym == mc._scf.get_wfnsym()
    assert mc.e_tot < mc._scf.e_tot


def test_integrals_that_do_not_fit_in_memory_stay_long_range(hybrid, solved):
    expected = sr.CASSCF(solved("LiH"), 2, 2).run().e_tot
    assert sr.CASSCF(solved("LiH"), 2, 2).run(max_memory=0).e_tot == close(expected)
    assert sr.CASSCF(hybrid("LiH").set(max_memory=0), 2, 2).run().e_tot == close(expected)
    with pytest.raises(SrfuncError, match="max_memory"):
        sr.FCI(hybrid("H2", name="mu-lda", interaction="erfgau").set(max_memory=0)).run()


def test_energy_parts(solved):
    mc = sr.FCI(solved("H3", "UKS")).run()
    parts, orbitals = mc.energy_parts(), mc.mo_coeff
    repulsion = np.sum(
        ao2mo.full(sr.integrals.eri(mc.mol, 0.5), orbitals) * mc.fcisolver.make_rdm12(mc.ci, 6, (2, 1))[1]
    )
    assert sum(value for key, value in parts.items() if key.startswith("long_range")) == close(repulsion / 2)
    assert sum(parts.values()) == close(mc.e_tot, 1e-12)
    assert parts.keys() == solved("H3", "UKS").energy_parts().keys()


def test_the_effective_hamiltonian_has_the_total_energy_as_its_eigenvalue(solved):
    mc = sr.CASSCF(solved("LiH"), 2, 2).run(natorb=True)
    h1, constant = mc.get_h1eff()
    assert fci.direct_spin1.kernel(h1, mc.get_h2eff(), 2, 2, ecore=constant)[0] == close(mc.e_tot)


def test_spin_penalty_and_excited_state(solved):
    mf = solved("H3")
    free, pure = sr.CASCI(mf, 3, 3).run(), sr.CASCI(mf, 3, 3).fix_spin_(shift=5).run()
    impurity = [mc.fcisolver.spin_square(mc.ci, 3, mc.nelecas)[0] - 0.75 for mc in (free, pure)]
    assert 0 <= impurity[1] < impurity[0] / 50
    assert free.e_tot < pure.e_tot < mf.e_tot
    excited = sr.CASCI(solved("H2"), 2, 2).fix_spin_(shift=1).state_specific_(1).run()
    assert excited.e_tot == close(energy_of(excited, excited.mo_coeff, np.array([[0, 1], [1, 0]]) / np.sqrt(2)))


def test_scanner_pickle_and_change_of_mu(hybrid, solved, molecule):
    expected = close(sr.CASSCF(solved("H2"), 2, 2).run().e_tot)
    mc = sr.CASSCF(hybrid(molecule("H2", atom="H 0 0 0; H 0 0 1"), mu=1), 2, 2).run()
    mc._scf.omega = 0.5
    with pytest.raises(SrfuncError, match="run"):
        mc.energy_parts()
    assert pickle.loads(pickle.dumps(mc)).as_scanner()(molecule("H2")) == expected
    assert sr.FCI(mc._scf).as_scanner()(molecule("H2")) == close(sr.FCI(solved("H2")).run().e_tot)


def test_no_convergence_is_reported(solved):
    with pytest.warns(SrfuncWarning, match="max_cycle_potential"):
        mc = sr.FCI(solved("H2")).run(max_cycle_potential=1)
    assert not mc.converged
    assert mc.run(max_cycle_potential=20).converged


def several_roots(mc):
    mc.fcisolver.nroots = 2
    return mc


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda mf: sr.CASSCF(mf, 2, 2).state_average_(), "one state"),
        (lambda mf: mcscf.state_average(sr.CASSCF(mf, 2, 2)), "one state"),
        (lambda mf: several_roots(sr.FCI(mf)), "one state"),
        (lambda mf: sr.CASSCF(mf, 2, 2).newton(), "leave out the functional"),
        (lambda mf: mcscf.density_fit(sr.CASSCF(mf, 2, 2)), "exact integrals"),
        (lambda mf: solvent.PCM(sr.CASCI(mf, 2, 2)), "with_solvent"),
        (lambda mf: sr.CASCI(mf.PCM(), 2, 2), "solvent"),
        (lambda mf: sr.CASCI(mf, 9, 2), "does not fit"),
        (lambda mf: sr.CASSCF(mf, 2, 3), "does not fit"),
        (lambda mf: sr.FCI(mf, frozen=2), "frozen"),
    ],
)
def test_refusals(solved, make, message):
    with pytest.raises(SrfuncError, match=message):
        make(solved("H2")).run()
