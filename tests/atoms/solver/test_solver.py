import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import BSpline

from solved_atoms import solved
from srfunc import SrfuncError, atoms, get_functional
from srfunc.atoms.splines import Splines

# Koga, Kanayama, Watanabe, Thakkar, IJQC 71, 491 (1999). Their open shells are restricted.
KOGA = {"He": -2.861679996, "Be": -14.573023167, "Ne": -128.547098079, "Ar": -526.817512711}
# NIST's Atomic Reference Data for Electronic Structure Calculations: Kotochigova and others, Phys. Rev. A 55, 191.
NIST_LDA = {"H": -0.445671, "He": -2.834836, "Be": -14.447209, "Ne": -128.233481, "Ar": -525.946195}
NIST_LDA |= {"Fe": -1261.093056, "Cu": -1637.785861, "Kr": -2750.147940, "Pd": -4935.368406, "Xe": -7228.856107}
NIST_LDA |= {"Gd": -10816.653877, "Au": -17860.790943, "U": -25658.417889}
NIST_LSD = {"H": -0.478671, "Li": -7.343957, "O": -74.527410, "O+": -74.016721, "Fe": -1261.223291, "Fe+": -1260.927746}


def levels(atom):
    return [orbital.energy for orbital in atom.orbitals]


def test_splines_are_scipys():
    splines, r = Splines.for_atom(3, 20), np.geomspace(1e-6, 19.9, 300)
    table = splines.at(r, 2)
    peer = BSpline(np.pad(splines.breaks, splines.degree, "edge"), np.eye(table.shape[2] + 1), splines.degree)
    for order in range(3):
        np.testing.assert_allclose(table[order], peer(r, order)[:, :-1], rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize("name", KOGA)
def test_hartree_fock_lies_just_under_kogas(name):
    assert -1e-9 < KOGA[name] - solved(name).energy < 2e-7


def test_hartree_fock_orbital_energies_are_kogas():
    assert levels(solved("Ar")) == approx([-118.6103508, -12.3221535, -9.5714658, -1.2773530, -0.5910174], abs=1e-6)


def test_one_electron_outside_closed_shells_is_restricted_hartree_fock():
    lithium = solved("Li", polarised=False)
    assert lithium.energy == approx(-7.432726929, abs=1e-8)
    assert levels(lithium) == approx([-2.4777413, -0.1963228], abs=2e-7)
    assert 1e-5 < lithium.energy - solved("Li").energy < 1e-4


@pytest.mark.parametrize(("name", "restricted"), [("C-", -37.708843613), ("Cr", -1043.356375551)])
def test_polarisation_lowers_kogas_open_shells_a_little(name, restricted):
    assert 0 < restricted - solved(name).energy < 2e-3


@pytest.mark.parametrize("name", ["C", "Al", "Fe", "Xe", "Ne6+", "F-", "Li-"])
def test_virial_theorem(name):
    atom = solved(name)
    assert atom.energies["kinetic"] == approx(-atom.energy, rel=1e-8)


@pytest.mark.parametrize(("name", "shell"), [("H", "1s"), ("H", "3d"), ("He+", "2p"), ("Xe53+", "1s"), ("H", "5f")])
@pytest.mark.parametrize("polarised", [True, False])
def test_one_electron_does_not_repel_itself(name, shell, polarised):
    atom = atoms.solve(name, configuration=shell, polarised=polarised)
    exact = -((atom.nuclear_charge / int(shell[0])) ** 2) / 2
    assert [atom.energy, *levels(atom)] == approx([exact, exact], rel=1e-9)


@pytest.mark.parametrize("letter", "sp")
def test_excited_shells_keep_their_place_in_the_rydberg_series(letter):
    defects = [n - (-2 * levels(atoms.solve("Li", configuration=f"[He] {n}{letter}"))[-1]) ** -0.5 for n in (3, 4, 7)]
    assert defects == approx([{"s": 0.40, "p": 0.04}[letter]] * 3, abs=0.01)  # measured: Phys. Rev. A 34, 2889


@pytest.mark.parametrize("name", NIST_LDA)
def test_nist_lda(name):
    assert solved(name, "lda", polarised=False).energy == approx(NIST_LDA[name], abs=1e-6)


@pytest.mark.parametrize("name", NIST_LSD)
def test_nist_lsd(name):
    assert solved(name, "lda").energy == approx(NIST_LSD[name], abs=1e-6)


def test_nist_parts_and_orbital_energies():
    lithium = solved("Li", "lda")
    parts = dict(lithium.energies)
    assert parts.pop("exchange") + parts.pop("correlation") == approx(-1.665189, abs=1e-6)
    assert parts == approx({"kinetic": 7.249892, "hartree": 4.009258, "nuclear": -16.937918}, abs=1e-6)
    assert [orbital[:3] for orbital in lithium.orbitals] == [("1s", "up", 1), ("1s", "down", 1), ("2s", "up", 1)]
    assert levels(lithium) == approx([-1.874926, -1.867175, -0.116305], abs=1e-6)


def test_range_separation_runs_from_the_lda_to_hartree_fock():
    assert atoms.solve("O", get_functional("mu-lda", 0)).energy == approx(NIST_LSD["O"], abs=1e-6)
    assert atoms.solve("O", get_functional("mu-lda", math.inf)).energy == approx(solved("O").energy, abs=1e-9)
    assert atoms.solve("O", "mu-lda:mu=1e6").energy == approx(solved("O").energy, abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "functional", "xc"),
    [
        ("Li", lambda: get_functional("libxc:GGA_X_B88") + get_functional("libxc:GGA_C_LYP"), "B88,LYP"),
        ("Be", lambda: get_functional("libxc:LDA_XC_TETER93"), "LDA_XC_TETER93"),
        (
            "N",
            lambda: get_functional("mu-lda:part=x", 0.5) + get_functional("mu-lda:part=c", 0),
            "LR_HF(0.5)+LDA_X_ERF,VWN",
        ),
    ],
)
def test_functionals_agree_with_pyscf(name, functional, xc):
    pyscf = pytest.importorskip("pyscf")
    atom = atoms.solve(name, functional())
    basis = pyscf.gto.etbs([(0, 32, 0.012, 1.8)] + [(1, 18, 0.035, 1.8)] * (name == "N"))
    peer = pyscf.M(atom=name, basis=basis, spin={"Li": 1, "Be": 0, "N": 3}[name], verbose=0).UKS(xc=xc)
    peer.grids.atom_grid = (200, 14)
    assert atom.energy == approx(peer.kernel(), abs=3e-6)


@pytest.mark.parametrize("open_shells", ["average", "fractional"])
def test_janaks_theorem(open_shells):
    functional = get_functional("mu-pbe", 0.7, "erfgau")
    less, middle, more = (
        atoms.solve("Al", functional, configuration=f"[Ne] 3s2 3p{count}", open_shells=open_shells)
        for count in (0.599, 0.6, 0.601)
    )
    assert middle.name == "Al0.4+"
    assert (more.energy - less.energy) / 0.002 == approx(levels(middle)[-1], abs=1e-7)


@pytest.mark.parametrize("name", ["Be", "N"])
def test_the_laplacian_form_gives_the_same_atom(name):
    gradient, laplacian = (atoms.solve(name, get_functional(f, 0.8, part="x")) for f in ("mu-gea", "mu-gea-lap"))
    assert [laplacian.energy, *levels(laplacian)] == approx([gradient.energy, *levels(gradient)], abs=1e-7)


def test_parts_are_those_of_the_final_density():
    functional = get_functional("mu-pbe", 0.7, "erfgau")
    atom = atoms.solve("C", functional)
    long_range = atoms.exact_exchange(atom, 0.0) - atoms.exact_exchange(atom, 0.7, "erfgau")
    assert atom.energies["exact_exchange"] == approx(long_range, abs=1e-9)
    assert atom.energies["correlation"] == approx(atoms.integrate(functional.only("c"), atom), abs=1e-9)
    assert atom.energy == approx(sum(atom.energies.values()), abs=1e-12)


def test_a_minimum_on_a_kink_is_found():
    """Hydrogen's local μ is 1/2 everywhere. The minimum lies under the energy of the exact orbital."""
    functional, exact = get_functional("local-mu-lda", 0.5), solved("H")
    bound = exact.energy - atoms.exact_exchange(exact, 0.5) + atoms.integrate(functional, exact)
    assert bound - 2e-3 < atoms.solve("H", functional).energy < bound


@pytest.mark.parametrize(("name", "method"), [("F-", "lda"), ("H-", "lda"), ("O2-", "hf"), ("He-", "hf")])
def test_unbound_anions(name, method):
    with pytest.raises(SrfuncError, match=f"{name} is unbound"):
        atoms.solve(name, method)


def test_long_range_exchange_binds_an_anion():
    assert atoms.solve("F-", "mu-lda:mu=0.5").energy < atoms.solve("F", "mu-lda:mu=0.5").energy - 0.1


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"max_iterations": 3}, "did not converge with Hartree-Fock in 3 iterations"),
        ({"max_iterations": 0}, "1 or more"),
        ({"method": "hff"}, "Did you mean 'hf'"),
        ({"method": None}, "method must be"),
        ({"method": "mu-pbe"}, "no default μ"),
        ({"configuration": "1s2 2s1"}, "has 4 electrons, but the configuration holds 3"),
        ({"configuration": "1s2 2p1 3p1"}, "fractional"),
        ({"open_shells": "mean"}, "average, fractional"),
        ({"polarised": "no"}, "True or False"),
    ],
)
def test_errors(settings, cause):
    with pytest.raises(SrfuncError, match=cause):
        atoms.solve("Be", **settings)


def test_exchange_terms_must_share_their_range():
    with pytest.raises(SrfuncError, match="differ in μ"):
        atoms.solve("He", get_functional("mu-lda", 0.3) + get_functional("mu-lda", 0.6))


def test_hydrogens_density_and_orbital():
    r = np.geomspace(1e-8, 6, 400)
    density, n = solved("H").density_at(r), np.exp(-2 * r) / math.pi
    for found, exact in ((density.rho, n), (density.slope, -2 * n), (density.curvature, 4 * n)):
        np.testing.assert_allclose(found, np.column_stack([exact, 0 * n]), rtol=1e-5)
    assert density.electrons == approx(1 - 85 * math.exp(-12), abs=1e-3)
    assert solved("H").orbitals_at([0, 1, 1e3])[:, 0] == approx([2, 2 / math.e, 0], abs=1e-8)


@pytest.mark.parametrize("r", [0, [-1.0], [math.nan], [[1.0]], "1"])
def test_bad_radii(r):
    with pytest.raises(SrfuncError):
        solved("H").density_at(r)


def test_an_atom_survives_pickling():
    atom = atoms.solve("Li", "lda")
    exchange, copy = atoms.exact_exchange(atom, 0.5), pickle.loads(pickle.dumps(atom))
    assert (copy.name, copy.energy, atoms.exact_exchange(copy, 0.5)) == ("Li", atom.energy, exchange)
