"""The machine code for 64-bit ARM, run under qemu-user."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import pointwise
import srfunc
from exported import STRICT, largest_error, points, run_program
from srfunc.export.interface import VMU, derivative_entries
from srfunc.export.machine import toolchain
from srfunc.export.machine.code import MachineCode, table
from srfunc.export.overlay.library import SOURCES
from srfunc.functional.ingredients import layout

GCC, QEMU = "aarch64-linux-gnu-gcc", "qemu-aarch64"
pytestmark = pytest.mark.skipif(not (shutil.which(GCC) and shutil.which(QEMU)), reason=f"needs {GCC} and {QEMU}")

ROWS = [json.loads(line) for line in (Path(__file__).parents[1] / "data/functionals/pointwise.jsonl").open()]
MAIN = r"""
#include <stdio.h>
#include <stdlib.h>

static double *next_numbers(size_t count)
{
    double *numbers = malloc(count * sizeof(double));
    if (fread(numbers, sizeof(double), count, stdin) != count) exit(0);
    return numbers;
}

/* Each request is the table, spins, points and mu, and then the inputs. The answer is all outputs of that table. */
int main(void)
{
    for (;;) {
        const double *request = next_numbers(4), *in[MOST_INPUTS];
        const int count = counts[(int)request[0]], s = (int)request[1] - 1;
        const size_t np = (size_t)request[2];
        const Output *outputs = tables[(int)request[0]];
        const Routine *routine = outputs[count - 1].routine[s];
        double *out[count];
        for (int a = 0; a < routine->inputs; a++) in[a] = next_numbers(np * routine->input_width[a]);
        for (int a = 0; a < count; a++) out[a] = malloc(np * outputs[a].width[s] * sizeof(double));
        if (compute(processor_level(), s, np, request[3], 1e-15, in, out, outputs, count) < np) return 1;
        for (int a = 0; a < count; a++) fwrite(out[a], sizeof(double), np * outputs[a].width[s], stdout);
    }
}
"""


def on_arm(f, requests, folder):
    """The outputs for each request (inputs, μ, order), where the order may be "vmu". One point runs scalar code."""
    code = MachineCode(f, f.ingredients, triple="aarch64-unknown-linux-gnu")
    orders = list(dict.fromkeys(order for *_, order in requests))
    arrays = [(VMU if order == "vmu" else derivative_entries(f.ingredients, order)[-1]).outputs for order in orders]
    # Only the last output's routine runs.
    rows = [[*(code.output(array, -1) for array in own[:-1]), code.output(own[-1])] for own in arrays]
    lines = ['#include "machine.h"', *code.declarations, *(table(f"table{i}", own) for i, own in enumerate(rows))]
    lines.append(f"static const Output *tables[] = {{{', '.join(f'table{i}' for i in range(len(rows)))}}};")
    lines.append(f"static const int counts[] = {{{', '.join(str(len(own)) for own in rows)}}};")
    (folder / "main.c").write_text("\n".join([*lines, MAIN]))
    run_program(GCC, *toolchain.FLAGS, *STRICT, "-static", "main.c", *code.objects, "-lm", "-o", "main", folder=folder)
    sent = []
    for inputs, mu, order in requests:
        sent += [[orders.index(order), inputs["rho"].ndim, len(inputs["rho"]), mu], *map(inputs.get, f.ingredients)]
    given = np.concatenate(sent, axis=None, dtype=float).tobytes()
    numbers = np.frombuffer(subprocess.check_output([QEMU, folder / "main"], input=given))
    for inputs, _, order in requests:
        count, spins, found = len(inputs["rho"]), inputs["rho"].ndim, {}
        for array in arrays[orders.index(order)]:
            values, numbers = np.split(numbers, [count * array.widths[spins - 1]])
            found[array.name] = values.reshape(count, array.widths[spins - 1])
        yield found


def settings(row):
    return row["name"], row["interaction"], row["part"], json.dumps(row["options"])


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(case, id="-".join(case), marks=() if case[::2] == ("pmgb-lda", "c") else pytest.mark.slow)
        for case in sorted(set(map(settings, ROWS)))
    ],
)
def test_stored_points(case, tmp_path):
    rows = [row for row in ROWS if settings(row) == case]
    f = srfunc.get_functional(case[0], None, *case[1:3], **rows[0]["options"])
    requests, checks = [], []
    for row in rows:
        orders = [2, *[3] * ("v3rho3" in row["expected"]), *["vmu"] * ("vmu" in row["expected"])]
        for order, count in ((order, count) for order in orders for count in (1, 3)):
            inputs = {name: np.tile(row[name], (count, 1)) for name in f.ingredients}
            inputs = {name: x.reshape(layout.shape(*x.shape)) for name, x in inputs.items()}
            requests.append((inputs, row["mu"], order))
            checks.append(row)
    zeros = {key: [np.zeros(1)] for row in rows for key in row["expected"]}
    for row, found in zip(checks, on_arm(f, requests, tmp_path), strict=True):
        errors = pointwise.errors(row, {key: values[-1] for key, values in (zeros | found).items()})
        assert all(errors[key] < pointwise.tolerance(key) for key in found if key in errors), (errors, row)
        assert found.keys() & errors.keys()


@pytest.mark.parametrize(
    "name", ["wb97x", *(pytest.param(name, marks=pytest.mark.slow) for name in ("hse06", "cam-b3lyp", "wb97m-v"))]
)
def test_the_catalogue_equals_evaluate(name, tmp_path):
    f = srfunc.get_functional(name)
    requests = [(points(spins), f.mu, order) for spins in (1, 2) for order in (1, 2)]
    for (inputs, mu, order), found in zip(requests, on_arm(f, requests, tmp_path), strict=True):
        assert largest_error(found, f.evaluate(**inputs, order=order), inputs, mu) < 1e-11


def test_the_overlay_compiles_without_warnings(tmp_path):
    flags = *STRICT, "-Wshadow", "-Wconversion"
    run_program(GCC, *toolchain.FLAGS, *flags, "-c", *sorted(SOURCES.glob("*.c")), folder=tmp_path)
