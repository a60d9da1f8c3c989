"""The Lieb maximisation itself, and its checkpoints."""

import dataclasses
import json
import math
import os
import sys
from pathlib import Path

import numpy as np
import pytest

import srfunc
from hylleraas import two_electrons
from srfunc import reference

lieb = pytest.importorskip("srfunc.reference.solver.lieb", exc_type=ImportError)
DATA = Path(reference.__file__).with_name("data")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("reference") / "he.json"
    return reference.adiabatic_connection("He", mu=[0.5, 0, math.inf, 0.25, 1, 0.5], checkpoint=path), path


@pytest.fixture
def checkpoint(saved, tmp_path):
    path = tmp_path / "he.json"
    path.write_bytes(saved[1].read_bytes())
    return path


@pytest.fixture
def solved(monkeypatch):
    """The values of μ that are really computed."""
    values, solve = [], lieb.solve_point
    monkeypatch.setattr(lieb, "solve_point", lambda *given: values.append(given[-1]) or solve(*given))
    return values


def test_helium_in_the_order_asked(saved):
    he = saved[0]
    assert he.long_range_correlation[[3, 0, 5]] == pytest.approx([-0.000018, -0.00045, -0.00045], rel=0.005)
    assert he.short_range_correlation[1] == he.long_range_correlation[2]
    assert he.correlation == pytest.approx(two_electrons(2).correlation, abs=1e-4)
    assert he.long_range_correlation[1] == he.short_range_correlation[2] == he.short_range_exchange[2] == 0
    assert he.short_range_correlation + he.long_range_correlation == pytest.approx(he.correlation)


def test_the_density_is_matched(saved):
    """A Newton step would gain ε = ½ Δn·χ⁻¹·Δn, so by Cauchy and Schwarz ∫|Δn| ≤ 2√(εN/gap).

    To that comes what the potentials cannot reach, as without interaction.
    """
    he, gap = saved[0], 0.7  # helium's lowest singlet excitation is 0.76
    assert 0 < he.density.inversion_error < 1e-5
    for point in he._curve.points:
        assert point.residual < 1e-9  # the solver's own tolerance
        assert 0 < point.density_error < 2 * math.sqrt(2 * point.residual / gap) + 2 * he.density.inversion_error


def test_the_shipped_helium_is_what_the_code_computes(saved):
    he = saved[0]
    assert reference.shipped("He").at(he.mu).long_range_correlation == pytest.approx(
        he.long_range_correlation, abs=2e-8
    )


def test_a_shipped_point_of_beryllium_is_what_the_code_computes(tmp_path, solved):
    record = json.loads((DATA / "Be_erf.json").read_text())
    record["points"] = [point for point in record["points"] if point["mu"] != 0.25]
    (path := tmp_path / "be.json").write_text(json.dumps(record))
    found = reference.adiabatic_connection("Be", 0.25, checkpoint=path).long_range_correlation
    assert solved == [0.25]
    assert found == pytest.approx(reference.shipped("Be").at(0.25).long_range_correlation, abs=2e-8)


@pytest.mark.parametrize(
    "name", ["Li", pytest.param("N", marks=pytest.mark.slow), pytest.param("Ne", marks=pytest.mark.slow)]
)
def test_open_and_p_shells_are_what_the_code_computes(name, tmp_path):
    found = reference.adiabatic_connection(name, [1, math.inf], checkpoint=tmp_path / "atom.json")
    expected = reference.shipped(name).at(found.mu)
    assert found.long_range_correlation == pytest.approx(expected.long_range_correlation, abs=1e-7)
    assert reference.load(tmp_path / "atom.json").at(0).short_range_exchange == pytest.approx(
        expected.at(0).short_range_exchange
    )


def test_a_checkpoint_of_format_1_resumes(tmp_path, solved):
    record = json.loads((DATA / "He_erf.json").read_text())
    assert record["version"] == 1
    (path := tmp_path / "he.json").write_text(json.dumps(record))
    reference.adiabatic_connection("He", [0.5, 0.6], checkpoint=path)
    resumed = json.loads(path.read_text())
    assert (solved, resumed["version"], resumed["orbitals"]) == ([0.6], 2, record["orbitals"])
    assert [point for point in resumed["points"] if point["mu"] != 0.6] == record["points"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Li", "N"])
def test_the_energy_density_integrates_to_the_slope_of_the_energy(name):
    curve = reference.shipped(name)._curve
    r = np.geomspace(2e-3, 25, 120)
    erf, wide = srfunc.get_interaction("erf"), dataclasses.replace(curve, radii=tuple(r))
    integrand = np.array(lieb.solve_point(wide, erf, 1.0).integrand)
    lower, upper = (lieb.solve_point(curve, erf, math.exp(step)).ccsd for step in (-0.02, 0.02))
    assert np.trapezoid(4 * math.pi * r**3 * integrand, np.log(r)) == pytest.approx((upper - lower) / 0.04, rel=3e-3)


def test_interpolation_is_within_its_error_of_a_direct_calculation():
    direct = reference.adiabatic_connection("He", [0.65, 1.55], "erfgau")
    interpolated = reference.shipped("He", "erfgau").at(direct.mu)
    difference = abs(interpolated.long_range_correlation - direct.long_range_correlation)
    assert np.all(difference < interpolated.long_range_error - direct.long_range_error + 1e-6)
    assert difference.max() < 3e-5


def test_the_default_grid_refines_itself_to_what_is_shipped(tmp_path, solved):
    record = json.loads((DATA / "Ne8+_erfgau.json").read_text())
    record["points"] = [point for point in record["points"] if point["mu"] not in (3.36, 4.76, 6.73, 9.51, 13.4)]
    (path := tmp_path / "ion.json").write_text(json.dumps(record))
    found = reference.adiabatic_connection("Ne8+", interaction="erfgau", checkpoint=path)
    assert solved and all(2 < mu < 20 for mu in solved)
    expected = reference.shipped("Ne8+", "erfgau").at(found.mu)
    assert found.long_range_correlation == pytest.approx(expected.long_range_correlation, abs=1e-5)


def test_a_highly_charged_ion_is_within_its_errors():
    ion, exact = reference.adiabatic_connection("Xe52+", 0), two_electrons(54)
    assert abs(ion.correlation - exact.correlation) < ion.error < 3e-4
    assert abs(ion.short_range_exchange - exact.exchange) < ion.exchange_error


def test_an_interaction_needs_no_erf_terms(saved):
    class DoubledErf(srfunc.Interaction):
        name = "doubled-erf"

        def fourier(self, q, mu):
            return 4 * math.pi / q**2 * np.exp(-((q / (4 * mu)) ** 2))

    found = reference.adiabatic_connection("He", 0.25, DoubledErf())
    assert found.long_range_correlation == pytest.approx(saved[0].long_range_correlation[0], abs=1e-9)


def test_a_checkpoint_without_permission_is_refused_before_the_work(checkpoint, solved, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # chmod would not stop root
    assert reference.adiabatic_connection("He", 0.5, checkpoint=checkpoint).mu.tolist() == [0.5]
    for path in (checkpoint, checkpoint.with_name("new.json")):
        with pytest.raises(srfunc.SrfuncError, match="no permission"):
            reference.adiabatic_connection("He", 2, checkpoint=path)
    assert not solved


def test_a_run_resumes_after_an_interruption_while_writing(checkpoint, solved, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    before = checkpoint.read_bytes()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(os, "fsync", interrupt)
        reference.adiabatic_connection("He", [0.1, 0.5], checkpoint=checkpoint)
    assert checkpoint.read_bytes() == before
    assert list(checkpoint.parent.iterdir()) == [checkpoint]
    resumed = reference.adiabatic_connection("He", [0.1, 0.5], checkpoint=checkpoint)
    assert solved == [0.1, 0.1]
    loaded = reference.load(checkpoint)
    assert loaded.mu.tolist() == [0, 0.1, 0.25, 0.5, 1]
    assert loaded.at(resumed.mu).long_range_correlation.tolist() == resumed.long_range_correlation.tolist()


@pytest.mark.parametrize(
    ("settings", "change", "message"),
    [
        ({"name": "Li+"}, str, "is for He, not Li"),
        ({"interaction": "erfgau"}, str, "interaction erf, which differs from erfgau"),
        ({"energy_density": True}, str, "without the energy density"),
        ({}, lambda text: text.replace("6p4d3f", "5p3d"), "other settings"),
        ({}, lambda text: text[:900], "cut off"),
        ({}, lambda text: "my notes", "not a file of `srfunc reference`"),
    ],
)
def test_a_checkpoint_that_does_not_fit_is_left_alone(checkpoint, settings, change, message):
    checkpoint.write_text(text := change(checkpoint.read_text()))
    with pytest.raises(srfunc.SrfuncError, match=f"{message}.*left as it is"):
        reference.adiabatic_connection(**{"name": "He", "mu": 2, "checkpoint": checkpoint} | settings)
    assert checkpoint.read_text() == text


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"name": "C"}, "each spin to fill whole subshells"),
        ({"name": "Kr"}, "cannot be computed for Kr"),
        ({"name": "Li-"}, "the cations with"),
        ({"name": "Fe16+"}, "goes up to Ca10"),
        ({"jobs": 0}, "jobs must be"),
        ({"name": "Fe22+"}, "2p level sinks below 2s"),
        ({"name": "Zz"}, "Unknown atom"),
        ({"mu": [0.5, -1]}, "negative"),
        ({"mu": []}, "one number or a list"),
        ({"interaction": "erg"}, "erf"),
        ({"checkpoint": "no/such/folder.json"}, "does not exist"),
    ],
)
def test_mistakes_are_refused_before_any_work(settings, message, solved):
    with pytest.raises(srfunc.SrfuncError, match=message):
        reference.adiabatic_connection(**{"name": "He", "mu": 1} | settings)
    assert not solved


def test_too_few_points_are_not_interpolated(saved):
    with pytest.raises(srfunc.SrfuncError, match="Compute more values"):
        saved[0].at(0.7)


def test_a_failure_names_its_point(checkpoint, monkeypatch):
    monkeypatch.setattr("srfunc.reference.solver.coupled_cluster._MOST_CYCLES", 2)
    with pytest.raises(srfunc.SrfuncError, match=r"He with erf failed at μ = 2\. .* did not converge"):
        reference.adiabatic_connection("He", 2, checkpoint=checkpoint)


def test_without_pyscf_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyscf", None)
    with pytest.raises(srfunc.SrfuncError, match="extra `pyscf`"):
        reference.adiabatic_connection("He", 1)
