"""Random physical points, and the measure by which values at a point are compared."""

import re

import numpy as np

import printed_formulas
import srfunc
from srfunc.functional.ingredients import layout


def powers(key):
    """How often a key such as v3rho2sigma differentiates by rho and by sigma."""
    counts = {name: int(count or 1) for name, count in re.findall(r"(rho|sigma)(\d?)", key)}
    return counts.get("rho", int(key == "zk")), counts.get("sigma", 0)


def _by_tau(key):
    return sum(int(count or 1) for count in re.findall(r"tau(\d?)", key))


def errors(row, found):
    """Each key's error, relative to the value plus its natural size, which is fair to one that crosses zero."""
    expected, n = row["expected"], sum(row["rho"])
    sigma_size = max(row.get("sigma", [0])) + 4 * (3 * np.pi**2 * n) ** (2 / 3) * n * n
    tau_size = sum(row.get("tau", [0])) + 0.3 * (3 * np.pi**2 * n) ** (2 / 3) * n
    result = {}
    for key, values in expected.items():
        by_rho, by_sigma = powers(key)
        size = abs(expected["zk"][0]) * n / n**by_rho / sigma_size**by_sigma / (row["mu"] if key == "vmu" else 1)
        size /= tau_size ** _by_tau(key)
        result[key] = np.max(np.abs(np.ravel(found[key]) - values) / (np.abs(values) + size))
    return result


def tolerance(key):
    return 1e-9 if key.startswith("v3") else 1e-11


def evaluate(row):
    f = srfunc.get_functional(row["name"], row["mu"], row["interaction"], row["part"], **row["options"])
    shape = (1,) if len(row["rho"]) == 1 else (1, -1)
    sigma = np.reshape(row["sigma"], shape) if "sigma" in row else None
    return f.evaluate(np.reshape(row["rho"], shape), sigma, 3 if "v3rho3" in row["expected"] else 2, dmu=True)


def random_inputs(random, spins):
    """Densities from 1e-12 to 1e6, a minority spin down to 1e-8 of the total, and s² from 1e-4 to 1e4."""
    n = 10 ** random.uniform(-12, 6)
    rho = np.array([n])
    if spins == 2:
        ratio = random.choice([1 - 10 ** random.uniform(-4, 0), 10 ** random.uniform(-8, 0)])
        rho = random.permutation([n, max(n * ratio, 1e-12)])
    gradient = 2 * (3 * np.pi**2 * spins * rho) ** (1 / 3) * rho * 10 ** random.uniform(-2, 2, spins)
    sigma = gradient**2 if spins == 1 else gradient[[0, 0, 1]] * gradient[[0, 1, 1]] * [1, random.uniform(-1, 1), 1]
    return rho.tolist(), sigma.tolist()


def random_row(random, name, part, interaction, options, spins):
    """A row like those of the reference file, with values from the printed formulas."""
    rho, sigma = random_inputs(random, spins)
    near_seams = 2 * (3 * np.pi**2 * sum(rho)) ** (1 / 3) * 10 ** random.uniform(-1.5, 0.5)
    mu = float(random.choice([0, 10 ** random.uniform(-4, 2), min(near_seams, 100)], p=[0.1, 0.5, 0.4]))
    family = srfunc.get_functional(name, **options).family
    columns = {**layout.derivatives(family, spins, 4 - spins), **({"vmu": [[("mu", 0)]]} if mu else {})}
    expected = printed_formulas.expected_values(name, part, interaction, options, rho, sigma, mu, columns)
    settings = {"name": name, "part": part, "interaction": interaction, "options": options}
    return {**settings, "mu": mu, "rho": rho, "sigma": sigma, "expected": expected}


def random_arrays(count, spins, lowest=1e-12, seed=0):
    """`rho` and `sigma` for `evaluate`, with densities from `lowest` to 100 and s from 0.1 to 3."""
    random = np.random.default_rng(seed)
    rho = 10 ** random.uniform(np.log10(lowest), 2, (count, 1)) * random.uniform(0.05, 1, (count, spins))
    gradient = 2 * (3 * np.pi**2 * spins * rho) ** (1 / 3) * rho * random.uniform(0.1, 3, rho.shape)
    if spins == 1:
        return rho[:, 0], gradient[:, 0] ** 2
    sigma = np.ascontiguousarray(gradient[:, [0, 0, 1]] * gradient[:, [0, 1, 1]])
    sigma[:, 1] *= random.uniform(-1, 1, count)
    return rho, sigma
