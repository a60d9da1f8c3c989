"""The shipped curves against published numbers and exact limits. None of this needs PySCF."""

import json
import math
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import cumulative_simpson

import srfunc
from hylleraas import two_electrons
from srfunc import atoms, reference

HELIUM = Path(reference.__file__).with_name("data") / "He_erf.json"
# Exact nonrelativistic energies. Two electrons: Nakashima and Nakatsuji, J. Chem. Phys. 127, 224104, which a Hylleraas
# expansion confirms below. Be: as the larger ones.
TOTALS = {
    "H-": -0.527751,
    "He": -2.903724,
    "Li+": -7.279913,
    "Be2+": -13.655566,
    "Ne8+": -93.906807,
    "Be": -14.66736,
}


# Chakravorty, Gwaltney, Davidson, Parpia and Froese Fischer, Phys. Rev. A 47, 3649, as several
# independent codes tabulate them.
LARGER_TOTALS = {"Li": -7.47806, "N": -54.5892, "Ne": -128.9376}
# Restricted Hartree-Fock: Koga, Kanayama, Watanabe and Thakkar, Int. J. Quantum Chem. 71, 491.
HARTREE_FOCK = {"Li": -7.432726929, "Be": -14.573023167, "N": -54.400934199, "Ne": -128.547098079}


def hartree_and_core(density):
    """The Hartree, kinetic and nuclear energies of the Kohn-Sham orbitals, by quadrature."""
    r = np.geomspace(1e-6, 100, 4001)
    x, orbitals = np.log(r), density.orbitals_at(r)
    counts, l = np.array([(shell.electrons, shell.l) for shell in density.shells]).T
    shells = orbitals**2 @ counts * r**2
    slopes = (density.orbitals_at(r * 1.0001) - density.orbitals_at(r * 0.9999)) / 0.0002
    inside = cumulative_simpson(shells * r, x=x, initial=0)
    kinetic = (slopes**2 + l * (l + 1) * orbitals**2) @ counts / 2
    return np.trapezoid(kinetic * r + shells * (inside - density.nuclear_charge), x)


@pytest.mark.parametrize("name", TOTALS)
def test_the_total_energy_is_the_published_one_within_the_error(name):
    coulomb = reference.shipped(name).at(0)
    total = hartree_and_core(coulomb.density) + coulomb.short_range_exchange + coulomb.short_range_correlation
    assert abs(total - TOTALS[name]) < coulomb.error < 7e-4


@pytest.mark.parametrize("name", LARGER_TOTALS)
def test_open_and_p_shells_have_the_known_energies(name):
    coulomb = reference.shipped(name).at(0)
    total = hartree_and_core(coulomb.density) + coulomb.short_range_exchange + coulomb.short_range_correlation
    assert abs(total - LARGER_TOTALS[name]) < coulomb.error / 2 < 0.01 * abs(coulomb.correlation)
    # Measured from Hartree-Fock and not from the Kohn-Sham determinant, the correlation differs by about 1%.
    assert coulomb.correlation == pytest.approx(LARGER_TOTALS[name] - HARTREE_FOCK[name], rel=0.03)
    grid = coulomb.density.density
    assert np.sum(grid.weights @ grid.tau) == pytest.approx(
        -total + coulomb.correlation, rel=1e-3
    )  # the virial theorem
    assert np.sum(grid.weights @ grid.lapl) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("name", "exact"), [("Mg", -200.053)])  # from the same paper
def test_the_second_row_has_the_known_totals(name, exact):
    coulomb = reference.shipped(name).at(0)
    total = hartree_and_core(coulomb.density) + coulomb.short_range_exchange + coulomb.short_range_correlation
    assert abs(total - exact) < coulomb.error / 2


def test_each_spin_has_its_own_density():
    grid = reference.shipped("N").density.density
    assert grid.weights @ grid.rho == pytest.approx([5, 2])


@pytest.mark.parametrize("name", [name for name in TOTALS if name != "Be"])
def test_the_coulomb_limit_is_that_of_a_hylleraas_expansion(name):
    coulomb = reference.shipped(name).at(0)
    exact = two_electrons(coulomb.density.nuclear_charge)
    assert exact.total == pytest.approx(TOTALS[name], abs=1.5e-6)
    assert abs(coulomb.short_range_exchange - exact.exchange) < coulomb.exchange_error < 6e-4
    assert abs(coulomb.short_range_correlation - exact.correlation) < coulomb.error


def test_berylliums_determinant_lies_a_little_above_hartree_focks():
    """No determinant lies lower, and a determinant's energy is of second order in the change of its orbitals."""
    coulomb = reference.shipped("Be").at(0)
    above = hartree_and_core(coulomb.density) + coulomb.short_range_exchange - HARTREE_FOCK["Be"]
    assert 0 < above < 0.03 * abs(coulomb.correlation)


def test_helium_has_the_exact_expansion_at_large_mu():
    """Gori-Giorgi and Savin, Phys. Rev. A 73, 032506, with ⟨δ(r₁₂)⟩ = 0.10634537 of variational calculations."""
    he, on_top = reference.shipped("He").at([40, 100, 1e4]), 0.106345
    kohn_sham = he.density.density.weights @ he.density.density.rho**2 / 4
    expansion = math.pi * (on_top - kohn_sham) / he.mu**2 + 4 * math.sqrt(2 * math.pi) / 3 * on_top / he.mu**3
    assert np.all(abs(he.short_range_correlation - expansion) < he.error)
    assert he.short_range_correlation == pytest.approx(expansion, rel=0.05)


def test_the_long_range_correlation_of_erf_starts_as_the_sixth_power():
    first, second = reference.shipped("Be").at([0.0312, 0.0442]).long_range_correlation
    assert math.log(second / first, 0.0442 / 0.0312) == pytest.approx(6, abs=0.3)


@pytest.mark.parametrize("name", reference.list_shipped())
def test_the_interactions_of_a_system_share_one_density(name):
    erf = reference.shipped(name)
    erfgau = reference.shipped(name, "erfgau") or erf
    assert erf.density.electrons == pytest.approx(erf.density.species.electrons, abs=1e-9)
    assert erf.correlation == pytest.approx(erfgau.correlation, abs=1e-7)
    assert erf.at(0).short_range_exchange == pytest.approx(erfgau.at(0).short_range_exchange, abs=1e-6)
    for connection in (erf, erfgau):
        dense = connection.at([0, 1e-200, *np.geomspace(1e-3, 1e5, 300), 1e200, 1e308, math.inf])
        assert np.all(dense.long_range_correlation <= 0) and np.all(dense.short_range_correlation <= 0)
        assert np.all(
            (dense.error >= 0) & (dense.error < (0.01 if erf.density.electrons < 5 else 0.02) * abs(dense.correlation))
        )
        assert dense.short_range_correlation + dense.long_range_correlation == pytest.approx(dense.correlation)
        # The Lieb functional is stationary, so a mismatch Δ costs about Δ²/N times an excitation energy, at most Z².
        mismatch, species = connection.density_error.max(), connection.density.species
        assert (species.nuclear_charge * mismatch) ** 2 / species.electrons < connection.at(0).error
        assert mismatch < 1e-3 * species.electrons
        assert connection.command.startswith(f"srfunc reference {name} --interaction {connection.interaction} --mu ")


def test_a_rescaled_interaction_is_known_by_its_terms_and_not_its_name():
    scaled = reference.shipped("He", "erfgau").at([0.3, 1])
    unscaled = reference.shipped("He", "erfgau-unscaled").at(scaled.mu * math.sqrt(1 + 6 * math.sqrt(3)))
    assert unscaled.short_range_correlation == pytest.approx(scaled.short_range_correlation, rel=1e-12)
    assert unscaled.short_range_exchange == pytest.approx(scaled.short_range_exchange, rel=1e-9)

    class Impostor(type(srfunc.get_interaction("erf"))):
        def short_range_fraction(self, q, mu):
            return q**2 / (q**2 + mu**2)

    assert reference.shipped("He", Impostor()) is None


def test_names():
    assert reference.shipped("helium").name == "He"
    assert reference.shipped("C") is None
    assert reference.shipped("../density.txt") is None


def test_the_accurate_density_works_as_a_system():
    be = pickle.loads(pickle.dumps(reference.shipped("Be"))).density
    lda = srfunc.get_functional("mu-lda", mu=0, part="x")
    r = np.geomspace(1e-6, 40, 500)
    dirac = -3 * math.pi * (3 / math.pi) ** (1 / 3) * np.trapezoid(be.density_at(r).rho ** (4 / 3) * r**3, np.log(r))
    assert atoms.integrate(lda, be) == pytest.approx(dirac, abs=1e-8)
    assert atoms.grid_error(srfunc.get_functional("mu-pbe", mu=0.5), be) < 1e-8
    near = be.density_at([0.02])
    assert near.slope / near.rho == pytest.approx(-2 * 4, rel=0.02)  # Kato's cusp


@pytest.mark.parametrize("mu", [0, 0.21, 1.2, 3])
def test_the_energy_density_integrates_to_the_energy(mu):
    be = reference.shipped("Be", "erfgau").at(mu)
    r, correlation = be.correlation_energy_density(mu)
    weights = 4 * math.pi * r**3 * be.density.density_at(r).rho
    # The triples and the basis correction have no density.
    assert 0 < np.trapezoid(weights * correlation, np.log(r)) - be.short_range_correlation[0] < 2.5e-3


def test_a_missing_energy_density_is_an_error():
    with pytest.raises(srfunc.SrfuncError, match="energy_density=True"):
        reference.shipped("He").correlation_energy_density(0.5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda record: record.update(version=3), "format version 3"),
        (lambda record: record.update(version=2), "lacks 'shells'"),
        (lambda record: record.update(version=2, shells=["2s both"]), "'shells' of He must be"),
        (lambda record: record.update(system="C"), "cannot be computed for C"),
        (lambda record: record.pop("orbitals"), "lacks 'orbitals'"),
        (lambda record: record["exponents"].reverse(), "not orthonormal"),
        (lambda record: record.update(system="Be"), "'orbitals' must be"),
        (lambda record: record["interaction"]["fractions"].pop(), "'fractions' must be"),
        (lambda record: record["points"][3].update(ccsd=math.nan), "'ccsd' must be a finite number"),
        (lambda record: record["points"].append(record["points"][0]), "all different"),
        (lambda record: record["points"].pop(), "Coulomb limit"),
        (lambda record: record["interaction"].update(name="erfgau"), "differs"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, change, message):
    change(record := json.loads(HELIUM.read_text()))
    (path := tmp_path / "he.json").write_text(json.dumps(record))
    with pytest.raises(srfunc.SrfuncError, match=message):
        reference.load(path)


def test_a_file_saved_on_windows_is_read(tmp_path):
    (path := tmp_path / "he.json").write_text(HELIUM.read_text(), encoding="utf-16", newline="\r\n")
    assert reference.load(path).correlation == reference.shipped("He").correlation


def test_pyscf_is_not_imported():
    code = (
        "import sys, srfunc; srfunc.reference.shipped('Be').at(1).short_range_exchange; print('pyscf' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
