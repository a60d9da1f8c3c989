import numpy as np
import pytest
from pyscf import df, fci, scf

from srfunc import SrfuncError, SrfuncWarning
from srfunc.hosts import pyscf as sr


@pytest.mark.parametrize("fitted", [False, True])
@pytest.mark.parametrize(("mol", "kind", "frozen"), [("H2O", "RKS", [0]), ("BeH", "UKS", None), ("BeH", "UKS", 1)])
def test_infinite_mu_is_plain_ccsd_t(hybrid, mol, kind, frozen, fitted):
    mf = hybrid(mol, kind, np.inf)
    both = [m.density_fit("weigend") if fitted else m for m in (mf, scf.HF(mf.mol).set(conv_tol=1e-11))]
    ours, plain = (m.run().CCSD(frozen=frozen).run(conv_tol=1e-10) for m in both)
    assert (ours.e_tot, ours.ccsd_t()) == pytest.approx((plain.e_tot, plain.ccsd_t()), abs=1e-8)


@pytest.mark.parametrize("kind", ["RKS", "UKS"])
@pytest.mark.parametrize("interaction", ["erf", "erfgau"])
def test_two_electrons_give_fci_in_the_potential_of_the_hybrid(solved, kind, interaction):
    unsolved = sr.FCI(solved("H2", name="mu-lda", interaction=interaction))
    h1, constant = unsolved.get_h1eff()
    expected, ci = fci.direct_spin1.kernel(h1, unsolved.get_h2eff(), 4, 2, ecore=constant)
    cc = sr.CCSD(solved("H2", kind, name="mu-lda", interaction=interaction)).run(max_memory=0)
    assert (cc.e_tot, cc.ccsd_t()) == pytest.approx((expected, 0), abs=1e-8)
    if kind == "RKS":
        assert cc.make_rdm1() == pytest.approx(fci.direct_spin1.make_rdm1(ci, 4, 2), abs=1e-5)


@pytest.mark.parametrize(("mol", "kind"), [("LiH", "RKS"), ("H3", "UKS")])
def test_fitted_and_direct_integrals_are_long_range(hybrid, solved, mol, kind):
    exact = sr.CCSD(solved(mol, kind)).run()
    assert sr.CCSD(solved(mol, kind)).run(direct=True).e_corr == pytest.approx(exact.e_corr, abs=1e-9)
    fitted = hybrid(mol, kind).density_fit().CCSD().run()
    assert (fitted.e_corr, fitted.ccsd_t()) == pytest.approx((exact.e_corr, exact.ccsd_t()), rel=2e-3)


def test_triples_of_electrons_with_one_spin(hybrid, molecule):
    mol = molecule("H3", spin=3)
    plain = scf.UHF(mol).run(conv_tol=1e-11).CCSD().run(conv_tol=1e-10)
    exact = fci.FCI(scf.ROHF(mol).run()).kernel()[0]
    cc = sr.CCSD(hybrid(mol, "UKS", np.inf)).run()
    assert cc.e_tot == pytest.approx(plain.e_tot, abs=1e-8)
    assert abs(cc.e_tot + cc.ccsd_t() - exact) < abs(cc.e_tot - exact) / 2


def test_amplitudes_of_another_mu_are_never_used(hybrid):
    cc = sr.CCSD(hybrid("LiH")).run()
    cc._scf.omega = 1
    for use in (cc.ccsd_t, cc.make_rdm1, cc.solve_lambda, sr.CCSD(hybrid("H2")).ccsd_t):
        with pytest.raises(SrfuncError, match="run"):
            use()


def test_refusals_and_no_convergence(solved):
    with pytest.warns(SrfuncWarning, match="max_cycle"):
        cc = sr.CCSD(solved("H2")).run(max_cycle=1)
    for name in ("ipccsd", "eeccsd", "EOMEA"):
        with pytest.raises(SrfuncError, match="TDDFT"):
            getattr(cc, name)()
    with pytest.raises(SrfuncError, match="TDDFT"):
        sr.CCSD(solved("H2", "UKS")).EOMEESpinKeep()
    with pytest.raises(SrfuncError, match="same fit"):
        sr.CCSD(solved("H2").density_fit()).with_df = df.DF(cc.mol, "weigend")
    with pytest.raises(SrfuncError, match="direct"):
        sr.CCSD(solved("H2", name="mu-lda", interaction="erfgau")).run(direct=True)
