"""Options and weights as arguments of the code, against the same numbers written into the formula."""

import functools
import math

import numpy as np
import pytest

import srfunc
from srfunc import Formula, SrfuncError, derivatives_by, get_functional, maths, uniform
from srfunc.compiler import backends
from srfunc.functional import routines

RHO = np.array([[0.3, 0.1], [0.2, 0.2], [1e-9, 3e-9], [40.0, 0.0], [0.01, 0.05], [0.0, 0.0]])
SIGMA = np.array([[0.2, 0.05, 0.03], [0, 0, 0], [1e-17, 2e-17, 9e-17], [3e4, 0, 0], [1e-3, -1e-3, 4e-3], [0, 0, 0]])


@pytest.fixture(params=backends.BACKENDS)
def backend(request, monkeypatch):
    monkeypatch.setenv("SRFUNC_BACKEND", request.param)


@pytest.fixture
def compilations(monkeypatch):
    made, original = [], backends.compile_routine
    routines.compiled.cache_clear()
    monkeypatch.setattr(backends, "compile_routine", lambda r, b: made.append(r) or original(r, b))
    return made


def correlation(shape, default=0.5):
    def energy(d, *, a=default):
        return uniform.exchange(d.rs) * shape(d, a)

    return Formula("shaped", correlation=energy)


def assert_same(found, expected, rtol=2e-12):
    assert found.keys() == expected.keys()
    for key, values in expected.items():
        scale = np.abs(values.reshape(len(values), -1)).max(axis=1).reshape(-1, *[1] * (values.ndim - 1))
        assert np.all(np.abs(found[key] - values) <= rtol * scale), key


def test_a_thousand_options_and_weights_compile_once(backend, compilations):
    s2 = 0.2 / (4 * (3 * np.pi**2 * 0.3) ** (2 / 3) * 0.3**2)
    local, other = -0.75 * (0.9 / np.pi) ** (1 / 3), get_functional("pw92-c")
    for kappa, weight in zip(np.linspace(0.1, 2, 1000), np.linspace(-1, 1, 1000), strict=True):
        f = weight * get_functional("pbe-x", kappa=kappa, b=0.3) + 0 * other
        expected = weight * local * (1 + kappa - kappa / (1 + 0.3 * s2 / kappa))
        assert f.evaluate(0.3, 0.2)["zk"][0] == pytest.approx(expected, rel=1e-13)
    assert len(compilations) == 1


def test_the_options_of_one_part_do_not_compile_the_other_again(compilations):
    formula = Formula("both", exchange=lambda d, *, a=1.0: -a * d.n, correlation=lambda d, *, b=1.0: -b * d.rs)
    for value in (0.1, 0.2, 0.3):
        f = get_functional(formula, a=value, b=2 * value)
        assert f.evaluate(1.0)["zk"] == pytest.approx(-value - 2 * value * uniform.seitz_radius(1.0))
        assert derivatives_by(f, "a", 2.0)["a"] == pytest.approx(-4)
    assert len(compilations) == 2


def test_defaults_hybrids_and_exported_routines_have_no_arguments(compilations, monkeypatch):
    monkeypatch.setenv("SRFUNC_BACKEND", "numpy")
    for name in ("pbe-x:kappa=0.804", "hse06", "cam-b3lyp"):
        get_functional(name).evaluate(0.3, 0.2, order=0)
    f = 0.7 * get_functional("pbe-x", kappa=1.2)
    for routine in (*compilations, routines.build_routine(f.terms, f.ingredients, 1, 1)):
        assert [symbol.value for symbol in routine.scalars] == ["mu", "threshold"]


SHAPES = {
    "factor": lambda d, a: 1 + a / (1 + d.s2),
    "vanishing factor": lambda d, a: 1 + (a - 1) / (1 + d.s2),
    "power of a gradient": lambda d, a: 1 / (1 + d.s2**a),
    "power of a base that is zero": lambda d, a: 1 + (d.zeta**2) ** a + d.spin.down ** (2 * a),
    "polyval": lambda d, a: np.polyval([a, 2, a * a], 1 / (1 + d.rs)),
    "if": lambda d, a: d.phi if a > 1.2 else a * d.zeta,
    "where": lambda d, a: np.where(a > 1.2, 1 / (1 + d.s2), a + d.zeta),
    "math.exp": lambda d, a: math.exp(a) * d.phi,
    "type": lambda d, a: a * d.phi if isinstance(a, float) else d.phi,
    "table": lambda d, a: {1.37: 5.0}.get(a, 1.0) * a * d.phi,
    "text": lambda d, a: (2 if f"{a}" == "1.37" else 1) * d.phi,
}


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
def test_any_formula_gives_what_its_constants_give(shape, monkeypatch):
    monkeypatch.setenv("SRFUNC_BACKEND", "numpy")
    formula = correlation(shape)
    for a in (0.83, 0.0, 1.0, 1.37, 2.0):
        found, expected = get_functional(formula, a=a), get_functional(correlation(shape, a))
        assert found.family == expected.family
        assert_same(found.evaluate(RHO, SIGMA, 2), expected.evaluate(RHO, SIGMA, 2))


def test_exponents_compile_once_and_whole_ones_take_a_negative_base(backend, compilations):
    formula = correlation(lambda d, a: 1 + abs(d.zeta) ** a)
    for a in (2.1, 2.2, 2.3):
        zk = get_functional(formula, a=a).evaluate([[0.1, 0.3], [0.2, 0.2]])["zk"]
        assert zk[0] / zk[1] == pytest.approx(1 + 0.5**a, rel=1e-14)
    assert len(compilations) == 1
    zk = get_functional(correlation(lambda d, a: 1 + d.zeta**a), a=3).evaluate([[0.1, 0.3], [0.2, 0.2]])["zk"]
    assert zk[0] / zk[1] == pytest.approx(1 - 0.125, rel=1e-14)


def test_an_integer_stays_a_constant_beside_an_argument(compilations):
    def energy(d, *, terms=1, c=0.5):
        return -sum(c**k * d.n for k in range(terms))

    formula = Formula("series", correlation=energy)
    for c in (0.1, 0.2, 0.3):
        assert get_functional(formula, terms=3, c=c).evaluate(1.0)["zk"] == pytest.approx(-1 - c - c * c, rel=1e-14)
    assert len(compilations) == 1


def test_a_weight_of_zero_removes_a_term_that_is_undefined():
    f = get_functional("lda-x") + 0 * get_functional(correlation(lambda d, a: np.log(-d.n)))
    assert f.evaluate(0.3)["zk"] == pytest.approx(uniform.exchange(uniform.seitz_radius(0.3)))


def test_the_order_of_values_changes_no_bit():
    def sweep(values):
        formula = correlation(SHAPES["power of a gradient"])
        return {a: get_functional(formula, a=a).evaluate(0.3, 0.2)["vrho"][0] for a in values}

    assert sweep([0.5, 0.7, 1.0, 1.9]) == sweep([1.9, 1.0, 0.7, 0.5])


@pytest.mark.slow
@pytest.mark.parametrize("name", srfunc.registry.registry.names("functional", catalogue=True))
def test_every_shipped_option_keeps_its_digits(name, monkeypatch):
    monkeypatch.setenv("SRFUNC_BACKEND", "numpy")
    term = get_functional(name).terms[0]
    options = {key: 1.01 * value for key, value in term.options if key in term.use.numeric}
    if options:
        f = get_functional(name, **options)
        inputs = {"rho": RHO, "sigma": SIGMA, "tau": RHO ** (5 / 3) * 9, "mu": 0.4 * f.follows_mu, "order": 2}
        found = f.evaluate(**inputs)
        monkeypatch.setattr(routines, "with_arguments", lambda terms: (terms, []))
        assert_same(found, get_functional(name, **options).evaluate(**inputs), 1e-11)


def test_derivatives_by_options_and_weights_are_exact(backend):
    n, sigma = np.array([0.3, 1e-4, 20.0]), np.array([0.2, 1e-7, 0.0])
    s2, local = sigma / (4 * (3 * np.pi**2 * n) ** (2 / 3) * n**2), -0.75 * (3 * n / np.pi) ** (1 / 3) * n
    y = 0.25 * s2 / 0.804
    f = 0.7 * get_functional("pbe-x", b=0.25) + get_functional("pbe-c")
    found = derivatives_by(f, ["kappa", "b", "x.weight"], n, sigma)
    near = functools.partial(np.testing.assert_allclose, rtol=1e-13, atol=1e-16)
    near(found["kappa"], 0.7 * local * (y / (1 + y)) ** 2)
    near(found["b"], 0.7 * local * s2 / (1 + y) ** 2)
    near(found["x.weight"], local * (1 + 0.804 * y / (1 + y)))


@pytest.mark.parametrize(
    ("shape", "a", "slope", "rtol"),
    [
        (lambda d, a: d.n**a, 2.0, 0.09 * math.log(0.3), 1e-14),
        (lambda d, a: 1 + a * d.sigma, 0.0, 0.2, 1e-14),
        (lambda d, a: maths.with_slopes(a * a * d.n, (d.n, a * a)), 1.5, 0.9, 1e-14),
        (lambda d, a: math.exp(a) * d.n, 0.8, 0.3 * math.exp(0.8), 1e-9),
        (lambda d, a: 1 + math.sqrt(a) ** 2 * d.n, 0.0, 0.3, 1e-7),
    ],
)
def test_derivatives_at_awkward_places(shape, a, slope, rtol):
    found = derivatives_by(get_functional(correlation(shape), a=a), "a", 0.3, 0.2)["a"]
    assert found[0] == pytest.approx(slope * 0.3 * uniform.exchange(uniform.seitz_radius(0.3)), rel=rtol)


@pytest.mark.parametrize(
    ("names", "message"),
    [("kapa", "Did you mean 'kappa'"), ("weight", "1.weight"), ("3.b", "no term"), (["b", "x.b"], "same parameter")],
)
def test_bad_names(names, message):
    with pytest.raises(SrfuncError, match=message):
        derivatives_by(get_functional("pbe-x") + get_functional("pbe-c"), names, 0.3, 0.2)
