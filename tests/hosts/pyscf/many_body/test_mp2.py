import pickle

import numpy as np
import pytest
from pyscf import scf

from srfunc import SrfuncError, SrfuncWarning
from srfunc.hosts import pyscf as sr


@pytest.mark.parametrize("frozen", [None, 1, [0, 5]])
@pytest.mark.parametrize(("mol", "kind"), [("H2O", "RKS"), ("BeH", "UKS")])
def test_infinite_mu_is_plain_mp2(solved, mol, kind, frozen):
    mf = solved(mol, kind, np.inf)
    plain = scf.HF(mf.mol).run(conv_tol=1e-11).MP2(frozen=frozen).run()
    assert sr.MP2(mf, frozen).run().e_tot == pytest.approx(plain.e_tot, abs=1e-7)


def test_nothing_is_left_at_mu_zero_or_for_one_electron(solved):
    assert sr.MP2(solved("H2", mu=0)).run().e_corr == 0
    assert sr.MP2(solved("H", "UKS")).run().e_corr == pytest.approx(0, abs=1e-14)


@pytest.mark.parametrize("memory", [4000, 0])
@pytest.mark.parametrize("kind", ["RKS", "UKS", "ROKS"])
@pytest.mark.parametrize("interaction", ["erf", "erfgau"])
def test_two_electrons_against_the_sum_over_states(hybrid, interaction, kind, memory):
    mf = hybrid("He", mu=1.0, name="mu-lda", interaction=interaction).run()
    occupied, virtual = mf.mo_coeff[:, 0], mf.mo_coeff[:, 1:]
    eri = sr.integrals.eri(mf.mol, 1.0, interaction)
    coupling = virtual.T @ np.einsum("pqrs,p,r->qs", eri, occupied, occupied) @ virtual
    gaps = mf.mo_energy[1:] - mf.mo_energy[0]
    mp = sr.MP2(hybrid("He", kind, 1.0, "mu-lda", interaction=interaction).set(max_memory=memory)).run()
    assert mp.e_corr == pytest.approx(-np.sum(coupling**2 / (gaps + gaps[:, None])), abs=1e-9)
    assert sum(mp.energy_parts().values()) == pytest.approx(mp.e_tot, abs=1e-9)


def test_it_follows_a_change_of_mu_or_geometry(hybrid, solved, molecule):
    mf = hybrid(molecule("H2", atom="H 0 0 0; H 0 0 0.8"), mu=0.2)
    mp = sr.MP2(mf).run()
    mf.omega = 0.5
    with pytest.raises(SrfuncError, match="run"):
        mp.energy_parts()
    assert mp.run().e_tot == pytest.approx(sr.MP2(hybrid(mf.mol)).run().e_tot, abs=1e-8)
    scanner = pickle.loads(pickle.dumps(mp.as_scanner()))
    assert scanner(molecule("H2")) == pytest.approx(sr.MP2(solved("H2")).run().e_tot, abs=1e-8)


def test_unsuitable_mean_fields(hybrid):
    with pytest.raises(SrfuncError, match="Use UKS"):
        sr.MP2(hybrid("Li"))
    with pytest.raises(SrfuncError, match="GKS"):
        sr.MP2(hybrid("H2", "GKS"))
    with pytest.raises(SrfuncError, match="whole occupation"):
        sr.MP2(hybrid("H2").smearing(sigma=0.1)).run()
    with pytest.warns(SrfuncWarning, match="not converged"):
        sr.MP2(hybrid("LiH").run(max_cycle=1, init_guess="1e")).run()
