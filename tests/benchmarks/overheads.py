"""Start-up, small calls, threads and memory: python tests/benchmarks/overheads.py"""

import os
import subprocess
import sys
import tempfile
import timeit
import tracemalloc

from samples import random_points

import srfunc

FIRST_CALL = """
import time
start = time.perf_counter()
import srfunc
imported = time.perf_counter()
srfunc.get_functional("{name}", mu=0.5).evaluate([[0.1, 0.2]], [[0.01, 0.0, 0.02]], order={order})
print(imported - start, time.perf_counter() - imported)
"""


def first_calls():
    print("In a new process, two spins (best of 5), without the cache and with a warm one:")
    for name, order in (("gws-pbe", 1), ("gws-pbe", 2), ("hse06", 2), ("gws-pbe", 4), ("hse06", 4)):
        command = [sys.executable, "-c", FIRST_CALL.format(name=name, order=order)]
        with tempfile.TemporaryDirectory() as folder:
            outputs = [
                subprocess.check_output(command, env={**os.environ, "SRFUNC_CACHE": x}) for x in [folder, "off"] * 6
            ]
        runs = [list(map(float, output.split())) for output in outputs[2:]]
        warm, cold = (min(calling for _, calling in runs[i::2]) for i in (0, 1))
        print(f"  import {min(runs)[0]:.2f} s, first call of {name} at order {order}: {cold:.2f} s and {warm:.2f} s")


def best(f, points, order, number=1, repeat=7):
    f.evaluate(*points, order)
    return min(timeit.repeat(lambda: f.evaluate(*points, order), number=number, repeat=repeat)) / number


def small_calls(f):
    print("A call on 128 points:")
    for spins in (1, 2):
        times = [f"order {order} {best(f, random_points(128, spins), order, 200, 30) * 1e6:.1f} µs" for order in (1, 2)]
        print(f"  {spins} spin{'s' * (spins - 1)}: {', '.join(times)}")


def threads(f):
    print("Two threads over one:")
    for count, spins in ((65_536, 2), (1_000_000, 1), (1_000_000, 2)):
        points, times = random_points(count, spins), {}
        for threads in "121212":
            os.environ["OMP_NUM_THREADS"] = threads
            times[threads] = min(best(f, points, 1), times.get(threads, 1e9))
        print(f"  {count} points, {spins} spin{'s' * (spins - 1)}: {times['1'] / times['2']:.2f} times")


def scaling(f):
    print("One thread, one spin, order 1:")
    os.environ["OMP_NUM_THREADS"] = "1"
    for count in (10**5, 10**6, 10**7):
        points = random_points(count, 1)
        seconds = best(f, points, 1, repeat=3)
        tracemalloc.start()
        outputs = f.evaluate(*points)
        extra = tracemalloc.get_traced_memory()[1] - sum(values.nbytes for values in outputs.values())
        tracemalloc.stop()
        print(f"  {count:.0e} points: {seconds / count * 1e9:.1f} ns a point, {extra / 1e3:.0f} kB beyond the outputs")


if __name__ == "__main__":
    first_calls()
    for measure in (small_calls, threads, scaling):
        measure(srfunc.get_functional("gws-pbe", mu=0.5))
