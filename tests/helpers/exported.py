"""Compile exported code, call it, and compare it with Python."""

import ctypes
import itertools
import re
import shutil
import subprocess

import numpy as np
import pytest

from srfunc.export import export_functional
from srfunc.functional.ingredients import layout

STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
LEVELS = ["exc", "vxc", "fxc", "kxc", "lxc"]


def run_program(*command, folder):
    if "/" not in command[0] and not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]}")
    done = subprocess.run([str(word) for word in command], cwd=folder, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def points(spins, count=200):
    """Inputs over 18 orders of density, followed by the edges of the physical range."""
    random = np.random.default_rng(spins)
    rho = 10 ** random.uniform(-12, 6, (count, 1)) * 10 ** random.uniform(-3, 0, (count, spins))
    gradient = 6 * rho ** (4 / 3) * 10 ** random.uniform(-2, 2, rho.shape)
    if spins == 1:
        sigma, levels, slopes = gradient**2, [[0], [-1e-17], [9e-16], [1e-15], [0.3]], [[0], [-1e-40], [1e-41]]
    else:
        sigma = gradient[:, [0, 0, 1]] * gradient[:, [0, 1, 1]]
        sigma[:, 1] *= random.uniform(-1, 1, count)
        levels = [[0, 0], [0.3, 0], [0, 0.3], [-1e-17, 0.3], [0.3, 0.3], [1e-15, 0], [5e-16, 5e-16], [4e-16, 5e-16]]
        slopes = [[0, 0, 0], [-1e-40, 0, 1e-41], [1e-41, -1.0000001e-41, 1e-41]]
    edges = list(itertools.product(levels, slopes))
    rho, sigma = np.vstack([rho, [edge[0] for edge in edges]]), np.vstack([sigma, [edge[1] for edge in edges]])
    lapl = 40 * np.abs(rho) ** (5 / 3) * random.normal(size=rho.shape)
    tau = np.abs(sigma[:, ::2]) / (8 * np.abs(rho) + 1e-20) + np.abs(lapl) / 10
    return {"rho": rho.squeeze(), "sigma": sigma.squeeze(), "lapl": lapl.squeeze(), "tau": tau.squeeze()}


def largest_error(found, expected, inputs, mu):
    """Each error is relative to the value plus its natural size, so that one near a zero is judged fairly."""
    n = np.maximum(inputs["rho"].reshape(len(inputs["rho"]), -1).sum(axis=1), 1e-20)
    steps = {"rho": n, "sigma": 40 * n ** (8 / 3), "lapl": 40 * n ** (5 / 3), "mu": max(mu, 1e-3)}
    steps["tau"] = steps["lapl"]
    steps["sigma"] = steps["sigma"] + np.abs(inputs["sigma"]).reshape(len(n), -1).max(axis=1)
    errors = []
    for key, values in found.items():
        size = np.abs(expected["zk"]) * (1 if key == "zk" else n)
        for name, power in re.findall(r"(rho|sigma|lapl|tau|mu)(\d?)", key):
            size = size / steps[name] ** int(power or 1)
        wanted = expected[key].reshape(len(n), -1)
        errors.append(np.max(np.abs(values.reshape(wanted.shape) - wanted) / (np.abs(wanted) + size[:, None] + 1e-300)))
    return np.max(errors)


class Library:
    """An exported functional as a shared library."""

    def __init__(self, functional, folder, flags=("-O0",), **settings):
        _, source = export_functional(functional, folder, **settings)
        self.ingredients, self.prefix = functional.ingredients, source.stem
        run_program("gcc", "-std=c99", *STRICT, *flags, "-shared", "-fPIC", source, "-o", "xc.so", "-lm", folder=folder)
        self.library = ctypes.CDLL(str(folder / "xc.so"))

    def call(self, entry, spins, count, mu, threshold, *arrays):
        pointers = [None if array is None else ctypes.c_void_p(array.ctypes.data) for array in arrays]
        scalars = spins, ctypes.c_size_t(count), ctypes.c_double(mu), ctypes.c_double(threshold)
        return getattr(self.library, f"{self.prefix}_{entry}")(*scalars, *pointers)

    def evaluate(self, inputs, mu, order, threshold=1e-15):
        """The outputs up to `order`, or vmu alone for the order "vmu"."""
        spins, count = inputs["rho"].ndim, len(inputs["rho"])
        if order == "vmu":
            entry, keys = "vmu", {"vmu": [0]}
        else:
            entry, keys = (
                "_".join(LEVELS[: order + 1]),
                {"zk": [0], **layout.derivatives(self.ingredients, spins, order)},
            )
        outputs = {key: np.full(layout.shape(count, len(columns)), np.nan) for key, columns in keys.items()}
        arrays = [inputs[name] for name in self.ingredients]
        assert self.call(entry, spins, count, mu, threshold, *arrays, *outputs.values()) == 0
        return outputs
