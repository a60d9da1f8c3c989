"""gws-pbe in PySCF: through srfunc, and through PySCF's own Libxc. Wall seconds on one core, the best of five turns.

Benzene has two turns. Arguments choose cases by name.
"""

import os
import re
import sys
import time

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["SRFUNC_CACHE"] = "off"

import numpy as np
from pyscf import dft, gto

import srfunc
from srfunc.hosts import pyscf as sr

MU = 0.5
WATER = gto.M(atom="O 0 0 0; H 0 0.757 0.587; H 0 -0.757 0.587", basis="cc-pvdz", verbose=0)
AMIDOGEN = gto.M(atom="N 0 0 0; H 0 0.8 0.63; H 0 -0.8 0.63", basis="cc-pvdz", spin=1, verbose=0)
RING = [(np.cos(angle), np.sin(angle), 0) for angle in np.arange(6) * np.pi / 3]
BENZENE = gto.M(
    atom=[(name, r * np.array(x)) for x in RING for name, r in (("C", 1.39), ("H", 2.48))], basis="cc-pvdz", verbose=0
)


def ours(mol):
    return (sr.UKS if mol.spin else sr.RKS)(mol, srfunc.get_functional("gws-pbe", mu=MU)).set(conv_tol=1e-11)


def libxc(mol):
    return dft.KS(mol, xc=f"LR_HF({MU}) + GGA_X_PBE_ERF_GWS, GGA_C_PBE_ERF_GWS").set(conv_tol=1e-11)


def energy(mf):
    return mf.kernel()


def direct_energy(mf):
    mf._is_mem_enough = lambda: False
    return mf.kernel()


def gradient(mf):
    return mf.Gradients().kernel()


def excitations(mf):
    return mf.TDDFT().run(nstates=3).e


# The label, the molecule, whether the SCF runs before the clock starts, and the task.
CASES = [
    ("RKS, H2O", WATER, False, energy),
    ("RKS, direct", WATER, False, direct_energy),
    ("UKS, NH2", AMIDOGEN, False, energy),
    ("gradient, H2O", WATER, True, gradient),
    ("TDDFT, H2O", WATER, True, excitations),
    ("RKS, benzene", BENZENE, False, energy),
]


def timed(route, mol, prepared, task):
    mf = route(mol).run() if prepared else route(mol)
    start = time.perf_counter()
    result = task(mf)
    return time.perf_counter() - start, result


def main():
    print(f"{'cc-pVDZ':16}{'srfunc':>8}{'first':>8}{'Libxc':>8}{'Libxc/srfunc':>14}{'difference':>12}")
    for label, *case in CASES:
        if not re.search("|".join(sys.argv[1:]), label):
            continue
        runs = [[timed(route, *case) for route in (ours, libxc)] for _ in range(2 if case[0] is BENZENE else 5)]
        best, peer = (min(run[i][0] for run in runs) for i in (0, 1))
        (first, found), (_, expected) = runs[0]
        print(f"{label:16}{best:8.2f}{first:8.2f}{peer:8.2f}{peer / best:14.2f}{np.abs(found - expected).max():12.0e}")
    print("The first run compiles the functional, if an earlier one has not.")


if __name__ == "__main__":
    main()
