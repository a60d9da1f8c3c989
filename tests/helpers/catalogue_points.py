"""The catalogue's table of Libxc's functionals, and random points with the printed formulas' values at them."""

import csv
from pathlib import Path

import numpy as np

import pointwise
import printed_catalogue
import srfunc
from srfunc.functional.ingredients import layout

_TABLE = Path(__file__).parents[1] / "data/functionals/catalogue.csv"
ROWS = {row["libxc"]: row for row in csv.DictReader(_TABLE.read_text().splitlines())}


def with_tau(rho, sigma, excess):
    """τ exceeds that of one orbital by `excess` times that of the uniform gas."""
    rho, sigma = np.asarray(rho), np.asarray(sigma)
    spins = 1 if rho.shape == sigma.shape else 2
    one_orbital = sigma[..., ::spins] / (8 * rho)
    return {
        "rho": rho,
        "sigma": sigma,
        "tau": one_orbital + 0.3 * (3 * np.pi**2 * spins * rho) ** (2 / 3) * rho * excess,
    }


def random_row(random, name, spins, order=2):
    """μ is 0, anything from 1e-8 to 1e8, or near k_F, where the forms have their seams."""
    inputs = with_tau(*pointwise.random_inputs(random, spins), 10 ** random.uniform(-2, 2, spins))
    inputs["tau"] *= 1.001  # nearer to that of one orbital, its own rounding would be the error of α
    inputs = {key: values.tolist() for key, values in inputs.items()}
    near = (3 * np.pi**2 * sum(inputs["rho"])) ** (1 / 3) * 10 ** random.uniform(-2, 1.5)
    f = srfunc.get_functional(name)
    mu = float(random.choice([0, 10 ** random.uniform(-8, 8), near], p=[0.1, 0.4, 0.5])) if f.mu is None else 0.0
    expected = printed_catalogue.expected_values(name, inputs, mu, layout.derivatives(f.ingredients, spins, order))
    return {**inputs, "mu": mu, "expected": expected}


def evaluate(f, row, order=2):
    shape = (1,) if len(row["rho"]) == 1 else (1, -1)
    return f.evaluate(**{name: np.reshape(row[name], shape) for name in f.ingredients}, order=order, mu=row["mu"])
