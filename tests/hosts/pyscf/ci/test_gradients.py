import pickle

import numpy as np
import pytest
import scipy.optimize
from pyscf import scf

from srfunc import SrfuncError, SrfuncWarning
from srfunc.hosts import pyscf as sr


def casscf(*space):
    return lambda mf: sr.CASSCF(mf, *space)


def excited(mf):
    return sr.FCI(mf).fix_spin_(shift=1).state_specific_(1)


@pytest.mark.parametrize(
    ("mol", "method", "settings"),
    [
        ("LiH", casscf(2, 2), {}),
        pytest.param(
            "LiH", lambda mf: sr.CASSCF(mf.density_fit("weigend"), 2, 2), {"name": "mu-lda"}, marks=pytest.mark.slow
        ),
        ("H3", sr.FCI, {"kind": "UKS"}),
        pytest.param("H3", casscf(3, 3), {}, marks=pytest.mark.slow),
        ("H2", sr.FCI, {"mu": 0}),
        ("H2", excited, {"mu": 1}),
        pytest.param("H2", lambda mf: sr.CASSCF(mf.set(max_memory=0), 2, 2), {}, marks=pytest.mark.slow),
        pytest.param("H2", lambda mf: sr.FCI(mf.x2c()), {}, marks=pytest.mark.slow),
        pytest.param("BeH", casscf(3, 3), {"mu": 1}, marks=pytest.mark.slow),
        pytest.param("H2O", casscf(2, 2), {}, marks=pytest.mark.slow),
    ],
)
def test_differences(hybrid, molecule, mol, method, settings):
    mol = molecule(mol)
    step = 3e-4 * np.random.default_rng(1).normal(size=(mol.natm, 3))
    ahead, behind = (
        method(hybrid(mol.set_geom_(mol.atom_coords() + x, unit="bohr", inplace=False), **settings)).run().e_tot
        for x in (step, -step)
    )
    gradient = method(hybrid(mol, **settings)).run().Gradients().kernel()
    assert abs(np.sum(gradient * step) - (ahead - behind) / 2) < 1e-6 * np.linalg.norm(step)
    assert gradient.sum(axis=0) == pytest.approx(0, abs=1e-9)


def test_infinite_mu_is_plain_casscf(solved):
    mf = solved("H2", mu=np.inf)
    plain = scf.RHF(mf.mol).run().CASSCF(2, 2).run(conv_tol=1e-11).Gradients().kernel()
    assert sr.CASSCF(mf, 2, 2).Gradients().kernel() == pytest.approx(plain, abs=1e-6)


def test_symmetry_chosen_atoms_and_a_fixed_grid(hybrid, solved, molecule):
    expected = sr.CASSCF(solved("H2"), 2, 2).nuc_grad_method().kernel()
    gradients = sr.CASSCF(hybrid(molecule("H2", symmetry=True)), 2, 2).Gradients()
    assert gradients.kernel() == pytest.approx(expected, abs=1e-6)
    gradients = sr.CASSCF(solved("H2"), 2, 2).Gradients()
    assert gradients.kernel(atmlst=[1]) == pytest.approx(expected[1:], abs=1e-9)
    assert 1e-9 < abs(gradients.set(grid_response=False).kernel() - expected[1:]).max() < 1e-3


@pytest.mark.parametrize("method", [sr.FCI, pytest.param(casscf(2, 2), marks=pytest.mark.slow)])
def test_a_scanner_finds_the_minimum_after_a_change_of_mu(hybrid, solved, method):
    gradients = method(hybrid("H2", mu=1)).run().Gradients()
    gradients.base._scf.omega = 0.5
    assert gradients.kernel() == pytest.approx(method(solved("H2")).Gradients().kernel(), abs=1e-6)
    scanner = pickle.loads(pickle.dumps(gradients)).as_scanner()
    length = scipy.optimize.brentq(lambda r: scanner(f"H 0 0 0; H 0 0 {r}")[1][1, 2], 0.7, 0.8, xtol=1e-4)
    before, at, after = (scanner(f"H 0 0 0; H 0 0 {length + x}")[0] for x in (-1e-3, 0, 1e-3))
    assert at < min(before, after)


def test_refusals_and_no_convergence(hybrid, solved, molecule):
    mf = solved("LiH")
    sharp = solved("H2", name="mu-lda", interaction="erfgau")
    fixed = sr.CASCI(mf, 2, 2), sr.FCI(mf, frozen=1), sr.CASSCF(mf, 2, 2, frozen=[0])
    for mc in (*fixed, sr.FCI(sharp), sr.FCI(solved("H2").COSX())):
        with pytest.raises(SrfuncError, match="as_scanner"):
            mc.Gradients()
    with pytest.raises(SrfuncError, match="another geometry"):
        sr.FCI(hybrid("H2")).run().Gradients().reset(molecule("H2", atom="H 0 0 0; H 0 0 1")).kernel()
    with pytest.warns(SrfuncWarning, match="max_cycle_potential"), pytest.warns(SrfuncWarning, match="not accurate"):
        sr.FCI(solved("H2")).run(max_cycle_potential=1).Gradients().kernel()
