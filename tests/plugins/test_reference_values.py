"""The functionals against values computed in high precision, independently of srfunc."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest

import pointwise
import srfunc
from srfunc.functional.ingredients import layout

ROWS = [json.loads(line) for line in (Path(__file__).parents[1] / "data/functionals/pointwise.jsonl").open()]
NAMES = sorted({row["name"] for row in ROWS})


def assert_holds(row):
    for key, error in pointwise.errors(row, pointwise.evaluate(row)).items():
        assert error < pointwise.tolerance(key), (key, row)


@pytest.mark.parametrize("name", NAMES)
def test_stored_points(name, monkeypatch):
    """Machine code for erf and erfgau; the other cases take the NumPy back end, which compiles faster."""
    for row in (row for row in ROWS if row["name"] == name):
        compiled = row["interaction"] != "erfgau-unscaled" and not row["options"]
        monkeypatch.setenv("SRFUNC_BACKEND", "llvm" if compiled else "numpy")
        assert_holds(row)


@pytest.mark.parametrize("name", NAMES)
def test_fresh_points_against_the_printed_formulas(name):
    random = np.random.default_rng(NAMES.index(name))
    interactions = ["erf"] if name in ("pmgb-lda", "gws-pbe") else ["erf", "erfgau"]
    for part, interaction, spins in itertools.product("xc", interactions, (1, 2)):
        assert_holds(pointwise.random_row(random, name, part, interaction, {}, spins))


@pytest.mark.parametrize(
    ("name", "part", "mu", "rho", "sigma"),
    [
        ("mu-gea", "x", 6.6, [8e-8, 4.8], [3.2e-16, 9e-9, 3.6]),
        ("mu-pbe", "x", 40.0, [1e-4, 8e3], [9.7e-7, -53.0, 4.2e9]),
        ("mu-pbe", "c", 1.2, [8e-4, 7e-10], [3.7e-9, 3.8e-18, 4e-27]),
        ("pmgb-lda", "c", 96.0, [1e-12, 2e-6], [0.0, 0.0, 0.0]),
        ("gws-pbe", "c", 99.0, [1e-12, 3e-6], [1e-29, 1e-23, 2e-13]),
    ],
)
def test_a_small_spin_channel_keeps_its_digits(name, part, mu, rho, sigma):
    """Here the leading terms of a second derivative cancel exactly."""
    columns = layout.derivatives(srfunc.get_functional(name).family, 2, 2)
    expected = pointwise.printed_formulas.expected_values(name, part, "erf", {}, rho, sigma, mu, columns)
    settings = {"name": name, "part": part, "interaction": "erf", "options": {}}
    assert_holds({**settings, "mu": mu, "rho": rho, "sigma": sigma, "expected": expected})


@pytest.mark.parametrize(
    ("name", "interaction", "spins", "backend"),
    [("gws-pbe", "erf", 2, "llvm"), ("mu-pbe", "erfgau", 2, "numpy"), ("local-mu-lda", "erf", 1, "llvm"),
     ("mu-gea", "erf", 1, "numpy"), ("mu-lda", "erfgau", 2, "numpy"), ("mu-gea-lap", "erf", 2, "numpy")],
)  # fmt: skip
def test_orders_3_and_4_against_differences_of_the_order_below(name, interaction, spins, backend, monkeypatch):
    monkeypatch.setenv("SRFUNC_BACKEND", backend)
    f = srfunc.get_functional(name, 0.7, interaction)
    rho, sigma = pointwise.random_arrays(12, spins, lowest=1e-3)
    point = {"rho": rho, "sigma": sigma, "lapl": 3 * rho ** (5 / 3)}

    def columns(variable=("rho", 0), factor=1.0):
        moved = {key: values.reshape(len(rho), -1).copy() for key, values in point.items()}
        moved[variable[0]][:, variable[1]] *= factor
        found = f.evaluate(**{key: values.reshape(point[key].shape) for key, values in moved.items()}, order=4)
        keys = layout.derivatives(f.family, spins, 4).items()
        return {by: found[key].reshape(len(rho), -1)[:, i] for key, row in keys for i, by in enumerate(row)}

    exact, h = columns(), 1e-3
    for (variable,) in (by for by in exact if len(by) == 1):
        x = point[variable[0]].reshape(len(rho), -1)[:, variable[1]]
        around = [columns(variable, 1 + k * h) for k in (-2, -1, 1, 2)]
        for by in (by for by in exact if len(by) > 2 and by[-1] == variable):
            difference = np.dot((1, -8, 8, -1), [values[by[:-1]] for values in around]) / (12 * h * x)
            assert np.all(abs(exact[by] - difference) <= 1e-6 * (abs(difference) + abs(exact[by[:-1]] / x))), by
