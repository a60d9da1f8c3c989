import csv
from pathlib import Path

import numpy as np
import pytest

import srfunc
from density_tables import load_text, table
from electron_gas import Yukawa
from srfunc import SrfuncError, SrfuncWarning, atoms, uniform
from srfunc.comparison import compare

REFERENCE = Path(__file__).parents[1] / "data" / "compare" / "atoms.csv"


@pytest.fixture(scope="module")
def helium():
    return atoms.solve("He")


@pytest.fixture
def register():
    names = []

    def add(item):
        names.append(srfunc.register(item).name)
        return item

    yield add
    for name in names:
        srfunc.unregister(name)


def labels(comparison, part):
    return [curve.functional for curve in comparison.curves if curve.part == part]


@pytest.mark.parametrize("interaction", ["erf", "erfgau"])
def test_energies_from_a_gaussian_basis(interaction):
    rows = [row for row in csv.DictReader(REFERENCE.read_text().splitlines()[1:]) if row["interaction"] == interaction]
    names = [row["functional"] + f":local={row['local']}" * bool(row["local"]) for row in rows]
    mu = sorted({float(row["mu"]) for row in rows})
    comparison = compare(["He", "Be"], sorted(set(names) - {"exact"}), mu, interaction)
    found = {(r["system"], r["functional"], r["part"], r["mu"]): r["energy"] for r in comparison.records()}
    computed = [found[row["atom"], name, row["part"], float(row["mu"])] for row, name in zip(rows, names, strict=True)]
    assert computed == pytest.approx([float(row["energy"]) for row in rows], abs=5e-6)


def test_errors_and_densities(helium):
    comparison = compare(helium, "mu-gea-lap", [1, 0, np.inf, 1])
    exact, curve = (comparison.curve("He", name, "c") for name in ("exact", "mu-gea-lap"))
    assert exact.energy[1] == pytest.approx(-0.0421, abs=7e-4)
    assert curve.mu.tolist() == [1, np.inf]
    assert curve.error == pytest.approx(curve.energy - exact.energy[[0, 2]])
    assert (curve.density, exact.density) == ("Hartree-Fock", "full CI")
    assert comparison.remarks == ("mu-gea-lap is undefined at μ = 0.",)
    assert labels(comparison.at([0]), "x") == ["exact"]
    with pytest.raises(SrfuncError, match="It has He, x: exact, mu-gea-lap"):
        comparison.curve("Be", "exact", "x")


# NIST's exchange-correlation energy of the LDA atom; the exchange of the exact density, from hylleraas.two_electrons.
@pytest.mark.parametrize(
    ("density", "name", "part", "energy"), [("lda", "mu-lda", "xc", -0.973314), ("accurate", "exact", "x", -1.02457)]
)
def test_other_densities(density, name, part, energy):
    records = compare("He", "mu-lda", 0, part=part, density=density).records()
    total = sum(record["energy"] for record in records if record["functional"] == name)
    assert total == pytest.approx(energy, abs=2e-6 if density == "lda" else 2e-4)


def test_who_has_a_correlation_reference():
    excited = atoms.solve("He", configuration="1s1 2s1")
    comparison = compare(["H", excited], "mu-lda", 0.5, part="c")
    assert comparison.curve("H", "exact", "c").energy == 0
    assert comparison.curve("He", "mu-lda", "c").error is None
    assert "no accurate correlation for He" in comparison.remarks[0]


def test_systems_of_one_name_stay_apart(helium):
    comparison = compare(["he", "He", atoms.solve("He", "lda")], "mu-lda", 0, part="x")
    assert len(comparison.systems) == 2
    assert "He (Hartree-Fock)" in comparison.systems


def test_defaults_cope_with_every_kind_of_functional(helium, register):
    register(srfunc.Formula("dirac", exchange=lambda d: uniform.exchange(d.rs)))
    register(srfunc.Formula("not-finite", correlation=lambda d, mu: np.log(d.n - 1) * mu))
    register(srfunc.Formula("untraceable", exchange=lambda d, mu: float(d.n)))
    comparison = compare(helium, mu=[0, 1])
    assert labels(comparison, "x")[-1] == "dirac"
    assert labels(comparison, "c") == labels(comparison, "x")[:-1]
    assert comparison.curve("He", "dirac", "x").energy == pytest.approx([-0.884046], abs=2e-6)
    for words in ("dirac is full-range", "not-finite gives nan", "Cannot trace"):
        assert words in " ".join(comparison.remarks)
    with pytest.raises(SrfuncError, match="full-range and has only μ = 0"):
        compare(helium, "dirac", 1)
    with pytest.raises(SrfuncError, match="gives nan"):
        compare(helium, "not-finite", 1)


def test_an_interaction_without_a_correlation_fit_has_exchange(helium):
    comparison = compare(helium, "mu-lda", 1, Yukawa())
    assert (labels(comparison, "x"), labels(comparison, "c")) == (["exact", "mu-lda"], [])
    assert "correlation of mu-lda is left out" in comparison.remarks[0]


def test_an_inseparable_functional_meets_the_sum_of_the_references(helium):
    class Constant(srfunc.ArrayFunctional):
        name = "constant"

        def compute(self, inputs, **_):
            return {"zk": np.full(len(inputs["rho"]), -0.5)}

    curve = compare(helium, Constant(), 0).curve("He", "constant", "xc")
    assert curve.error == pytest.approx(-1 + 1.025769 + 0.0421, abs=7e-4)


def test_a_functional_brings_its_interaction_and_gives_up_its_mu(helium):
    functional = 0.5 * srfunc.get_functional("mu-lda", mu=9, interaction="erfgau", part="x")
    comparison = compare(helium, functional, 0)
    assert comparison.interaction == "erfgau"
    assert comparison.curves[1].energy == pytest.approx(-0.884046 / 2, abs=1e-6)
    with pytest.raises(SrfuncError, match="one interaction at a time"):
        compare(helium, functional, 0, "erf")


@pytest.mark.filterwarnings("ignore:density.txt holds")
def test_a_coarse_table_is_warned_of(tmp_path):
    r = np.geomspace(1e-3, 20, 30)
    with pytest.warns(SrfuncWarning, match="grid error of density.txt"):
        compare(load_text(tmp_path, table(r, atoms.solve("Be").density_at(r).rho)), "mu-lda", 0)


def test_processes_give_the_same_numbers_with_a_registered_formula(register):
    register(srfunc.Formula("screened", exchange=lambda d, mu: -d.n / (1 + mu)))
    serial, parallel = (compare(["H", "He"], ["screened", "mu-lda"], 1, part="x", jobs=jobs) for jobs in (1, 2))
    assert [r.pop("energy") for r in parallel.records()] == pytest.approx([r["energy"] for r in serial.records()])
    assert serial.curve("H", "screened", "x").energy == pytest.approx(-1 / (8 * np.pi))


def test_a_hybrid_meets_the_coulomb_reference_at_every_mu():
    atom = atoms.solve("He", "wb97x-v")
    result = compare(atom, "wb97x-v", [0.3, 2])
    whole = sum(atom.energies[part] for part in ("exact_exchange", "exchange", "correlation", "vv10"))
    assert result.curve("He", "wb97x-v", "whole").energy[0] == pytest.approx(whole, abs=1e-7)
    coulomb = atoms.exact_exchange(atom, 0) - 0.0421
    assert result.curve("He", "exact", "whole").energy == pytest.approx([coulomb] * 2, abs=1e-4)
    assert {curve.part for curve in result.curves} == {"whole"}


def test_full_range_correlation_inside_a_sum_meets_only_the_coulomb_reference(helium):
    mixed = srfunc.Hybrid("mixed", {"gws-pbe:part=x": 1, "pbe:part=c": 1})
    result = compare(helium, mixed, [0, 1])
    assert [result.curve("He", "mixed", part).mu.tolist() for part in "xc"] == [[0, 1], [0]]


def test_twins_share_a_curve(helium):
    exchange, correlation = compare(helium, ["mu-lda", "pmgb-lda"], [0, 1]).plot().axes[:2]
    assert [text.get_text() for text in exchange.get_legend().texts] == ["exact", "mu-lda = pmgb-lda"]
    assert (len(exchange.lines), len(correlation.lines)) == (2, 3)


def test_the_figure_shows_the_curves(helium):
    comparison = compare(helium, "mu-lda", [1, 0, np.inf])
    energies, _, errors, _ = comparison.plot().axes
    exact, lda = (comparison.curve("He", name, "x") for name in ("exact", "mu-lda"))
    assert energies.lines[0].get_xydata().tolist() == [[0, exact.energy[1]], [1, exact.energy[0]]]
    assert errors.lines[-1].get_ydata() == pytest.approx(1000 * lda.error[[1, 0]])
