import numpy as np
import pytest
import scipy.linalg
from pyscf import ao2mo, scf
from pyscf.gw import urpa

from srfunc import SrfuncError
from srfunc.hosts import pyscf as sr
from srfunc.hosts.pyscf import long_range
from srfunc.hosts.pyscf.many_body import rpa

each_variant = pytest.mark.parametrize("variant", rpa.VARIANTS)


def by_iteration(mf, variant):
    """Ring coupled cluster in spin orbitals, with the spin flips."""
    c, size = np.hstack(mf.mo_coeff), mf.mol.nao
    same = scipy.linalg.block_diag(*np.ones((2, size, size)))
    eri = ao2mo.full(sr.integrals.eri(mf.mol, mf.omega), c) * same * same[:, :, None, None]
    e, o = np.ravel(mf.mo_energy), np.ravel(mf.mo_occ) > 0
    gaps = (e[~o] - e[o, None]).ravel()
    ovov, oovv = eri[np.ix_(o, ~o, o, ~o)], eri[np.ix_(o, o, ~o, ~o)]
    k, swapped, j = (x.reshape(len(gaps), -1) for x in (ovov, ovov.swapaxes(1, 3), oovv.swapaxes(1, 2)))
    a, b = (k - j, k - swapped) if variant == "rpax-so2" else (k, k)
    t = 0 * k
    for _ in range(300):
        t = (t - (b + a @ t + t @ a + t @ b @ t) / (gaps + gaps[:, None])) / 2
    return np.sum((k - swapped if variant == "sosex" else k) * t) / 2


@each_variant
def test_open_shells_against_ring_coupled_cluster(solved, variant):
    mf = solved("H3", "UKS")
    assert sr.RPA(mf, variant).kernel() == pytest.approx(by_iteration(mf, variant), abs=1e-10)


@each_variant
def test_unrestricted_closed_shell(solved, variant):
    expected = sr.RPA(solved("H2O"), variant, frozen=[0, 6]).kernel()
    assert sr.RPA(solved("H2O").to_uks(), variant, frozen=[[0, 6], [0, 6]]).kernel() == pytest.approx(
        expected, abs=1e-10
    )


@pytest.mark.parametrize("variant", ["sosex", "rpax-so2"])
def test_second_order_is_mp2(solved, variant, monkeypatch):
    mf, transform = solved("H3", "UKS"), long_range.transform
    expected = sr.MP2(mf).run().e_corr
    monkeypatch.setattr(long_range, "transform", lambda *args: 1e-4 * transform(*args))
    assert 1e8 * sr.RPA(mf, variant).kernel() == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize(("mol", "kind"), [("H2O", "RKS"), ("BeH", "UKS")])
def test_the_frequency_integral_equals_the_amplitudes(hybrid, mol, kind, monkeypatch):
    calculation = sr.RPA(hybrid(mol, kind, 1.0).density_fit(), "drpa")
    expected = rpa._by_amplitudes(calculation._scf, calculation._spins(), 2 if kind == "RKS" else 1, "drpa")
    monkeypatch.delattr(rpa, "_by_amplitudes")
    assert calculation.kernel() == pytest.approx(expected, abs=1e-10)


def test_infinite_mu_is_the_direct_rpa_of_pyscf(hybrid):
    mf = hybrid("BeH", "UKS", np.inf).density_fit("weigend")
    plain = urpa.URPA(scf.UHF(mf.mol).density_fit("weigend").run(conv_tol=1e-11))
    assert sr.RPA(mf, "drpa").kernel() == pytest.approx(plain.kernel(nw=80), abs=1e-8)


def test_an_unstable_reference_is_reported(hybrid, molecule):
    stretched = hybrid(molecule("H2", atom="H 0 0 0; H 0 0 3"), mu=2).run()
    calculation = sr.RPA(stretched.to_uks(), "drpa").run()
    with pytest.raises(SrfuncError, match="unstable"):
        calculation.run(variant="rpax-so2")
    assert calculation.e_corr is None
    stretched.mo_occ = stretched.mo_occ[[1, 0, 2, 3]]
    with pytest.raises(SrfuncError, match="unstable"):
        sr.RPA(stretched, "drpa").run()


def test_unknown_variant(solved):
    with pytest.raises(SrfuncError, match="sosex"):
        sr.RPA(solved("H2"), "sossex")
