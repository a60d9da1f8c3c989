"""The cost of the accurate connection, beside one plain CCSD of PySCF with about as many orbitals. Needs PySCF."""

import time

import pyscf

from srfunc import reference
from srfunc.cli.output import print_table


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def plain_ccsd(name, basis):
    pyscf.M(atom=name, basis=basis, verbose=0).RHF().run().CCSD().run().solve_lambda()


def row(name, mu, basis):
    peer = seconds(lambda: plain_ccsd(name, basis))
    ours = seconds(lambda: reference.adiabatic_connection(name, mu))
    return name, ",".join(map(str, mu)), ours, basis, peer, ours / peer


if __name__ == "__main__":
    print_table(
        ("Atom", "mu", "density and all points, s", "basis of the peer", "one CCSD and its Λ, s", "ratio"),
        [row("He", [0.25, 0.5, 1, 2], "aug-cc-pv5z"), row("Be", [0.5], "cc-pcvqz")],
        number_format=".1f",
    )
