"""What coupled cluster and RPA have in common."""

import pickle

import numpy as np
import pytest
from pyscf import scf

from srfunc import ExactExchange, SrfuncError, SrfuncWarning, get_functional
from srfunc.hosts import pyscf as sr

each_method = pytest.mark.parametrize("method", [sr.CCSD, sr.RPA])


@pytest.mark.parametrize("row", [pytest.param(0, marks=pytest.mark.slow), 1])
def test_tabulated_values(tabulated, row):
    mol, mu, _, _ = tabulated("rsh")[row]
    mf = sr.RKS(mol, "gws-pbe", mu=mu).run()
    cc = mf.CCSD().run()
    found = {"rsh": mf.e_tot, "ccsd": cc.e_corr, "triples": cc.ccsd_t()}
    found |= {variant: sr.RPA(mf, variant).run().e_corr for variant in ("drpa", "sosex", "rpax-so2")}
    assert found == pytest.approx({name: tabulated(name)[row][-1] for name in found}, abs=1e-7)
    assert found["triples"] == pytest.approx(tabulated("triples")[row][-1], abs=1e-9)


@each_method
@pytest.mark.parametrize("fitted", [False, True])
def test_it_follows_a_change_of_mu_or_geometry(hybrid, molecule, method, fitted):
    def make(mol, mu):
        return hybrid(mol, mu=mu).density_fit() if fitted else hybrid(mol, mu=mu)

    mf = make(molecule("H2", atom="H 0 0 0; H 0 0 0.8"), 0)
    calculation = method(mf).run()
    assert abs(calculation.e_corr) < mf.conv_tol  # the singles finish what the mean field left
    mf.omega = 0.5
    with pytest.raises(SrfuncError, match="run"):
        calculation.energy_parts()
    assert calculation.run().e_tot == pytest.approx(method(make(mf.mol, 0.5)).run().e_tot, abs=1e-8)
    assert sum(calculation.energy_parts().values()) == pytest.approx(calculation.e_tot, abs=1e-9)
    assert mf.mol.omega == 0
    scanner = pickle.loads(pickle.dumps(calculation.as_scanner()))
    assert scanner(molecule("H2")) == pytest.approx(method(make("H2", 0.5)).run().e_tot, abs=1e-8)


@each_method
def test_nothing_to_correlate(hybrid, solved, molecule, method):
    assert method(solved("H", "UKS")).run().e_corr == pytest.approx(0, abs=1e-12)
    assert method(solved("Li", "UKS"), frozen=1).run().e_corr == pytest.approx(0, abs=1e-12)
    assert method(hybrid(molecule("He", basis="sto-3g"))).run().e_corr == 0


@each_method
def test_symmetry_and_direct_integrals_change_nothing(hybrid, solved, molecule, method):
    expected = pytest.approx(method(solved("H2O"), frozen=1).run().e_corr, abs=1e-8)
    assert method(hybrid(molecule("H2O", symmetry=True))).set_frozen().run().e_corr == expected
    assert method(hybrid("H2O").set(max_memory=0), frozen=np.array([0])).run().e_corr == expected


@each_method
def test_unsuitable_requests(hybrid, solved, method):
    for mf, message in [(hybrid("Li"), "Use UKS"), (hybrid("H2", "GKS"), "GKS"), (scf.RHF(solved("H2").mol), "RKS")]:
        with pytest.raises(SrfuncError, match=message):
            method(mf)
    for frozen in (1, 2, -1, 0.5, [9], "core", [[0], [0]]):
        with pytest.raises(SrfuncError, match="frozen"):
            method(solved("H2"), frozen=frozen).run()
    with pytest.raises(SrfuncError, match="whole occupation"):
        method(hybrid("H2").smearing(sigma=0.1)).run()
    with pytest.warns(SrfuncWarning, match="not converged"):
        method(hybrid("LiH").run(max_cycle=1, init_guess="1e")).run()


@pytest.mark.parametrize("method", [sr.MP2, sr.CCSD, sr.RPA, sr.FCI])
def test_a_later_change_to_a_screened_hybrid_is_refused(hybrid, method):
    calculation = method(hybrid("H2"))
    calculation._scf.functional = get_functional("gws-pbe", mu=0.5) + ExactExchange(0.25, 0)
    with pytest.raises(SrfuncError, match="all of the long range"):
        calculation.run()
