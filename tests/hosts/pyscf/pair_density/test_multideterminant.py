import pickle

import numpy as np
import pytest
from pyscf import dft, fci, scf

from srfunc import SrfuncError, get_functional
from srfunc.hosts import pyscf as sr


@pytest.mark.parametrize(("mol", "kind"), [("LiH", "RKS"), ("H3", "UKS")])
def test_mu_zero_is_exact_exchange_with_pbe_correlation(solved, coarse, mol, kind):
    mf = solved(mol, kind, 0)
    expected = coarse(getattr(dft, kind)(mf.mol, xc="HF,PBE")).energy_tot(mf.make_rdm1())
    assert sr.FCI(mf).run().multideterminant_energy("ecmd-pbe-ueg").e_tot == pytest.approx(expected, abs=1e-6)


def test_infinite_mu_is_plain_fci(solved):
    result = sr.FCI(solved("H3", mu=np.inf)).run().multideterminant_energy()
    expected = fci.FCI(scf.RHF(solved("H3").mol).run()).kernel()[0]
    assert result.energy_parts() == pytest.approx({"expectation": expected, "short_range_correlation": 0}, abs=1e-8)


def test_a_core_and_an_active_pair_against_their_wave_function(solved):
    mf = solved("LiH")
    mc = sr.CASSCF(mf, 2, 2).run()
    vector, orbitals = np.pad(mc.ci, (0, 1)), mc.mo_coeff[:, :3]  # the strings 01, 02 and 12
    h1, eri = orbitals.T @ mf.get_hcore() @ orbitals, mf.mol.ao2mo(orbitals)
    rdm1, rdm2 = fci.direct_spin1.make_rdm12s(vector, 3, (2, 2))
    ao = dft.numint.eval_ao(mf.mol, mf.grids.coords, deriv=1)
    n, *gradient = dft.numint.eval_rho(mf.mol, ao, orbitals @ sum(rdm1) @ orbitals.T, xctype="GGA")
    on_top = np.einsum("pqrs,gp,gq,gr,gs->g", rdm2[1], *[ao[0] @ orbitals] * 4)
    zk = get_functional("ecmd-pbe-ot", mu=0.5).evaluate(n, np.square(gradient).sum(axis=0), ontop=on_top)["zk"]
    result = pickle.loads(pickle.dumps(mc.multideterminant_energy()))
    assert result.correlation == pytest.approx(mf.grids.weights @ (n * zk), abs=1e-10)
    assert result.expectation == pytest.approx(fci.direct_spin1.energy(h1, eri, vector, 3, (2, 2)) + mf.energy_nuc())


def test_it_mends_a_broken_bond(hybrid, molecule):
    """Two hydrogen atoms have no correlation, and their pair density says so."""
    mc = sr.FCI(hybrid(molecule("H2", atom="H 0 0 0; H 0 0 6"), mu=2)).fix_spin_().run()
    atoms = 2 * scf.UHF(molecule("H", basis="3-21g")).kernel()
    assert mc.multideterminant_energy().correlation == pytest.approx(0, abs=1e-6)
    assert atoms < mc.multideterminant_energy().e_tot < atoms + 1e-3  # the functional distorts the atoms a little
    assert mc.multideterminant_energy("ecmd-pbe-ueg").e_tot < atoms


def test_refusals(hybrid, solved):
    mc = sr.FCI(hybrid("H2")).run()
    for functional, message in [("gws-pbe", "correlation alone"), (get_functional("ecmd-pbe-ot", mu=1), "Leave it")]:
        with pytest.raises(SrfuncError, match=message):
            mc.multideterminant_energy(functional)
    with pytest.raises(SrfuncError, match="erfgau"):
        sr.FCI(solved("H2", name="mu-lda", interaction="erfgau")).run().multideterminant_energy()
    mc._scf.omega = 1
    with pytest.raises(SrfuncError, match="run"):
        mc.multideterminant_energy()
