"""The rearranged forms against the printed ones in high precision, and against `srfunc check`."""

import numpy as np
import pytest
from mpmath import mp, mpf

import catalogue_points
import pointwise
import printed_catalogue
import srfunc
from srfunc.functional.ingredients import layout
from srfunc_plugins.catalogue.forms import wpbeh
from srfunc_plugins.catalogue.hybrids import HYBRIDS
from srfunc_plugins.catalogue.pieces import PIECES

NAMES = [piece.name for piece in PIECES]
# One of each form.
FORMS = ["hjs-pbe-x", "wpbeh-x", "ityh-b88-x", "sfat-pbe-x", "lypr-c", "wb97x-c"]


def assert_holds(name, rows, order=2, tolerance=1e-11):
    f = srfunc.get_functional(name)
    for row in rows:
        if abs(row["expected"]["zk"][0]) > 1e-100:  # beyond, short-range LYP's products underflow
            errors = pointwise.errors(row, catalogue_points.evaluate(f, row, order))
            assert np.max(list(errors.values())) < tolerance, (errors, row)


def random_rows(name, spins, count, order=2):
    random = np.random.default_rng(spins)
    return [catalogue_points.random_row(random, name, spins, order) for _ in range(count)]


def test_every_piece_has_a_printed_form():
    assert {*printed_catalogue.EXCHANGE, *printed_catalogue.CORRELATION} == {*NAMES}


@pytest.mark.parametrize("name", FORMS)
def test_each_form(name, monkeypatch):
    monkeypatch.setenv("SRFUNC_BACKEND", "numpy")
    assert_holds(name, random_rows(name, 1, 5))


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_each_piece(name):
    assert_holds(name, random_rows(name, 1, 20) + random_rows(name, 2, 5))


@pytest.mark.slow
@pytest.mark.parametrize("name", FORMS)
def test_fourth_order(name):
    assert_holds(name, random_rows(name, 1, 12, order=4), order=4, tolerance=1e-9)


@pytest.mark.parametrize(
    ("name", "rho", "s", "mu"),
    [
        ("hjs-pbe-x", [1e-12], [1.0], 10.0),
        ("hjs-pbe-x", [1e-3], [0.017], 0.0),
        ("hjs-pbe-x", [3e-11, 5e-7], [0.03, 0.03], 200.0),
        ("hjs-b88-v2-x", [0.7, 5e-6], [0.07, 57.0], 1e-5),
        ("wpbeh-x", [1e-12], [1.3], 1e6),
        *[("wpbeh-x", [1 / (3 * np.pi**2)], [s], nu) for s in (0.01, 9.0) for nu in (0, 1.799, 1.801, 13.99, 14.01)],
    ],
)
def test_where_the_holes_cancel(name, rho, s, mu):
    spins, rho = len(rho), np.array(rho)
    gradient = 2 * (3 * np.pi**2 * spins * rho) ** (1 / 3) * rho * s
    sigma = gradient**2 if spins == 1 else gradient[[0, 0, 1]] * gradient[[0, 1, 1]]
    inputs = {"rho": rho.tolist(), "sigma": sigma.tolist(), "tau": [1.0] * spins}
    expected = printed_catalogue.expected_values(name, inputs, mu, layout.derivatives("gga", spins, 2))
    assert_holds(name, [{**inputs, "mu": mu, "expected": expected}])


@pytest.mark.parametrize("nu", [0.3, 3.0])
def test_wpbeh_is_the_integral_of_its_hole(nu):
    a, b, c, d, e, h = printed_catalogue.pbe_hole(mpf(1.5))

    def integrand(y):
        fit = mp.exp(-wpbeh.ERFC_B * (nu * y) ** 2) * printed_catalogue.series(nu * y, (1, *wpbeh.ERFC_A))
        tail = a / y * (mp.exp(-d * y**2) - 1 / (1 + 4 * a * y**2 / 9))
        return mp.exp(-h * y**2) * (tail * fit + y * (b + c * y**2 + e * y**4) * mp.exp(-d * y**2) * mp.erfc(nu * y))

    n = 1 / (3 * np.pi**2)
    found = srfunc.get_functional("wpbeh-x", nu).evaluate([n], [(3 * n) ** 2], order=0)["zk"][0]
    assert found == pytest.approx(
        float(2 / (3 * mp.pi) * mp.quad(integrand, [0, 1, 3, 20], method="gauss-legendre")), 1e-11
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_each_piece_passes_the_checks(name):
    assert srfunc.check(name).passed


def test_a_hybrid_is_made_of_those_pieces():
    """The checks take a hybrid piece by piece."""
    assert {term.definition for hybrid in HYBRIDS for term in hybrid.terms} <= {*PIECES}


@pytest.mark.parametrize("name", ["wr2scan", "hse06"])
def test_third_derivatives_are_finite_at_the_threshold(name, monkeypatch):
    monkeypatch.setenv("SRFUNC_BACKEND", "numpy")
    f, n = srfunc.get_functional(name), np.full(4, 1.1e-15)
    inputs = catalogue_points.with_tau(n, n**2 * [0, 1e-10, 1, 16], np.array([1, 0, 1e-3, 1e6]))
    found = f.evaluate(**{key: inputs[key] for key in f.ingredients}, order=3)
    assert np.isfinite(found["v3rho3"]).all() and found["v3rho3"].all()
