"""Memory over a sweep in which every value compiles anew: python tests/benchmarks/compiled_memory.py [COUNT]"""

import sys
from pathlib import Path

import srfunc


def resident_megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def exchange(d, mu, interaction, *, kappa=0.8):
    # A formula that looks at an option in Python has other code for each value.
    local = srfunc.uniform.short_range_exchange(d.rs, mu, interaction)
    return local * (1 + 0.2 * d.s2 / (1 + 0.2 * d.s2 / float(kappa)))


def main(count):
    formula, marks = srfunc.Formula("swept", exchange=exchange), {}
    for step in range(1, count + 1):
        functional = (1 + step / count) * srfunc.get_functional(formula, 0.5, kappa=0.5 + step / count)
        functional.evaluate(0.1, 0.01)
        if step == 1 or step % (count // 5) == 0:
            marks[step] = resident_megabytes()
            print(f"{step:6} values: {marks[step]:.1f} MB", flush=True)
    print(f"At the end over after a fifth: {marks[count] / marks[count // 5]:.3f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 5000)
