"""The basis-set correction of benzene in cc-pVTZ with density fitting, against its SCF and MP2. Wall seconds."""

import time
import tracemalloc

from pyscf import gto, lib, scf

from srfunc.hosts import pyscf as sr

RING = [(1, 0), (0.5, 0.75**0.5), (-0.5, 0.75**0.5), (-1, 0), (-0.5, -(0.75**0.5)), (0.5, -(0.75**0.5))]
ATOMS = [(element, (r * x, r * y, 0)) for element, r in (("C", 1.39), ("H", 2.48)) for x, y in RING]
SPARE_MEGABYTES = 100


def timed(task):
    start = time.perf_counter()
    return task(), time.perf_counter() - start


def main():
    mol = gto.M(atom=ATOMS, basis="cc-pvtz", verbose=0)
    print(f"{'':14}{'SCF + MP2':>10}{'correction':>12}{'ratio':>7}{'energy':>14}")
    for label, frozen in (("frozen core", 6), ("all electrons", 0)):
        second, host = timed(lambda frozen=frozen: scf.RHF(mol).density_fit().run().MP2().run(frozen=frozen))
        result, own = timed(lambda second=second: sr.basis_correction(second))
        print(f"{label:14}{host:10.1f}{own:12.1f}{own / host:7.2f}{result.energy:14.8f}", flush=True)
    tracemalloc.start()
    tight, own = timed(lambda: sr.basis_correction(second, max_memory=lib.current_memory()[0] + SPARE_MEGABYTES))
    peak, change = tracemalloc.get_traced_memory()[1] / 1e6, tight.energy - result.energy
    print(f"With {SPARE_MEGABYTES} MB to spare: {peak:.0f} MB of arrays, {own:.1f} s, energy within {abs(change):.0e}")


if __name__ == "__main__":
    main()
