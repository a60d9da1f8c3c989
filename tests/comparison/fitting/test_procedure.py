"""Fits against known parameters, the normal equations, and SciPy on energies that are integrated apart."""

import math
import pickle

import numpy as np
import pytest
from scipy import optimize

import srfunc
from srfunc import Formula, SrfuncError, atoms, get_functional, reference, uniform
from srfunc.comparison import fit, rank

SYSTEMS, MU = ["He", "Be", "Ne6+"], [0.0, 0.5, 1.5]


def exchange(d, mu, interaction, *, kappa=0.804, b=0.22, idle=1.0, scale=1.0):
    gradient = scale * b * d.s2
    return uniform.short_range_exchange(d.rs, mu, interaction) * (1 + gradient / (1 + gradient / kappa))


def awkward(d, mu, *, log_b=-1.5, terms=1):
    series = sum((d.s2 / (1 + d.s2)) ** k for k in range(1, terms + 1))
    return uniform.short_range_exchange(d.rs, mu, srfunc.get_interaction("erf")) * (1 + math.exp(log_b) * series)


GGA = Formula("fitted-gga", exchange=exchange)


@pytest.fixture(autouse=True)
def registered():
    srfunc.register(GGA)
    yield
    srfunc.unregister(GGA.name)


def density(system):
    return reference.shipped(system).density if isinstance(system, str) else system


def energies(functional, systems=SYSTEMS, mu=MU):
    return np.array([atoms.integrate(functional, density(system), mu) for system in systems])


def exact(systems=SYSTEMS, mu=MU):
    return np.array([atoms.exact_exchange(density(system), mu) for system in systems])


def test_values_and_uncertainties_are_those_of_an_independent_fit():
    systems, weights = [atoms.solve("He"), "Be", "Ne"], np.array([4.0, 1.0, 0.5])
    result = fit(GGA, options=["kappa", "b"], systems=systems, mu=MU, weights=weights, left_out=[])
    values, covariance = optimize.curve_fit(
        lambda _, kappa, b: energies(get_functional(GGA, kappa=kappa, b=b), systems).ravel(),
        None,
        exact(systems).ravel(),
        (0.804, 0.22),
        np.repeat(weights, 3) ** -0.5,
        ftol=1e-14,
    )
    np.testing.assert_allclose(list(result.values.values()), values, rtol=1e-5)
    np.testing.assert_allclose(list(result.uncertainties.values()), np.sqrt(np.diag(covariance)), rtol=1e-3)
    assert not result.undetermined
    assert result.left_out_after is None


def test_the_name_is_the_fit_and_rank_agrees():
    result = fit("fitted-gga", ["kappa", "b"], SYSTEMS, 0.5, left_out=["Ne", "Li"])
    assert get_functional(result.name) == result.functional
    assert pickle.loads(pickle.dumps(result)).values == result.values
    for systems, name, errors in (
        (SYSTEMS, "fitted-gga", result.before),
        (SYSTEMS, result.name, result.after),
        (["Ne", "Li"], "fitted-gga", result.left_out_before),
        (["Ne", "Li"], result.name, result.left_out_after),
    ):
        (score,) = rank(systems, name, 0.5).scores
        assert (score.mean_absolute_error, score.largest_error) == pytest.approx(errors[1:], rel=1e-10)


def test_the_name_keeps_the_part_and_the_interaction():
    srfunc.register(Formula("fitted-gga", exchange=exchange, correlation=lambda d, mu, interaction: -0.01 * d.phi))
    result = fit("fitted-gga", "b", "He", [0.5, 1], "erfgau", "x", left_out=[])
    assert get_functional(result.name) == result.functional


@pytest.mark.parametrize("form", ["array", "mapping", "records"])
def test_own_targets_give_their_parameters_back(form):
    table = energies(get_functional(GGA, kappa=0.91, b=0.3))
    records = [{"system": s, "mu": x, "energy": table[i, j]} for i, s in enumerate(SYSTEMS) for j, x in enumerate(MU)]
    keywords = {
        "array": {"targets": table, "systems": SYSTEMS, "mu": MU},
        "mapping": {"targets": dict(zip(SYSTEMS, table, strict=True)), "mu": MU},
        "records": {"targets": records[1:]},
    }[form]
    result = fit("fitted-gga:b=0", ["kappa", "b"], **keywords, left_out="Be", bounds={"b": (0, None)})
    assert result.name == "fitted-gga:kappa=0.91,b=0.3"
    assert result.left_out_after.largest < 1e-12 < result.left_out_before.largest


def test_weights_of_a_sum_solve_the_normal_equations():
    pieces = [get_functional("mu-lda", part="x"), get_functional("gws-pbe-x")]
    design = np.transpose([energies(piece).ravel() / exact().ravel() for piece in pieces])
    result = fit(sum(pieces), ["1.weight", "gws-pbe-x.weight"], SYSTEMS, MU, weights="relative")
    np.testing.assert_allclose(list(result.values.values()), np.linalg.lstsq(design, np.ones(9))[0], rtol=1e-7)
    np.testing.assert_allclose(energies(get_functional(result.definition("mine"))), energies(result.functional))


def test_a_hybrid_is_fitted_whole_through_its_pieces():
    result = fit("lc-wpbe", "beta", SYSTEMS, left_out=[])
    for functional, errors in (("lc-wpbe", result.before), (result.definition("mine"), result.after)):
        assert rank(SYSTEMS, functional).scores[0].mean_absolute_error == pytest.approx(errors.mean_absolute)
    assert result.after.root_mean_square < result.before.root_mean_square


def test_a_bound_holds():
    result = fit(GGA, ["kappa", "b"], SYSTEMS, MU, bounds={"b": (0.1, 0.25)}, left_out=[])
    assert (result.values["b"], result.at_bounds) == (0.25, ("b",))
    alone = fit(get_functional(GGA, b=0.25), "kappa", SYSTEMS, MU, left_out=[])
    assert result.values["kappa"] == pytest.approx(alone.values["kappa"], rel=1e-5)


@pytest.mark.parametrize(("start", "bounds"), [(1e-13, None), (0.0, {"b": (1e-12, None)})])
def test_a_start_next_to_zero_finds_the_minimum(start, bounds):
    targets = energies(get_functional(GGA, b=0.3)) + 0.01 * np.array([[1], [-1], [1]])
    best = optimize.minimize_scalar(
        lambda b: np.sum((energies(get_functional(GGA, b=b)) - targets) ** 2), (0.2, 0.4), tol=1e-9
    )
    result = fit(get_functional(GGA, b=start), "b", SYSTEMS, MU, targets=targets, bounds=bounds)
    assert result.values["b"] == pytest.approx(best.x, rel=1e-6)


def weights_of(result):
    return {row.system: row.weight for row in result.residuals}


def test_weights_run_along_the_systems_and_not_the_targets():
    result = fit(GGA, "b", ["Be", "He"], 0.5, targets={"He": -0.56, "Be": -1.75}, weights=[1, 9])
    assert weights_of(result) == {"Be": 1, "He": 9}


def test_a_range_of_atoms_shares_a_weight():
    result = fit(GGA, "b", "He-Be", 0.5, weights={"Li-Be": 3}, left_out=[])
    assert weights_of(result) == {"He": 1, "Li": 3, "Be": 3}
    with pytest.raises(SrfuncError, match="Be has two weights"):
        fit(GGA, "b", "He-Be", 0.5, weights={"Li-Be": 3, "Be": 2})


def test_mu_serves_the_targets_that_have_none():
    records = [{"system": "He", "energy": -0.56}, {"system": "Be", "energy": -1.2, "mu": 1}]
    assert [row.mu for row in fit(GGA, "b", mu=0.5, targets=records).residuals] == [0.5, 1]


def test_a_density_that_no_system_would_get_is_refused():
    with pytest.raises(SrfuncError, match="each system here brings its own"):
        fit(GGA, "b", reference.shipped("He"), 0.5, density="lda", left_out=[])


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(("target", "weights"), [(1e200, None), (1e-200, "relative")])
def test_a_sum_of_squares_that_overflows_is_refused(target, weights):
    with pytest.raises(SrfuncError, match="overflows"):
        fit(GGA, "b", "He", 0.5, targets=[target], weights=weights)


def test_undetermined_parameters_are_named():
    result = fit(GGA, targets=energies(get_functional(GGA, kappa=0.91, b=0.3)), systems=SYSTEMS, mu=MU)
    assert result.undetermined.keys() == {"idle", "b", "scale"}
    assert "no effect" in result.undetermined["idle"]
    assert "degenerate with scale" in result.undetermined["b"]
    assert result.uncertainties["b"] == result.uncertainties["idle"] == math.inf > result.uncertainties["kappa"]
    values = result.values
    assert (values["idle"], values["kappa"], values["b"] * values["scale"]) == pytest.approx((1, 0.91, 0.3))
    assert fit(GGA, ["kappa", "b"], "He", 0.5, left_out=[]).undetermined.keys() == {"kappa", "b"}
    assert fit(GGA, "idle", "He", 0.5, left_out=[]).undetermined.keys() == {"idle"}


def test_options_that_python_needs_as_numbers(monkeypatch):
    monkeypatch.setenv("SRFUNC_BACKEND", "numpy")
    formula = Formula("awkward", exchange=awkward)
    targets = energies(get_functional(formula, log_b=-1.2, terms=2), ["He"])
    result = fit(formula, ["log_b", "terms"], "He", MU, targets=targets)
    assert result.values == {"log_b": pytest.approx(-1.2, rel=1e-8), "terms": 2}
    assert "without exact derivatives: log_b, terms" in str(result)
    assert "once awkward is registered" in str(result)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"options": "kapa"}, "Did you mean 'kappa'"),
        ({"options": []}, "nothing to fit"),
        ({"bounds": {"kappa": (0, 1)}}, "not among the options"),
        ({"bounds": {"b": (1, 0)}}, "below the upper"),
        ({"weights": [1, 2, 3]}, "each of the 2 systems"),
        ({"weights": {"Ne": 2}}, "system among the weights"),
        ({"weights": [1, -1]}, "not negative"),
        ({"left_out": ["He", "Be"]}, "No target is left"),
        ({"targets": [[-1.0, -2.0, -3.0]]}, "a row for each"),
        ({"targets": [-1.0, math.nan]}, "finite"),
        ({"targets": [-1.0, -2.0], "left_out": "Ne"}, "has no target"),
        ({"targets": [{"system": "He", "energy": -1}]}, "no target for Be"),
        ({"targets": [{"system": "He", "energy": -1, "part": "c"}], "systems": None}, "no separate part"),
        ({"systems": "Ar"}, "no accurate density"),
    ],
)
def test_bad_input(keywords, message):
    with pytest.raises(SrfuncError, match=message):
        fit(GGA, **{"options": "b", "systems": ["He", "Be"], "mu": 0.5, **keywords})
