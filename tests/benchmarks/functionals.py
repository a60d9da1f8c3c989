"""`evaluate` beside the C entry points of PySCF's Libxc, on one core: python tests/benchmarks/functionals.py

srfunc's time includes its input checks and the allocation of its outputs. Libxc writes into arrays made beforehand.
With --avx2, srfunc compiles for Haswell, whatever else the processor offers.
"""

import ctypes
import functools
import os
import sys
import time

os.environ["OMP_NUM_THREADS"] = "1"

import numpy as np
from pyscf.dft import libxc
from samples import random_points

import srfunc
from srfunc.compiler.llvm import backend as llvm_backend
from srfunc.functional.ingredients import layout

POINTS, SLICE, MU, ROUNDS = 65_536, 2048, 0.5, 15
PEERS = {"gws-pbe": ("GGA_X_PBE_ERF_GWS", "GGA_C_PBE_ERF_GWS"), "pmgb-lda": ("LDA_X_ERF", "LDA_C_PW_ERF")}
library = ctypes.CDLL(libxc._itrf._name)
library.xc_func_alloc.restype = ctypes.c_void_p


def in_slices(entry, handle, arrays):
    """Libxc's work as calls about as short as ours. A busy machine would interrupt every long one, and flatter us."""
    count = len(arrays[0])
    return [
        functools.partial(entry, handle, ctypes.c_size_t(min(SLICE, count - i)), *(x[i:].ctypes for x in arrays))
        for i in range(0, count, SLICE)
    ]


def libxc_call(name, family, rho, sigma, order, mu=MU):
    """Calls of xc_gga_exc_vxc or its like, and the arrays that they fill."""
    handle = ctypes.c_void_p(library.xc_func_alloc())
    library.xc_func_init(handle, int(libxc.XC_CODES[name]), rho.ndim)
    parameter = b"short_range_omega" if name == "LDA_C_PW_ERF" else b"_omega"
    library.xc_func_set_ext_params_name(handle, parameter, ctypes.c_double(mu))
    widths = [1, *map(len, layout.derivatives(family, rho.ndim, order).values())]
    outputs = [np.zeros(layout.shape(len(rho), width)) for width in widths]
    entry = getattr(library, f"xc_{family}_exc_vxc" + "_fxc" * (order == 2))
    return in_slices(entry, handle, [rho, sigma][: 1 + (family == "gga")] + outputs), outputs


def seconds(call):
    """By the clock. A call that had to wait for the processor is tried again, a few times."""
    for _ in range(4):
        worked, start = time.thread_time(), time.perf_counter()
        call()
        passed = time.perf_counter() - start
        if passed < 1.1 * (time.thread_time() - worked):
            break
    return passed


def best_times(calls):
    """Wall nanoseconds a point, for each call or list of slices. They take turns, so a busy moment costs all alike."""
    slices = {label: call if isinstance(call, list) else [call] for label, call in calls.items()}
    rounds = [{label: [seconds(x) for x in own] for label, own in slices.items()} for _ in range(ROUNDS)]
    return {label: np.min([times[label] for times in rounds], axis=0).sum() / POINTS * 1e9 for label in calls}


def measure(spins, order):
    rho, sigma = random_points(POINTS, spins)
    calls = {}
    for name in (*PEERS, "mu-pbe"):
        f = srfunc.get_functional(name, mu=MU)
        ours = f.evaluate(rho, sigma, order)
        calls[name] = lambda f=f: f.evaluate(rho, sigma, order)
        energy = 0
        for peer in PEERS.get(name, ()):
            calls[peer], outputs = libxc_call(peer, f.family, rho, sigma, order)
            for call in calls[peer]:
                call()
            energy += outputs[0]
        assert name not in PEERS or np.median(abs(energy / ours["zk"] - 1)) < 1e-10, "not the same functional"
    return best_times(calls)


def main():
    if "--avx2" in sys.argv:
        haswell = llvm_backend.Processor(llvm_backend.host().triple, "haswell", "+avx,+avx2,+fma")
        llvm_backend.host = lambda: haswell
    print(f"Libxc {libxc.libxc_version()}, {POINTS} points, nanoseconds a point")
    print("spins order | gws-pbe  Libxc ratio | pmgb-lda  Libxc ratio | mu-pbe  over gws-pbe")
    for spins in (1, 2):
        for order in (1, 2):
            times = measure(spins, order)
            line = f"{spins:5} {order:5} "
            for name, peers in PEERS.items():
                theirs = sum(times[peer] for peer in peers)
                line += f"| {times[name]:{len(name)}.1f} {theirs:6.0f} {theirs / times[name]:5.1f} "
            print(f"{line}| {times['mu-pbe']:6.1f} {times['mu-pbe'] / times['gws-pbe']:13.2f}")


if __name__ == "__main__":
    main()
