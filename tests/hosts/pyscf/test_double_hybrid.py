import pickle

import numpy as np
import pytest
from pyscf import dft, scf
from pyscf.mp import ump2

from srfunc import ExactExchange, SrfuncError, get_functional
from srfunc.hosts import pyscf as sr


def close(energy):
    return pytest.approx(energy, abs=1e-8)


@pytest.fixture
def double(molecule, coarse):
    def make(mol, functional="gws-pbe", **settings):
        calculation = sr.DoubleHybrid(molecule(mol) if isinstance(mol, str) else mol, functional, **settings)
        coarse(calculation.scf)
        return calculation

    return make


def test_tabulated_value(tabulated):
    ((mol, mu, _, expected),) = tabulated("rsdh")
    calculation = sr.DoubleHybrid(mol, "gws-pbe", mu=mu, lam=0.58).run()
    assert calculation.e_tot == pytest.approx(expected, abs=1e-7)
    assert sum(calculation.energy_parts().values()) == close(calculation.e_tot)


@pytest.mark.parametrize(("mol", "kind", "frozen"), [("LiH", "RKS", 1), ("H3", "UKS", None), ("H", "UKS", None)])
def test_limits(double, solved, mol, kind, frozen):
    assert double(mol, mu=0.5, lam=0, frozen=frozen).kernel() == close(sr.MP2(solved(mol, kind), frozen).run().e_tot)
    plain = scf.UHF(solved(mol, kind).mol).run(conv_tol=1e-11)
    expected = plain.e_tot if mol == "H" else plain.MP2(frozen=frozen).run().e_tot
    assert double(mol, lam=1, frozen=frozen).kernel() == close(expected)
    assert double(mol, mu=np.inf, frozen=frozen).kernel() == close(expected)


def test_mu_zero_is_the_one_parameter_double_hybrid(double, molecule, coarse):
    mf = coarse(dft.UKS(molecule("H3"), xc="0.5*HF + 0.5*PBE, 0.75*PBE")).run()
    assert double("H3", mu=0, lam=0.5).kernel() == pytest.approx(mf.e_tot + ump2.UMP2(mf).kernel()[0] / 4, abs=1e-6)


def test_other_functionals(double):
    declared = get_functional("gws-pbe") + ExactExchange(0, 1)
    assert double("H2", declared).kernel() == close(double("H2").kernel())
    sharp = double("H2", get_functional("mu-lda", mu=1, interaction="erfgau")).run()
    c, e = sharp.scf.mo_coeff, sharp.scf.mo_energy
    eri = 0.42 * sr.integrals.eri(sharp.mol, 1, "erfgau") + 0.58 * sharp.mol.intor("int2e")
    coupling = c[:, 1:].T @ np.einsum("pqrs,p,r->qs", eri, c[:, 0], c[:, 0]) @ c[:, 1:]
    assert sharp.e_corr == close(-np.sum(coupling**2 / (e[1:] + e[1:, None] - 2 * e[0])))
    assert sum(sharp.energy_parts().values()) == close(sharp.e_tot)


@pytest.mark.parametrize("change", [{"mu": 0.7}, {"lam": 0.3}, {"functional": "mu-lda"}])
def test_a_change_leaves_no_stale_result(double, change):
    first = double("H2").run()
    second = first.copy().set(**change)
    assert (second.e_tot, second.converged, first.converged) == (None, False, True)
    with pytest.raises(SrfuncError, match="run"):
        second.energy_parts()
    assert second.kernel() == close(double("H2", **change).kernel())


def test_scanner_pickle_fitting_and_newton(double, molecule):
    exact = double("H2").run()
    assert pickle.loads(pickle.dumps(exact)).e_tot == exact.e_tot
    scanner = double(molecule("H2", atom="H 0 0 0; H 0 0 1")).run().as_scanner()
    assert pickle.loads(pickle.dumps(scanner))("H 0 0 0; H 0 0 1.2") == close(exact.e_tot)
    assert 1e-9 < abs(exact.density_fit().run().e_corr - exact.e_corr) < 1e-4
    other = double("H2", unrestricted=True)
    assert other.run(scf=other.scf.newton()).e_tot == close(exact.e_tot)


def test_refusals(double, solved):
    for settings, message in [
        ({"lam": 1.2}, "0 to 1"),
        ({"lam": np.nan}, "lam"),
        ({"mu": -1}, "mu"),
        ({"frozen": 3}, "frozen"),
        ({"functional": get_functional("mu-lda", part="x")}, "both"),
        ({"functional": get_functional("mu-lda") + ExactExchange(0.25, 0)}, "short-range functional"),
    ]:
        with pytest.raises(SrfuncError, match=message):
            double("H2", **settings).run()
    with pytest.raises(SrfuncError, match="Mole"):
        sr.DoubleHybrid(solved("H2"), "gws-pbe")
    with pytest.raises(SrfuncError, match="as_scanner"):
        double("H2").Gradients()
