"""The special functions and the hints of `srfunc.maths`, through every back end."""

import numpy as np
import pytest
from mpmath import mp, mpf

import srfunc
from srfunc import maths

CASES = {
    "erfcx": lambda x: mp.exp(x * x) * mp.erfc(x),
    "scaled_exp1": lambda x: mp.exp(x) * mp.e1(x),
    "exp1": mp.e1,
}
X = np.array([1e-3, 0.5, 0.99, 1.01, 3.0, 6.6, 6.8, 20.0, 44.0, 46.0, 600.0])
KEYS = ("vrho", "v2rho2", "v3rho3", "v4rho4")


def formula(name):
    return srfunc.Formula("special", correlation=lambda d: getattr(maths, name)(d.n) / d.n)


@pytest.mark.parametrize("backend", ["llvm", "numpy"])
@pytest.mark.parametrize("name", CASES)
def test_derivatives_to_fourth_order(name, backend, monkeypatch):
    monkeypatch.setenv("SRFUNC_BACKEND", backend)
    found = srfunc.get_functional(formula(name)).evaluate(X, order=4)
    with mp.workdps(40):
        expected = np.array([list(mp.diffs(CASES[name], mpf(x), 4)) for x in X], float).T
    np.testing.assert_allclose(found["zk"] * X, expected[0], rtol=1e-14)
    for key, values, tolerance in zip(KEYS, expected[1:], (1e-13, 1e-11, 1e-9, 1e-9), strict=True):
        np.testing.assert_allclose(found[key], values, rtol=tolerance, err_msg=key)


@pytest.mark.parametrize("name", CASES)
def test_numbers_and_arrays(name):
    with mp.workdps(40):
        expected = [float(CASES[name](mpf(x))) for x in X]
    np.testing.assert_allclose(getattr(maths, name)(X), expected, rtol=1e-14)
    assert getattr(maths, name)(0.5) == pytest.approx(expected[1], rel=1e-14)


def plain(d, mu):
    return np.log1p(d.s2 * np.sqrt(mu / d.kf)) * d.rs


def hinted(d, mu):
    s2, root = maths.as_variable(d.s2), maths.as_variable(np.sqrt(maths.as_variable(mu / d.kf)))
    slope = 1 / (1 + s2 * root)
    return maths.with_slopes(np.log1p(s2 * root), (s2, root * slope), (root, s2 * slope)) * d.rs


def test_hints_change_no_derivative():
    functionals = [srfunc.get_functional(srfunc.Formula("f", exchange=energy), 0.4) for energy in (plain, hinted)]
    expected, found = (f.evaluate([0.1, 2.0], [0.05, 1.0], order=4, dmu=True) for f in functionals)
    for key, values in expected.items():
        np.testing.assert_allclose(found[key], values, rtol=1e-12, err_msg=key)


def test_the_checks_catch_a_wrong_slope():
    wrong = srfunc.Formula("f", exchange=lambda d: -maths.with_slopes(np.cbrt(d.n), (d.n, np.cbrt(d.n) / d.n)))
    with pytest.raises(AssertionError, match="differences"):
        srfunc.check(wrong)
