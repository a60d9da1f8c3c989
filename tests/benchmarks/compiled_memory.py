"""Memory over a sweep of an option: python tests/benchmarks/compiled_memory.py [COUNT]

In the first sweep each value compiles anew, so old code must be freed. In the second the values are arguments.
"""

import sys
from pathlib import Path

import srfunc
from srfunc.functional import routines


def resident_megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def as_argument(d, mu, interaction, *, kappa=0.8):
    local = srfunc.uniform.short_range_exchange(d.rs, mu, interaction)
    return local * (1 + 0.2 * d.s2 / (1 + 0.2 * d.s2 / kappa))


def as_constant(d, mu, interaction, *, kappa=0.8):
    # A formula that looks at an option in Python has other code for each value.
    return as_argument(d, mu, interaction, kappa=float(kappa))


def sweep(exchange, count):
    formula, marks = srfunc.Formula("swept", exchange=exchange), {}
    before = routines.compiled.cache_info().misses
    for step in range(1, count + 1):
        functional = (1 + step / count) * srfunc.get_functional(formula, 0.5, kappa=0.5 + step / count)
        functional.evaluate(0.1, 0.01)
        if step == 1 or step % (count // 5) == 0:
            marks[step] = resident_megabytes()
            compiled = routines.compiled.cache_info().misses - before
            print(f"{step:6} values, {compiled:6} compiled: {marks[step]:.1f} MB", flush=True)
    print(f"At the end over after a fifth: {marks[count] / marks[count // 5]:.3f}")


if __name__ == "__main__":
    for exchange in (as_constant, as_argument):
        sweep(exchange, int(sys.argv[1]) if sys.argv[1:] else 5000)
