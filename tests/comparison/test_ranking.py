import shutil
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import srfunc
from srfunc import SrfuncError, atoms, reference, uniform
from srfunc.comparison import rank
from srfunc.comparison.scoring import Benchmark
from srfunc.comparison.verdict import places

DATA = Path(reference.__file__).with_name("data")


def test_scores_are_the_errors_on_the_accurate_densities():
    ranking = rank(["He", "Li", "Ne"], ["mu-lda", "gws-pbe"], [0.5, 1])
    assert len(ranking.scores) == 8
    for score in ranking.scores:
        functional, errors, doubts = srfunc.get_functional(score.functional, score.mu, part=score.part), [], []
        for name in ranking.systems:
            exact = reference.shipped(name).at(score.mu)
            target = exact.short_range_exchange if score.part == "x" else exact.short_range_correlation
            errors += [*(atoms.integrate(functional, exact.density) - target)]
            doubts += [*(exact.exchange_error if score.part == "x" else exact.error)]
        assert list(score.errors.values()) == approx(errors, abs=1e-9)
        assert (score.mean_absolute_error, score.largest_error) == approx((np.abs(errors).mean(), np.abs(errors).max()))
        assert score.uncertainty == approx(np.mean(doubts))
    assert ranking.best("c", 0.5) == ["gws-pbe"]


def test_a_hybrid_is_scored_whole_at_its_own_mu():
    [score] = rank("He", "cam-b3lyp").scores
    he = reference.shipped("He").at([0, 0.33])
    coulomb, short = he.short_range_exchange
    energy = atoms.integrate(srfunc.get_functional("cam-b3lyp"), he.density) + 0.19 * short + 0.65 * (coulomb - short)
    assert (score.part, score.mu) == ("xc", 0.33)
    assert score.errors["He"] == approx(energy - coulomb - he.correlation, abs=1e-9)
    assert [score.mu for score in rank("He", "cam-b3lyp", [0.2, 0.5]).scores] == [0.2, 0.5]


def test_exact_exchange_alone_misses_the_correlation():
    hartree_fock = 0 * srfunc.get_functional("mu-lda", mu=0.7) + srfunc.ExactExchange(1, 1)
    assert rank("He", hartree_fock).scores[0].errors["He"] == approx(0.042107, abs=1e-4)  # hylleraas.two_electrons


def test_hybrids_of_different_interactions_compete():
    ranking = rank("He", ["lcy-pbe", "hse06", "mu-lda"])
    assert {score.functional for score in ranking.boards[-1].columns[None]} == {"lcy-pbe", "hse06"}
    assert ranking.interaction == "erf"


def test_there_is_no_ranking_within_the_uncertainty():
    assert places([1.0, -1.05, 2.0, 1.12], 0.1) == [1, 1, 4, 2]
    lda = srfunc.get_functional("mu-lda", part="c")
    ranks = [score.rank for score in rank("Be", [lda, 1.0001 * lda, 1.1 * lda], 0.5).scores]
    assert ranks == [1, 1, 3]


def test_twins_share_a_row_and_a_full_range_functional_has_one_cell():
    board = rank("He", ["mu-lda", "pbe", "pmgb-lda", "gws-pbe"], [0, 1], part="x").boards[0]
    assert {name: list(row) for name, row in board.rows().items()} == {
        "gws-pbe": [0, 1],
        "mu-lda = pmgb-lda": [0, 1],
        "pbe": [0],
    }


def test_other_systems(tmp_path):
    shutil.copy(DATA / "Li_erf.json", tmp_path / "mine.json")
    given = ["Li", reference.shipped("Li"), tmp_path / "mine.json"]
    assert len({rank(system, "mu-lda", 1, part="c").scores[0].mean_error for system in given}) == 1
    hydrogen = rank("H", "mu-lda", 0, part="x").scores[0]
    assert hydrogen.mean_error == approx(5 / 16 - 81 / 256 * (6 / np.pi**2) ** (1 / 3))


def test_a_checkpoint_in_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    shutil.copy(DATA / "Li_erf.json", tmp_path / "mine.json")
    assert rank("~/mine.json", "mu-lda", 1, part="c").systems == ("Li",)
    with pytest.raises(SrfuncError, match=r"is a checkpoint.*reference\.load"):
        atoms.load("~/mine.json")


def test_the_best_at_a_mu_with_a_unit():
    assert rank("He", "mu-lda", "0.2/A", part="x").best("x", "0.2/A") == ["mu-lda"]


def test_a_solved_atom_stands_on_its_own_density():
    helium, erf = atoms.solve("He"), srfunc.get_interaction("erf")
    benchmark, lda = Benchmark.of([helium, "Li"], erf), srfunc.get_functional("mu-lda", part="x")
    errors = benchmark.grids.energies(lda, np.zeros(1)) - benchmark.targets("x", np.zeros(1)).energy
    assert errors[0] == approx(1.025769 - 0.884046, abs=2e-6)
    assert benchmark.targets("c", np.ones(1)).elsewhere == ["He"]
    with pytest.raises(SrfuncError, match="stands on another density"):
        rank(helium, "mu-lda")


def test_the_heat_map_shows_each_score():
    ranking = rank("He", ["mu-lda", "gws-pbe"], [0.5, 1], part="c")
    panel = ranking.plot().axes[0]
    assert [label.get_text() for label in panel.get_yticklabels()] == ["gws-pbe", "mu-lda"]
    shown = sorted(float(text.get_text()) for text in panel.texts)
    assert shown == approx(sorted(1000 * score.mean_absolute_error for score in ranking.scores), abs=0.06)


@pytest.mark.slow
def test_the_defaults_are_all_that_fit_on_all_that_is_shipped():
    srfunc.register(srfunc.Formula("not-finite", exchange=lambda d, mu: np.log(d.n - 1) * uniform.exchange(d.rs) * mu))
    try:
        ranking = rank()
    finally:
        srfunc.unregister("not-finite")
    scored, remarks = {score.functional for score in ranking.scores}, " ".join(ranking.remarks)
    assert list(ranking.systems) == reference.list_shipped()
    assert {"mu-lda", "hse06", "wb97m-v", "pbe"} <= scored
    assert "not-finite gives nan" in remarks
    assert all(
        name in remarks.lower()
        for name in set(srfunc.list_functionals()) - set(map(srfunc.support.names.normalise, scored))
    )
