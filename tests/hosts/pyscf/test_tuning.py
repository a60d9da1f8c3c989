import json

import pytest
from pyscf import dft, gto

from command_line import run
from srfunc import SrfuncError
from srfunc.hosts import pyscf as sr


def condition(mol, mu, coarse, ion_spin=1, dress=lambda mf: mf):
    """ε_HOMO + IP by PySCF and Libxc alone."""
    ion = mol.copy().set(charge=1, spin=ion_spin).build()
    whole, ionised = (dress(coarse(dft.UKS(m, xc="LC_BLYP"))).run(omega=mu) for m in (mol, ion))
    return whole.mo_energy[whole.mo_occ > 0].max() + ionised.e_tot - whole.e_tot


@pytest.mark.slow
def test_water(tabulated):
    ((mol, _, _, expected),) = tabulated("tuned-lc-wpbe")
    assert sr.tune(sr.RKS(mol, "lc-wpbe")).mu == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "ion_spin", "dress"),
    [
        ("LiH", 1, lambda mf: mf),
        pytest.param("BeH", 0, lambda mf: mf, marks=pytest.mark.slow),
        pytest.param("H2O", 1, lambda mf: mf.density_fit("weigend"), marks=pytest.mark.slow),
    ],
)
def test_the_tuned_mu_meets_the_condition(molecule, coarse, name, ion_spin, dress):
    mf, steps = dress(coarse(sr.RKS(molecule(name), "lc-blyp"))), []
    tuned = sr.tune(mf, report=steps.append)
    assert abs(condition(mf.mol, tuned.mu, coarse, ion_spin, dress)) < 5e-6
    assert (tuple(steps), tuned.functional.mu) == (tuned.steps, tuned.mu)
    assert (mf.omega, mf.mo_coeff, mf.mol.charge) == (0.33, None, 0)


def test_a_full_range_functional_has_nothing_to_tune():
    with pytest.raises(SrfuncError, match="no μ to tune"):
        sr.tune(sr.RKS(gto.M(atom="He", verbose=0), "pbe"))


def test_the_command_reads_an_xyz_file(tmp_path, molecule):
    (tmp_path / "lih.xyz").write_text("2\n\nLi 0 0 0\nH 0 0.3 1.6\n")
    result = run("tune", tmp_path / "lih.xyz", "-f", "lc-blyp", "--basis", "sto-3g", "--format", "json")
    assert abs(condition(molecule("LiH"), json.loads(result.out)[0]["mu"], lambda mf: mf)) < 5e-6
    assert result.err.count("HOMO + IP") > 3


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("3\n\nH 0 0 0\nH 0 0 1\n", [], "announces 3 atoms, but has 2"),
        ("1\n\nH 0 0 nan\n", [], "line 3"),
        ("1\n\nHe 0 0 0\n1\n\nHe 0 0 1\n", [], "second geometry"),
        ("1\n\nHe 0 0 0\n", ["--basis", "no-such"], "no-such"),
        ("1\n\nHe 0 0 0\n", ["--spin", "1"], "spin"),
        ("2\n\nH 0 0 0\nH 0 0 0\n", [], "cannot build"),
    ],
)
def test_mistakes(tmp_path, text, arguments, message):
    (tmp_path / "bad.xyz").write_text(text)
    result = run("tune", tmp_path / "bad.xyz", *arguments)
    assert result.status == 2
    assert message in result.err
