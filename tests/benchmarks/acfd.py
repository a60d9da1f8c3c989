"""The wall time of one ACFD correlation energy, which should stay under 0.2 s, and its error.

Run: python tests/benchmarks/acfd.py
"""

import time

import srfunc
from srfunc.cli.output import print_table
from srfunc.gas import acfd_correlation

RS = 4
# From tests/data/kernels/acfd_correlation.csv.
REFERENCE = {
    "rpa": -0.04680557,
    "alda": -0.01780215,
    "toulouse": -0.02891811,
    "cp-simple": -0.03136471,
    "cp-general": -0.03098127,
    "mcs": -0.02920960,
    "cdop": -0.02867020,
    "ra": -0.03205900,
    "gki": -0.03025622,
    "ralda": -0.03196743,
    "akck": -0.02829994,
    "mcp07": None,
    "rmcp07": -0.03287281,
    "toulouse:mu=1": -0.02802051,
}


def timed(kernel):
    start = time.perf_counter()
    energy = acfd_correlation(kernel, RS)
    return time.perf_counter() - start, energy


def main():
    rows = []
    for name, reference in REFERENCE.items():
        kernel = srfunc.get_kernel(name)
        first, energy = timed(kernel)  # includes the tracing of derivatives
        later = min(timed(kernel)[0] for _ in range(5))
        error = reference and f"{energy - reference:.0e}"
        rows.append((name, f"{1000 * first:.0f}", f"{1000 * later:.0f}", f"{energy:.8f}", error))
    print_table(("kernel", "first, ms", "later, ms", "energy", "error"), rows, f"One ACFD energy at rs = {RS}, hartree")


if __name__ == "__main__":
    main()
