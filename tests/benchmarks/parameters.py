"""A sweep over options and weights, and what arguments cost beside constants: python tests/benchmarks/parameters.py"""

import os
import time
import timeit

import numpy as np

import srfunc

CASES = (("pbe-x", "kappa", 0.804), ("gws-pbe-x", "kappa", 0.804), ("gws-pbe-c", "power", 2.78))
RHO = np.geomspace(1e-3, 10, 200_000).reshape(-1, 2)
SIGMA = np.square(RHO)[:, [0, 0, 1]]


def main():
    os.environ["SRFUNC_CACHE"] = "off"
    srfunc.get_functional("mu-lda", 0.5).evaluate(0.1)  # loads LLVM
    print("functional  first value  1,000 more  over the first  time a point, argument over constant")
    for name, option, default in CASES:
        marks = [time.perf_counter()]
        for values in ([1.005], np.linspace(1.01, 1.05, 1000)):
            for x in values:
                changed = x * srfunc.get_functional(name, **{option: x * default})
                changed.evaluate(RHO[:8], SIGMA[:8], mu=0.5 * changed.follows_mu)
            marks.append(time.perf_counter())
        first, rest = np.diff(marks)
        calls = [
            lambda f=f: f.evaluate(RHO, SIGMA, mu=0.5 * f.follows_mu) for f in (changed, srfunc.get_functional(name))
        ]
        argument, constant = np.min([[timeit.timeit(call, number=1) for call in calls] for _ in range(60)], axis=0)
        print(f"{name:10}  {first:9.2f} s  {rest:8.2f} s  {rest / first:14.1f}  {argument / constant:.2f}")
    start = time.perf_counter()
    result = srfunc.comparison.fit("gws-pbe-x", ["kappa", "b"])
    print(f"Two options fitted to {len(result.residuals)} references: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()
