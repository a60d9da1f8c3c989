"""Regrouping saves operations, and changes neither a formula's meaning nor its domain."""

import math
import random
from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest

import srfunc
from pointwise import random_arrays
from srfunc import maths
from srfunc.compiler import graph
from srfunc.compiler.backends import compile_routine
from srfunc.compiler.derivatives import differentiate
from srfunc.compiler.lowering import lower
from srfunc.compiler.numpy_backend import run
from srfunc.compiler.routine import Routine
from srfunc.functional.routines import build_routine

X, Y, U = map(graph.symbol, "xyu")
TRACED = SimpleNamespace(
    exp=np.exp, log1p=np.log1p, cbrt=np.cbrt, sqrt=np.sqrt, where=np.where, min=np.minimum, poly=maths.polynomial
)
EXACT = SimpleNamespace(
    exp=mp.exp,
    log1p=mp.log1p,
    cbrt=lambda x: mp.sign(x) * mp.cbrt(abs(x)),
    sqrt=lambda x: mp.sqrt(abs(x)),
    where=lambda test, a, b: a if test else b,
    min=min,
    poly=lambda x, c: sum(term * x**k for k, term in enumerate(c)),
)
RULES = [
    lambda m, a, b, c: a * b,
    lambda m, a, b, c: c * a * b,
    lambda m, a, b, c: a + c * b,
    lambda m, a, b, c: a * b - c * a,
    lambda m, a, b, c: c - a,
    lambda m, a, b, c: a**3,
    lambda m, a, b, c: a / (1 + b * b),
    lambda m, a, b, c: (0.5 + a * a) ** c,
    lambda m, a, b, c: m.cbrt(c * a),
    lambda m, a, b, c: b * m.exp(-0.3 * a * a),
    lambda m, a, b, c: m.log1p(a * a),
    lambda m, a, b, c: m.min(a, 0.9371),
    lambda m, a, b, c: m.where(a > 0, m.sqrt(a) * b, a),
    lambda m, a, b, c: m.where(a < 0.7713, c * a * b, 0 * a),
    lambda m, a, b, c: m.poly(a, [0, c, 0.3, -0.2, 0.01]),
]


def random_formula(seed):
    """Of a positive x, any y and a scalar u. Subexpressions are used again, as in a derivative."""

    def formula(m, x, y, u):
        dice, values = random.Random(seed), [y, u * x ** (mp.mpf(1) / 3 if m is EXACT else 1 / 3), 1 / x, x]
        for _ in range(8):
            a, b, c = dice.choice(values[-4:]), dice.choice(values), dice.choice([-1.5, -0.7, 0.37, 2, 2.5])
            values.append(dice.choice(RULES)(m, a, b, c))
        return values[-1] + values[-2] * values[-3]

    return formula


@pytest.mark.parametrize("seed", range(60))
def test_random_formulas_and_their_derivatives(seed):
    formula, counts = random_formula(seed), [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (2, 1)]
    found = differentiate(formula(TRACED, graph.magnitude(X, X), Y, U), [X, Y], 3)
    outputs = {"all": tuple(found.get(count, graph.ZERO) for count in counts)}
    code = compile_routine(Routine({"point": (X, Y)}, (U,), outputs), "numpy" if seed % 4 else "llvm")
    points = np.array([[0.61, -0.83], [1.7, 0.45]])
    for point, values in zip(points, code([points], (0.9,))[0]["all"], strict=True):
        with mp.workdps(40):
            expected = [float(mp.diff(lambda x, y: formula(EXACT, x, y, mp.mpf(0.9)), point, n)) for n in counts]
        np.testing.assert_allclose(values, expected, rtol=1e-10, atol=1e-11 * max(1, *map(abs, expected)))


def regrouped(node):
    return lower([node], scalars=[U], regroup=True)


def products(program):
    return sum(step.op in ("mul", "fma") for step in program.steps)


def test_a_common_factor_is_multiplied_once():
    decay = np.exp(X)
    program = regrouped((X * decay) * Y + (Y * decay) * np.sin(X))
    assert products(program) == 2
    assert run(program, {"x": 0.3, "y": 2.0}) == [pytest.approx(2 * math.exp(0.3) * (0.3 + math.sin(0.3)), rel=1e-15)]


def test_an_exact_zero_stays_exact():
    for formula in (4 - 3 * X - X**3, maths.polynomial(X, (1, -4, 3)), 7 * X - 3 * X * X - 4):
        assert run(regrouped(formula), {"x": 1.0}) == [0]


def test_a_negative_number_takes_two_cube_roots():
    assert run(regrouped(np.cbrt(np.cbrt(X))), {"x": -512.0}) == [pytest.approx(-2, rel=1e-15)]


def test_a_high_power_of_a_ratio_does_not_overflow():
    assert run(regrouped((X / Y) ** 12), {"x": 2e-40, "y": 1e-40}) == [pytest.approx(4096, rel=1e-14)]
    small_lead = maths.polynomial(X, (1, 1, 1.1e-19))
    assert run(regrouped(small_lead**20), {"x": 1.0}) == [pytest.approx(2**20, rel=1e-14)]


@pytest.mark.parametrize("reach", [0.25, 1, 2])
def test_a_bounded_series_is_shortened_and_keeps_its_digits(reach):
    series, x = [1 / math.factorial(k) for k in range(30)], np.linspace(0, reach, 101)
    program = regrouped(maths.polynomial(np.clip(X, 0, reach), series))
    assert products(program) < 18
    np.testing.assert_allclose(run(program, {"x": x})[0], np.exp(x), rtol=7e-16)
    assert products(regrouped(maths.polynomial(X, series))) > 28


def test_what_overflows_when_regrouped_is_taken_as_written():
    def exchange(d, mu):
        return -((d.sigma / d.n**2) ** 2)

    f, n = srfunc.get_functional(srfunc.Formula("steep", exchange=exchange), 0.5, threshold=0), np.array([1e-90, 0.1])
    _, finite = compile_routine(build_routine(f.terms, f.ingredients, 1, 1), "numpy")([n, 2 * n**2], (0.5, 0.0))
    assert not finite
    found = f.evaluate(n, 2 * n**2)["vrho"]
    np.testing.assert_allclose(found, 12, rtol=1e-14)
    assert found[1] == f.evaluate(n[1:], 2 * n[1:] ** 2)["vrho"][0]


def test_a_dead_point_gives_no_negative_zero():
    for values in srfunc.get_functional("gws-pbe", 0.5).evaluate([0.0], [0.0], dmu=True).values():
        assert not np.signbit(values).any()


def test_the_derivative_by_mu_has_the_same_bits_at_every_order():
    f, inputs = srfunc.get_functional("gws-pbe", 0.5), random_arrays(200, 1)
    np.testing.assert_array_equal(*(f.evaluate(*inputs, order, dmu=True)["vmu"] for order in (0, 1)))
