import io
import pickle
import sys

import numpy as np
import pytest

import srfunc
from srfunc.hosts.gpaw import XCKernel, xc_functional

EV = 27.211386


@pytest.mark.parametrize("spins", [1, 2])
def test_the_kernel_overwrites_two_arrays_and_adds_to_the_third(spins):
    f, random = srfunc.get_functional("mu-pbe", mu=0.5), np.random.default_rng(0)
    n, sigma = random.uniform(0.1, 1, (spins, 2, 3, 4)), random.uniform(0.1, 0.2, (2 * spins - 1, 2, 3, 4))
    n[:, 0, 0, 0] = 0
    energy, by_n, by_sigma = np.full(n.shape[1:], 7.0), np.full(n.shape, 7.0), np.full(sigma.shape, 7.0)
    XCKernel(f).calculate(energy, n, by_n, sigma, by_sigma)
    for point in [(0, 0, 0), (1, 2, 1), (0, 1, 3)]:
        at = (slice(None), *point)
        expected = f.evaluate(*([x[at]] if spins == 2 else x[at] for x in (n, sigma)))
        assert energy[point] == pytest.approx(expected["zk"][0] * n[at].sum())
        assert by_n[at] == pytest.approx(7 + expected["vrho"].ravel())
        assert by_sigma[at] == pytest.approx(expected["vsigma"].ravel())


@pytest.mark.parametrize(
    ("name", "message"), [("mu-pbe", "no default μ"), ("mu-gea-lap:mu=1", "Laplacian"), ("hse06", "exact exchange")]
)
def test_what_gpaw_cannot_run_is_refused(name, message):
    with pytest.raises(srfunc.SrfuncError, match=message):
        xc_functional(name)


def test_without_gpaw_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "gpaw.xc", None)
    with pytest.raises(ImportError, match="pip install gpaw"):
        xc_functional("mu-lda:mu=1")


def hydrogen(xc, triplet=False, **keywords):
    gpaw, ase = pytest.importorskip("gpaw"), pytest.importorskip("ase")
    atoms = ase.Atoms("H2", [(1.5, 1.5, 1.3), (1.5, 1.5, 2.1)], cell=[3, 3, 3.5], pbc=True, magmoms=[triplet] * 2)
    occupations = {"name": "fermi-dirac", "width": 0, "fixmagmom": triplet}
    xc = xc if xc in ("LDA", "PBE") else xc_functional(xc)
    atoms.calc = gpaw.GPAW(mode=gpaw.PW(250), xc=xc, occupations=occupations, txt=None, **keywords)
    return atoms


@pytest.mark.parametrize("triplet", [False, True])
@pytest.mark.parametrize(("own", "name"), [("LDA", "pmgb-lda:mu=0"), ("PBE", "gws-pbe:mu=0")])
def test_at_zero_mu_it_is_gpaws_own_functional(own, name, triplet):
    expected, found = hydrogen(own, triplet), hydrogen(name, triplet)
    # GPAW's constants of PW92 and PBE have other last digits.
    assert found.get_potential_energy() == pytest.approx(expected.get_potential_energy(), abs=1e-5 * EV)
    np.testing.assert_allclose(found.get_forces(), expected.get_forces(), atol=2e-3)
    np.testing.assert_allclose(found.get_stress(), expected.get_stress(), atol=1e-4)


def test_both_calculators_follow_mu_and_not_their_own_lda():
    present, legacy = (hydrogen("mu-lda:mu=0.5", legacy_gpaw=old).get_potential_energy() for old in (False, True))
    assert present == pytest.approx(legacy, abs=1e-3)
    assert present > hydrogen("LDA").get_potential_energy() + 0.2 * EV


def test_a_restart_needs_the_functional_again(tmp_path):
    atoms, gpaw = hydrogen("mu-lda:mu=0.5"), pytest.importorskip("gpaw")
    energy = atoms.get_potential_energy()
    atoms.calc.write(tmp_path / "h2.gpw")
    with pytest.raises((NameError, ValueError), match=r"(?i)srfunc|libxc"):
        gpaw.GPAW(tmp_path / "h2.gpw")
    xc = pickle.loads(pickle.dumps(xc_functional("mu-lda:mu=0.5")))
    restarted = gpaw.GPAW(tmp_path / "h2.gpw", object_hooks={"xc": lambda _: xc}).get_atoms()
    restarted.positions[:, 2] += [-1e-5, 1e-5]
    assert restarted.get_potential_energy() == pytest.approx(energy, abs=1e-3)


def test_the_radial_solver_gives_nists_helium():
    solver = pytest.importorskip("gpaw.atom.aeatom")
    atom = solver.AllElectronAtom("He", xc=xc_functional("mu-lda:mu=0"), log=io.StringIO())
    atom.run()
    atom.refine()
    assert atom.ekin + atom.eH + atom.eZ + atom.exc == pytest.approx(-2.834836, abs=2e-4)  # its default grid's error


def test_options_reach_gpaw_and_non_collinear_spins_are_refused():
    pytest.importorskip("gpaw")
    xc = xc_functional("mu-pbe:mu=1", setups="LDA", stencil=3)
    assert (xc.get_setup_name(), xc.stencil_range) == ("LDA", 3)
    with pytest.raises(srfunc.SrfuncError, match="collinear"):
        xc.functional(collinear=False)


def test_a_meta_gga_is_gpaws_own():
    """GPAW has TPSS without Libxc, and ours here is that of PySCF's Libxc."""
    pytest.importorskip("pyscf")
    tpss = srfunc.get_functional("libxc:MGGA_X_TPSS") + srfunc.get_functional("libxc:MGGA_C_TPSS")
    gpaw, silicon = pytest.importorskip("gpaw"), pytest.importorskip("ase.build").bulk("Si")  # its TPSS fails for H₂
    calculators = (
        gpaw.GPAW(mode=gpaw.PW(200), xc=xc, kpts=(2, 2, 2), txt=None) for xc in (xc_functional(tpss), "TPSS")
    )
    found, expected = (calculator.get_potential_energy(silicon) for calculator in calculators)
    assert found == pytest.approx(expected, abs=1e-6 * EV)


def test_a_negative_tau_counts_as_its_bound():
    energy, n, sigma = np.zeros(2), np.full((1, 2), 0.1), np.full((1, 2), 0.08)
    XCKernel("r2scan-x").calculate(energy, n, 0 * n, sigma, 0 * n, np.array([[-0.01, 0.1]]), 0 * n)
    assert energy[0] == pytest.approx(energy[1])
