"""The search, on model systems whose answers are known."""

import pytest

from command_line import run
from srfunc import SrfuncError, atoms, get_functional
from srfunc.hosts import tuning

F = get_functional("lrc-wpbeh")


def model(error, anion_error=lambda mu: 0):
    return lambda f, added: (0.0, error(f.mu)) if added == 0 else (0.5, 0.0) if added < 0 else (0.1, anion_error(f.mu))


@pytest.mark.parametrize("root", [0.03, 0.2, 0.7, 4.5])
def test_a_root_on_either_side(root):
    assert tuning.tune(model(lambda mu: root - mu - 0.5), F).mu == pytest.approx(root, abs=1e-6)


def test_with_the_anion_the_squares_are_least():
    solve = model(lambda mu: 0.3 - mu - 0.5, lambda mu: 2 * (0.8 - mu) + 0.1)
    with pytest.warns(UserWarning, match="above 0"):
        assert tuning.tune(solve, F, anion=True).mu == pytest.approx((0.3 + 4 * 0.8) / 5, abs=1e-4)


@pytest.mark.parametrize(
    ("error", "cause"), [(lambda mu: 1 / mu, "no root for"), (lambda mu: -1.0 * (mu > 1), "jumps")]
)
def test_no_root(error, cause):
    with pytest.raises(tuning.NoOptimum, match=cause):
        tuning.tune(model(error), F)


def test_a_dielectric_constant_gives_the_screened_hybrid():
    found = tuning.screened(F, 4)
    expected = 0.75 * get_functional("GGA_X_HJS_PBE", 0) + 0.05 * get_functional("GGA_X_HJS_PBE", 0.2)
    expected += get_functional("GGA_C_PBE")
    assert tuple(found.exact_exchange) == pytest.approx((0.2, 0.25))
    assert found.evaluate(0.3, 0.2)["zk"] == pytest.approx(expected.evaluate(0.3, 0.2)["zk"], rel=1e-13)
    for epsilon in (0.5, 5):
        with pytest.raises(SrfuncError, match=r"1 or more|separate nothing"):
            tuning.screened(F, epsilon)


def test_an_atom(tmp_path):
    tuned = atoms.tune("He", "mu-lda")
    atom, ion = (atoms.solve(name, tuned.functional) for name in ("He", "He+"))
    assert atom.orbitals[-1].energy == pytest.approx(atom.energy - ion.energy, abs=1e-6)
    assert len(tuned.plot(tmp_path / "he.png").axes[0].lines[0].get_xdata()) == len(tuned.steps)


def test_the_command_plots_even_without_a_root(tmp_path):
    result = run("tune", "He", "-f", "mu-lda", "--bounds", "0.1,0.2", "--plot", tmp_path / "he.png")
    assert result.status == 2
    assert "no root" in result.err
    assert (tmp_path / "he.png").stat().st_size


def test_unreadable_bounds_are_named():
    assert "Cannot read --bounds" in run("tune", "He", "--bounds", "a,b").err
