"""Steps for `libxc_host`, and their results under an overlay."""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from srfunc.export import overlay
from srfunc.functional.ingredients import layout

FAMILIES = {"lda": ("rho",), "gga": ("rho", "sigma"), "mgga": ("rho", "sigma", "lapl", "tau")}
ENTRIES = {
    "": range(5),
    "_new": range(5),
    "_exc": [0],
    "_exc_vxc": [0, 1],
    "_vxc": [1],
    "_exc_vxc_fxc": [0, 1, 2],
    "_vxc_fxc": [1, 2],
    "_fxc": [2],
    "_exc_vxc_fxc_kxc": range(4),
    "_vxc_fxc_kxc": [1, 2, 3],
    "_kxc": [3],
    "_lxc": [4],
}
UNTOUCHED = 7.0


def densities(spins, count=5):
    random = np.random.default_rng(count)
    rho = 10 ** random.uniform(-2, 1, (count, spins))
    gradient = rho ** (4 / 3) * random.uniform(0.5, 6, rho.shape)
    sigma = gradient**2 if spins == 1 else gradient[:, [0, 0, 1]] * gradient[:, [0, 1, 1]] * (1, 0.4, 1)
    tau = gradient**2 / (8 * rho) + rho ** (5 / 3) * random.uniform(0.5, 6, rho.shape)
    arrays = {"rho": rho, "sigma": sigma, "lapl": random.normal(size=rho.shape) * rho ** (5 / 3), "tau": tau}
    return {name: values[:, 0] if spins == 1 else values for name, values in arrays.items()}


def packed(values):
    return bytearray(np.asarray(values, float).tobytes())


class Call:
    """An evaluation. After the run, `outputs` has its results. Keys beyond `order`, or in `without`, are NULL."""

    def __init__(self, family, inputs, entry="_exc_vxc", handle="f", order=4, without=()):
        self.inputs, count = inputs, len(inputs["rho"])
        keys = {"zk": [()], **layout.derivatives(FAMILIES[family], inputs["rho"].ndim, 4)}
        self.keys = {key: columns for key, columns in keys.items() if len(columns[0]) in ENTRIES[entry]}
        arrays = [
            None if key in without or len(columns[0]) > order else packed(np.full(count * len(columns), UNTOUCHED))
            for key, columns in self.keys.items()
        ]
        given = [None if inputs[name] is None else packed(inputs[name]) for name in FAMILIES[family]]
        arguments = [order, count, *given, arrays] if entry == "_new" else [count, *given, *arrays]
        self.step = (f"xc_{family}{entry}", handle, *arguments)

    def read(self, step):
        arrays = step[-1] if isinstance(step[-1], list) else step[-len(self.keys) :]
        self.outputs = {
            key: np.frombuffer(array).reshape(layout.shape(-1, len(columns)))
            for (key, columns), array in zip(self.keys.items(), arrays, strict=True)
            if array is not None
        }


class Outcome(NamedTuple):
    status: int
    err: str


def play(libxc, replace, *steps, order=1):
    """Run the steps under the overlay of `replace`, or on Libxc alone for None."""
    with tempfile.TemporaryDirectory() as folder:
        script, results, environment = Path(folder, "steps"), Path(folder, "results"), dict(os.environ)
        script.write_bytes(pickle.dumps([step.step if isinstance(step, Call) else step for step in steps]))
        if replace is not None:
            environment["LD_PRELOAD"] = str(overlay.write_overlay(replace, Path(folder, "overlay.so"), order=order))
        command = [sys.executable, "-S", Path(__file__).with_name("libxc_host.py"), libxc.library, script, results]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        for step, result in zip(steps, pickle.loads(results.read_bytes()), strict=True) if results.exists() else ():
            if isinstance(step, Call):
                step.read(result)
    return Outcome(done.returncode, done.stderr)


def init(slot, spins=1, handle="f"):
    return "xc_func_init", handle, slot, spins


def set_parameter(name, value, handle="f"):
    return "xc_func_set_ext_params_name", handle, name, float(value)


def set_parameters(*values, handle="f"):
    return "xc_func_set_ext_params", handle, packed(values)


def assert_gives(call, functional, **settings):
    """What the functional does not read must be zero."""
    order = max(len(call.keys[key][0]) for key in call.outputs)
    expected = functional.evaluate(**{name: call.inputs[name] for name in functional.reads}, order=order, **settings)
    for key, values in call.outputs.items():
        np.testing.assert_allclose(values, expected.get(key, 0), rtol=1e-9, atol=1e-13, err_msg=f"{call.step[0]} {key}")
