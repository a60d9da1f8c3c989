"""The inlined elementary functions against mpmath, as machine code."""

import mpmath as mp
import numpy as np
import pytest

from srfunc import maths
from srfunc.compiler import graph
from srfunc.compiler.backends import compile_routine
from srfunc.compiler.routine import Routine

RANDOM = np.random.default_rng(0)


def compiled(formula):
    x = graph.symbol("x")
    code = compile_routine(Routine({"x": (x,)}, (), {"y": (formula(x),)}), "llvm")
    return lambda values: code([np.asarray(values, float)], ())[0]["y"]


def decades(low, high):
    return 10 ** RANDOM.uniform(low, high, 400)


def both_signs(*parts):
    values = np.concatenate(parts)
    return values * RANDOM.choice([-1, 1], len(values))


CASES = {
    "exp": (np.exp, mp.exp, both_signs(decades(-20, 0), RANDOM.uniform(0, 708, 400)), 1.5),
    "expm1": (np.expm1, mp.expm1, both_signs(decades(-300, 0), decades(-1, 2.84)), 2.5),
    # The product is rounded, which costs up to |x| ulp.
    "exp of a product": (lambda x: np.exp(0.3 * x), lambda x: mp.exp(0.3 * x), both_signs(decades(-20, 0.5)), 2.5),
    "expm1 of a product": (lambda x: np.expm1(0.3 * x), lambda x: mp.expm1(0.3 * x), both_signs(decades(-300, 0.5)), 4),
    "log above a bound": (lambda x: np.log(np.maximum(x, 1e-300)), mp.log, decades(-300, 308), 2),
    "log": (np.log, mp.log, np.r_[decades(-320, 308), decades(-0.5, 0.5), 1 + both_signs(decades(-15, -1))], 2),
    "log1p": (np.log1p, mp.log1p, np.r_[both_signs(decades(-300, 0), decades(-2, 0)), decades(0, 300)], 2.5),
    "cbrt": (np.cbrt, lambda x: mp.sign(x) * mp.cbrt(abs(x)), both_signs(decades(-300, 300)), 1.5),
    "inverse cbrt": (lambda x: x ** (-1 / 3), lambda x: 1 / mp.cbrt(x), decades(-300, 300), 1.5),
    "atan": (np.arctan, mp.atan, both_signs(decades(-200, 200), decades(-1, 1)), 2.5),
    "erf": (maths.erf, mp.erf, both_signs(decades(-200, 2), RANDOM.uniform(0, 6, 800)), 3),
    "erf above one": (lambda x: maths.erf(np.maximum(x, 1)), mp.erf, RANDOM.uniform(1, 9, 400), 3),
    "erfc": (maths.erfc, mp.erfc, np.r_[both_signs(decades(-10, 1)), RANDOM.uniform(0, 26, 400)], 6),
    "erfcx": (maths.erfcx, lambda x: mp.exp(x * x) * mp.erfc(x), np.r_[decades(-9, 9), RANDOM.uniform(-2, 9, 400)], 6),
    "scaled exp1": (maths.scaled_exp1, lambda x: mp.exp(x) * mp.e1(x), np.r_[decades(-99, 20), decades(-1, 2.5)], 6),
    "exp1": (maths.exp1, mp.e1, decades(-3, 2.8), 7),
    "power": (lambda x: x**2.78, lambda x: x ** mp.mpf(2.78), decades(-0.3, 0.3), 4),
}


@pytest.mark.parametrize("name", CASES)
def test_within_a_few_ulp(name):
    formula, exact, points, most_ulp = CASES[name]
    with mp.workdps(40):
        for x, found in zip(points, compiled(formula)(points), strict=True):
            expected = exact(mp.mpf(x))
            assert abs(found - expected) <= most_ulp * np.spacing(abs(float(expected))), x


@pytest.mark.parametrize("name", ["exp", "expm1", "log", "log1p", "atan", "erf", "erfc"])
def test_special_values_are_numpys(name):
    points, formula = np.array([0, -1, -2, 800, -800, np.inf, -np.inf, np.nan]), CASES[name][0]
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(compiled(formula)(points), formula(points), rtol=1e-15, atol=1e-300)


@pytest.mark.parametrize("function", [np.exp, np.expm1])
def test_special_values_of_a_product_in_an_exponential(function):
    points = np.array([0, 2300, 3000, -3000, np.inf, -np.inf, np.nan])
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(compiled(lambda x: function(0.3 * x))(points), function(0.3 * points), rtol=3e-13)


def test_cube_root_of_zero():
    assert compiled(np.cbrt)([0.0]) == 0
