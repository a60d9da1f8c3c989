"""Stages, batches and widths move the work about, and change no bits."""

import numpy as np
import pytest

import srfunc
from pointwise import random_arrays
from srfunc.compiler.llvm import backend, schedule
from srfunc.compiler.llvm.elementary import INLINED
from srfunc.functional.routines import build_routine

ROUTINE = build_routine(srfunc.get_functional("gws-pbe").terms, ("rho", "sigma"), 2, 1)


def run(monkeypatch, width, inputs):
    monkeypatch.setattr(backend.Processor, "width", lambda *_: width)
    return backend.MachineRoutine(ROUTINE)(inputs, (0.4, 1e-15))


@pytest.mark.parametrize(("registers", "instructions"), [(1, 60), (2, 800), (4, 3000)])
def test_the_bits_are_those_of_one_point_at_a_time(registers, instructions, monkeypatch):
    inputs = list(random_arrays(1003, 2))
    expected, _ = run(monkeypatch, 1, inputs)
    monkeypatch.setattr(schedule, "_INSTRUCTIONS_IN_A_STAGE", instructions)
    found, finite = run(monkeypatch, registers * backend.host().lanes, inputs)
    assert finite
    for key, values in expected.items():
        np.testing.assert_array_equal(found[key], values)


def test_what_depends_on_mu_alone_runs_once():
    program = ROUTINE.program(INLINED)
    plan = schedule.schedule(program, {"mu", "threshold"}, 8, 2)
    assert "div" in {program.steps[index].op for index in plan.uniform}
    everything = sorted(sum(plan.stages, plan.uniform))
    assert everything == [index for index, step in enumerate(program.steps) if step.op != "const"]
