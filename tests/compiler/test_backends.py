import multiprocessing
import platform
import sys

import numpy as np
import pytest

import srfunc
from pointwise import random_arrays
from srfunc.compiler import backends
from srfunc.compiler.llvm import backend as llvm_backend
from srfunc.compiler.llvm import threads
from srfunc.compiler.llvm.backend import MachineRoutine, Processor, host, machine_assembly
from srfunc.functional.routines import build_routine

F = srfunc.get_functional("gws-pbe", mu=0.4)
X86 = host().triple if platform.machine() == "x86_64" else "x86_64-unknown-linux-gnu"
ARM = host().triple if platform.machine() in ("aarch64", "arm64") else "aarch64-unknown-linux-gnu"
# Each with an instruction that shows vector code.
PROCESSORS = {
    "avx512": (Processor(X86, "skylake-avx512", "+avx,+avx512f"), "%zmm"),
    "avx2": (Processor(X86, "haswell", "+avx,+avx2,+fma"), "%ymm"),
    "x86-64": (Processor(X86, "x86-64"), "mulpd"),
    "aarch64": (Processor(ARM, "generic"), ".2d"),
}


def assert_close(found, expected):
    assert list(found) == list(expected)
    for key in expected:
        np.testing.assert_allclose(found[key], expected[key], rtol=1e-9, err_msg=key)
        assert np.median(abs(found[key] / expected[key] - 1)) < 1e-14


@pytest.mark.parametrize("name", PROCESSORS)
def test_vector_code_for_each_processor(name):
    processor, instruction = PROCESSORS[name]
    routine = build_routine(F.terms, ("rho", "sigma"), 2, 1)
    text = machine_assembly(routine, processor)
    assert instruction in text
    assert not any(f"{call}\t{function}" in text for call in ("callq", "bl") for function in ("exp", "log", "fma"))
    needed = set(filter(None, processor.features.split(",")))
    if processor.triple == host().triple and needed <= set(host().features.split(",")):
        rho, sigma = random_arrays(101, 2, lowest=1e-3)
        found, finite = MachineRoutine(routine, processor)([rho, sigma], (0.4, 1e-15))
        assert finite
        assert_close(found, F.evaluate(rho, sigma))


@pytest.mark.parametrize("spins", [1, 2])
def test_numpy_gives_the_same_numbers(spins, monkeypatch):
    rho, sigma = random_arrays(9000, spins, lowest=1e-3)
    expected = F.evaluate(rho, sigma, dmu=True)
    monkeypatch.setenv("SRFUNC_BACKEND", "numpy")
    found = F.with_mu(0.4).evaluate(rho, sigma, dmu=True)
    assert_close(found, expected)
    assert not np.array_equal(found["vrho"], expected["vrho"]), "the same back end ran twice"
    with pytest.raises(srfunc.SrfuncError, match=r"rho\[1.* is NaN"):
        F.with_mu(0.4).evaluate(np.where(rho == rho[1], np.nan, rho), sigma, dmu=True)


def test_without_a_jit_numpy_takes_over(monkeypatch):
    def forbid():
        raise OSError("no executable memory")

    monkeypatch.setattr(llvm_backend, "check_executable_memory", forbid)
    with pytest.warns(srfunc.SrfuncWarning, match="no executable memory"):
        assert backends._best_backend.__wrapped__() == "numpy"


def test_an_unknown_back_end(monkeypatch):
    monkeypatch.setenv("SRFUNC_BACKEND", "cuda")
    with pytest.raises(srfunc.SrfuncError, match="SRFUNC_BACKEND"):
        F.with_mu(0.4).evaluate(1, 1)


def test_a_point_gives_the_same_bits_wherever_it_stands():
    rho, sigma = random_arrays(40, 2)
    whole = F.evaluate(rho, sigma)
    for start, count in [(0, 1), (3, 7), (1, 8), (5, 17), (7, 33)]:
        for key, values in F.evaluate(rho[start : start + count], sigma[start : start + count]).items():
            np.testing.assert_array_equal(values, whole[key][start : start + count])


@pytest.mark.parametrize("count", ["2", "3", "16"])
def test_threads_give_the_same_bits(count, monkeypatch):
    rho, sigma = random_arrays(150_003, 2)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    expected = F.evaluate(rho, sigma)
    monkeypatch.setenv("OMP_NUM_THREADS", count)
    assert threads.thread_count() == int(count)
    for key, values in F.evaluate(np.asfortranarray(rho), sigma).items():
        np.testing.assert_array_equal(values, expected[key])
    rho[-1, 1] = np.inf
    with pytest.raises(srfunc.SrfuncError, match=r"rho\[150002, 1\] is infinite"):
        F.evaluate(rho, sigma)


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_threads_survive_a_fork(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    rho, sigma = random_arrays(100_000, 1)
    expected = F.evaluate(rho, sigma)["zk"]

    def in_child():
        same = np.array_equal(F.evaluate(rho, sigma)["zk"], expected)
        sys.exit(0 if same and np.array_equal((2 * F).evaluate(rho, sigma, 0)["zk"] < 0, expected < 0) else 1)

    child = multiprocessing.get_context("fork").Process(target=in_child, daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0
