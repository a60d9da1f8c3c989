import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import srfunc
from electron_gas import ERFGAU, Yukawa, table
from srfunc import SrfuncError, SrfuncWarning, gas, uniform
from srfunc.gas import lda_fit

ERF = srfunc.get_interaction("erf")
RS = np.array([0.5, 2.0, 6.0])


@pytest.fixture(scope="module")
def yukawa():
    return gas.fit_lda(Yukawa(), "fhnc", rs=RS)


def points_of(parameters):
    pairs = [(rs, x / rs) for rs in (0.2, 1.0, 3.0, 10.0) for x in (0.3, 1, 3)]
    shares = [uniform.tsf_form(rs, mu, parameters, 1.0) / uniform.vwn5(rs) for rs, mu in pairs]
    return [gas.GasPoint(rs, mu, share - 1, -1.0) for (rs, mu), share in zip(pairs, shares, strict=True)]


def test_a_sweep_in_two_processes_gives_eq_14():
    rows = table("fhnc0")[4:10]
    points = gas.correlation_sweep([0.5, 2], [0.5, 1, 2], method="fhnc", jobs=2)
    assert_allclose([(p.rs, p.mu, p.short_range) for p in points], rows[["rs", "mu", "sr_eq14"]].tolist(), 0, 2e-7)


def test_a_sweep_leaves_out_unstable_points_and_keeps_both_limits():
    with pytest.warns(SrfuncWarning, match=r"Left out 1 .*\(2, 0\.5\).*critical μ = 0\.722"):
        free, coulomb = gas.correlation_sweep(2, [0, 0.5, math.inf], ERFGAU)
    assert (free.short_range, coulomb.short_range) == (uniform.vwn5(2.0), 0)


def test_the_fit_recovers_known_parameters():
    assert_allclose(lda_fit._fit(points_of(ERF.correlation_fit()), 1.0), ERF.correlation_fit(), 1e-5)


def test_the_fit_has_no_pole_even_if_the_data_ask_for_one():
    parameters = lda_fit._fit(points_of((1.0, -0.12, 0.0)), 1.0)
    rs = np.geomspace(1e-4, 1e8, 200)[:, None]
    shares = uniform.tsf_form(rs, np.geomspace(1e-3, 1e2, 200) / rs, parameters, 1.0) / uniform.vwn5(rs)
    assert shares.min() > 0 and shares.max() < 1.15


@pytest.mark.slow
def test_the_refitted_erf_lda_is_the_published_one():
    fit = gas.fit_lda("erf", rs=[0.5, 2, 5], mu=[0.2, 1, 2])
    rs, mu = np.geomspace(0.5, 10, 9)[:, None], np.geomspace(0.01, 25, 30)
    assert_allclose(fit.short_range(rs, mu), uniform.short_range_correlation(rs, mu, ERF), atol=1.5e-3)
    assert fit.interaction.correlation_fit() == fit.parameters != ERF.correlation_fit()
    ours, published = fit.functional(1, "c"), srfunc.get_functional("mu-lda", 1, part="c")
    assert pickle.loads(pickle.dumps(ours)).evaluate(uniform.density(2))["zk"] == pytest.approx(fit.short_range(2, 1))
    assert published.evaluate(uniform.density(2))["zk"] == pytest.approx(uniform.short_range_correlation(2, 1, ERF))


def test_a_new_interaction_gets_a_working_lda(yukawa):
    unseen = gas.correlation_sweep(3, 0.9, Yukawa(), "fhnc")[0]
    assert np.abs(yukawa.errors).max() < 2e-3
    found = yukawa.functional(part="c").evaluate(uniform.density(np.full(2, 3.0)), mu=[0, unseen.mu])["zk"]
    assert found[0] == pytest.approx(uniform.vwn5(3.0)) and found[1] == pytest.approx(unseen.short_range, abs=1e-3)
    assert not yukawa.source.correlation_fits


def test_the_printed_line_makes_the_fit_permanent(yukawa):
    body = {}
    exec(yukawa.plugin_line, {}, body)
    pasted = srfunc.get_functional("mu-lda", 0.5, type("Fitted", (Yukawa,), body)(), "c")
    assert_allclose(pasted.evaluate(uniform.density(RS))["zk"], yukawa.short_range(RS, 0.5), 1e-12)


def test_the_fit_serves_the_gradient_functionals(yukawa):
    pbe = yukawa.functional(0.5, "c", "mu-pbe").evaluate(uniform.density(RS), 0 * RS, order=0)
    assert_allclose(pbe["zk"], yukawa.short_range(RS, 0.5), 1e-10)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"rs": [1, 2, 2]}, "at least three values of rs; got 2"),
        ({"rs": [0, 1, 2]}, "rs must be a positive"),
        ({"mu": [0, math.inf]}, "between 0 and infinity"),
        ({"mu": []}, "at least one"),
        ({"method": "rpa"}, "Choose from: ccd, fhnc"),
        ({"jobs": 0}, "jobs must be 1 or more"),
    ],
)
def test_bad_input_is_named(keywords, message):
    with pytest.raises(SrfuncError, match=message):
        gas.fit_lda("erf", **keywords)
