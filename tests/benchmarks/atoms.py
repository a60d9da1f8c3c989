"""Wall seconds to solve atoms and to sweep their exact exchange, and PySCF's on the same atoms in the same run."""

import importlib.util
import os
import subprocess
import sys
import time

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["SRFUNC_CACHE"] = "off"

import numpy as np

from srfunc import atoms, get_functional
from srfunc.cli.output import print_table


def timed(function, *arguments):
    start = time.perf_counter()
    result = function(*arguments)
    return result, time.perf_counter() - start


def first_call(method):
    """Be in a new process: start-up, imports and compiling included, with no cache."""
    code = f"from srfunc import atoms; atoms.solve('Be', {method!r})"
    return timed(subprocess.check_output, [sys.executable, "-c", code])[1]


def peer(atom):
    """PySCF's Hartree-Fock in an even-tempered basis: its time, and how far above our energy it ends."""
    if atom.nuclear_charge > 18 or not importlib.util.find_spec("pyscf"):
        return None, None
    import pyscf

    shells = [(0, 30, 0.03, 2.0), (1, 20, 0.04, 2.0)][: 1 + max(shell.l for shell in atom.shells)]
    energy, seconds = timed(pyscf.M(atom=atom.name, basis=pyscf.gto.etbs(shells), verbose=0).RHF().kernel)
    return seconds, f"{energy - atom.energy:.0e}"


def main():
    methods = {"hf": "hf", "lda": "lda", "mu-pbe": "mu-pbe:mu=0.5"}
    print_table(("Be, first call", "seconds"), [(name, first_call(text)) for name, text in methods.items()], "", ".2f")
    for method in ("lda", get_functional("mu-pbe", 0.5)):
        atoms.solve("He", method)  # compiles
    rows = []
    for name in ("Be", "Ne", "Ar", "Kr", "Xe"):
        solved, seconds = zip(*(timed(atoms.solve, name, method) for method in methods.values()), strict=True)
        sweep = timed(atoms.exact_exchange, solved[0], np.linspace(0, 10, 40), "erfgau")[1]
        other, excess = peer(solved[0])
        rows.append((name, *seconds, sweep, other, other and other / seconds[0], excess))
    print()
    print_table(("Atom", *methods, "exchange at 40 μ", "PySCF hf", "PySCF/ours", "PySCF's error"), rows, "", ".2f")


if __name__ == "__main__":
    main()
