"""Whole runs of production codes with and without the overlay, in wall time: python tests/benchmarks/overlay.py"""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "helpers"))

import programs
from srfunc.cli.output import print_table
from srfunc.export.overlay import write_overlay

# It stands before everything else, and times the outermost calls. Its own clock counts on both sides.
STOPWATCH = r"""
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <time.h>

static double total;
static double now(void) { struct timespec t; clock_gettime(CLOCK_MONOTONIC, &t); return t.tv_sec + 1e-9 * t.tv_nsec; }
__attribute__((destructor)) static void report(void) { if (total) fprintf(stderr, "INSIDE %g\n", total); }
typedef void *P;
#define TIMED(name) void name(P p, size_t np, P a, P b, P c, P d, P e) { \
    static void (*next)(P, size_t, P, P, P, P, P); \
    if (!next) next = dlsym(RTLD_NEXT, #name); \
    total -= now(); next(p, np, a, b, c, d, e); total += now(); }
TIMED(xc_gga_exc) TIMED(xc_gga_vxc) TIMED(xc_gga_exc_vxc)
"""
HSE, PIECES = ["HYB_GGA_XC_HSE06"], ["GGA_X_HJS_PBE", "GGA_C_PBE"]
WATER = {"exact": programs.SCREENED_EXCHANGE, "basis": "DZVP-GTH", "cutoff": 200}
JOBS = {
    "Psi4": (HSE, programs.psi4("show(energy('hse06'))", basis="cc-pvdz", grid=(75, 302))),
    "CP2K": (HSE, programs.cp2k("&HYB_GGA_XC_HSE06\n&END", **WATER)),
    "ABINIT": (PIECES, programs.abinit("toldfe 1e-9", ecut=40)),
    "Elk": (PIECES, programs.elk("")),
}


def times(job, folder, *libraries):
    start = time.perf_counter()
    _, said = job.run(folder, LD_PRELOAD=" ".join(map(str, libraries)), OMP_NUM_THREADS="1")
    return time.perf_counter() - start, sum(map(float, re.findall(r"INSIDE (\S+)", said)))


rows = []
with tempfile.TemporaryDirectory() as temporary:
    folder = Path(temporary)
    linking = ["-Wl,--no-as-needed", "-lxc", "-ldl", "-o", folder / "stopwatch.so"]
    subprocess.run(["gcc", "-O2", "-shared", "-fPIC", "-xc", "-", *linking], input=STOPWATCH, text=True, check=True)
    for name, (slots, job) in JOBS.items():
        sides = [[], [write_overlay(slots, folder / "overlay.so", order=2)]]
        runs = [times(job, folder / f"{name}{k}", folder / "stopwatch.so", *sides[k % 2]) for k in range(6)]
        (whole, inside), (our_whole, our_inside) = (map(min, zip(*runs[side::2], strict=True)) for side in (0, 1))
        timed = [inside, our_inside, inside / our_inside] if our_inside else [None] * 3  # ABINIT calls xc_gga itself
        rows.append([name, whole, our_whole, whole / our_whole, *timed])
headings = ["Program", "whole", "overlaid", "ratio", "in the functional", "overlaid", "ratio"]
print_table(headings, rows, "Seconds, the best of three", ".3g")
