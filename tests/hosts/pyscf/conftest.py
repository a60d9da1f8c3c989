import csv
import functools
from pathlib import Path

import pytest
from pyscf import dft, gto

import srfunc
from srfunc.hosts import pyscf as sr

MOLECULES = {
    "H": ("H", "6-31g", 1),
    "He": ("He", "6-31g**", 0),
    "Li": ("Li", "6-31g", 1),
    "B": ("B", "6-31g", 1),
    "H2": ("H 0 0 0; H 0 0 1.2", "3-21g", 0),
    "H3": ("H 0 0 0; H 0 0 0.9; H 0 0.7 1.9", "6-31g", 1),
    "LiH": ("Li 0 0 0; H 0 0.3 1.6", "sto-3g", 0),
    "BeH": ("Be 0 0 0; H 0 0 1.4", "sto-3g", 1),
    "H2O": ("O 0 0 0; H 0 0.757 0.587; H 0 -0.757 0.587", "sto-3g", 0),
}


def _molecule(name, **settings):
    atom, basis, spin = MOLECULES[name]
    return gto.M(**{"atom": atom, "basis": basis, "spin": spin, "verbose": 0, **settings})


def _coarse(mf):
    mf.grids.atom_grid = (24, 50)
    return mf.set(conv_tol=1e-11, chkfile=None)


@pytest.fixture(scope="session")
def molecule():
    return _molecule


@pytest.fixture(scope="session")
def coarse():
    """Gives a calculation the grid on which all comparisons are made."""
    return _coarse


@pytest.fixture(scope="session")
def hybrid():
    """A range-separated hybrid that has not been run."""

    def make(mol, kind="RKS", mu=0.5, name="gws-pbe", **options):
        mol = _molecule(mol) if isinstance(mol, str) else mol
        return _coarse(getattr(sr, kind)(mol, srfunc.get_functional(name, mu=mu, **options)))

    return make


@pytest.fixture(scope="session")
def libxc():
    """`hybrid` by PySCF's own route."""

    def make(mol, kind="RKS", mu=0.5):
        mol = _molecule(mol) if isinstance(mol, str) else mol
        return _coarse(getattr(dft, kind)(mol, xc=f"LR_HF({mu}) + GGA_X_PBE_ERF_GWS, GGA_C_PBE_ERF_GWS"))

    return make


@pytest.fixture(scope="session")
def solved(hybrid):
    """`hybrid` after its run. It is shared between tests, which must not change it."""
    return functools.cache(lambda *args, **keywords: hybrid(*args, **keywords).run())


@pytest.fixture(scope="session")
def tabulated():
    """The rows of a quantity in a table made with PySCF and Libxc alone, as (molecule, μ, frozen, value)."""
    with open(Path(__file__).parents[2] / "data/hosts/molecules.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))

    def read(row):
        mol = gto.M(atom=row["atoms"], basis=row["basis"], spin=int(row["spin"]), verbose=0)
        return mol, row["mu"] and float(row["mu"]), int(row["frozen"]), float(row["value"])

    return lambda quantity: [read(row) for row in rows if row["quantity"] == quantity]
