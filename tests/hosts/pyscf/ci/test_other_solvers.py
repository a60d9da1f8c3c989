"""FCIDUMP files, and the self-consistent loop around a solver that is not PySCF's FCI."""

import re

import numpy as np
import pytest
from pyscf import fci
from pyscf.tools import fcidump

from srfunc import SrfuncError, get_functional
from srfunc.hosts import pyscf as sr


def close(energy):
    return pytest.approx(energy, abs=1e-8)


def lowest(path):
    file = fcidump.read(path, verbose=False)
    electrons = (file["NELEC"] + file["MS2"]) // 2, (file["NELEC"] - file["MS2"]) // 2
    return fci.direct_spin1.kernel(file["H1"], file["H2"], file["NORB"], electrons, ecore=file["ECORE"])[0]


@pytest.mark.parametrize("interaction", ["erf", "erfgau"])
def test_the_file_has_the_total_energy_as_its_eigenvalue(solved, tmp_path, interaction):
    mc = sr.CASSCF(solved("LiH", name="mu-lda", interaction=interaction), 3, 2).run()
    mc.write_fcidump(tmp_path / "FCIDUMP")
    assert lowest(tmp_path / "FCIDUMP") == close(mc.e_tot)
    assert [path.name for path in tmp_path.iterdir()] == ["FCIDUMP"]


def test_the_file_of_a_hybrid_gives_its_coupled_cluster(solved, tmp_path):
    solved("LiH").write_fcidump(str(tmp_path / "FCIDUMP"), frozen=1)
    assert lowest(tmp_path / "FCIDUMP") == close(sr.CCSD(solved("LiH"), frozen=1).run().e_tot)


def test_an_open_shell_has_blocks_for_each_spin(solved, tmp_path):
    mc, path = sr.CASCI(solved("BeH"), 4, 3).run(), tmp_path / "FCIDUMP"
    mc.write_fcidump(path)
    head, body = path.read_text().split("&END\n")
    assert "NORB=4,NELEC=3,MS2=1," in head
    assert "IUHF=1" in head
    rows, blocks = np.loadtxt(body.splitlines()), np.zeros((5, 5, 5, 5, 5))
    ends = np.flatnonzero(rows[:, 1] == 0)
    for number, (block, own) in enumerate(zip(blocks, np.split(rows, ends), strict=False)):
        p, q, r, s = own[:, 1:].astype(int).T
        for index in [(p, q, r, s), (q, p, r, s), (p, q, s, r), (q, p, s, r)]:
            block[index] = own[:, 0]
            if number < 2:
                block[index[2:] + index[:2]] = own[:, 0]
    h1, eri = blocks[3:, 1:, 1:, 0, 0], blocks[[0, 2, 1], 1:, 1:, 1:, 1:]
    assert fci.direct_uhf.kernel(h1, eri, 4, (2, 1), ecore=rows[-1, 0])[0] == close(mc.e_tot)
    mc.write_fcidump(path, restricted=True)
    assert lowest(path) == pytest.approx(mc.e_tot, abs=1e-4)


@pytest.mark.parametrize(("wfnsym", "number"), [(None, 1), ("A1u", 5)])
def test_symmetry_is_in_the_numbers_of_molpro(hybrid, molecule, tmp_path, wfnsym, number):
    mc = sr.FCI(hybrid(molecule("H2", symmetry=True))).run(wfnsym=wfnsym)
    mc.write_fcidump(tmp_path / "FCIDUMP")
    assert re.search(rf"ORBSYM=1,5,1,5,\s+ISYM={number},", (tmp_path / "FCIDUMP").read_text())


def test_a_refusal_leaves_the_old_file(hybrid, solved, tmp_path):
    (path := tmp_path / "FCIDUMP").write_text("old")
    stale = sr.FCI(hybrid("H2")).run()
    stale._scf.omega = 1
    for owner in (stale, sr.FCI(solved("H2"))):
        with pytest.raises(SrfuncError, match="run"):
            owner.write_fcidump(path)
    with pytest.raises(SrfuncError, match="all of the long range"):
        sr.RKS(stale.mol, get_functional("hse06")).write_fcidump(path)
    for bad in (tmp_path, tmp_path / "absent" / "FCIDUMP", 1):
        with pytest.raises(SrfuncError, match=r"folder|name of a file"):
            solved("H2").write_fcidump(bad)
    assert path.read_text() == "old"


class Foreign:
    """Has nothing of PySCF's solvers but the methods that the docs name, and a state that is no array."""

    def kernel(self, h1, h2, norb, nelec, ci0=None, ecore=0, **settings):
        energy, self.vector = fci.direct_spin1.kernel(h1, h2, norb, nelec, ecore=ecore)
        return energy, "checkpoint"

    def make_rdm1(self, state, norb, nelec):
        return fci.direct_spin1.make_rdm1(self.vector, norb, nelec)

    def make_rdm12(self, state, norb, nelec):
        return fci.direct_spin1.make_rdm12(self.vector, norb, nelec)


class ForeignWithSpins(Foreign):
    spin_dependent = True

    def kernel(self, h1, h2, norb, nelec, ci0=None, ecore=0, **settings):
        energy, self.vector = fci.direct_uhf.kernel(h1, (h2, h2, h2), norb, nelec, ecore=ecore)
        return energy, "checkpoint"

    def make_rdm1s(self, state, norb, nelec):
        return fci.direct_spin1.make_rdm1s(self.vector, norb, nelec)


def selected():
    return fci.SCI().set(select_cutoff=1e-12, ci_coeff_cutoff=1e-12, conv_tol=1e-12, verbose=0)


@pytest.mark.parametrize("method", [sr.CASCI, sr.CASSCF])
@pytest.mark.parametrize(
    ("mol", "space", "solver"), [("H2", (2, 2), Foreign), ("LiH", (2, 2), selected), ("H3", (3, 3), ForeignWithSpins)]
)
def test_any_solver(solved, method, mol, space, solver):
    own, other = method(solved(mol), *space).run(), method(solved(mol), *space).run(fcisolver=solver())
    assert other.converged
    assert other.e_tot == close(own.e_tot)
    assert other.multideterminant_energy().e_tot == pytest.approx(own.multideterminant_energy().e_tot, abs=1e-5)
    if method is sr.CASSCF:
        assert other.Gradients().kernel() == pytest.approx(own.Gradients().kernel(), abs=1e-6)


def test_unsuitable_solvers(solved):
    stateless = Foreign()
    stateless.kernel = lambda *args, **keywords: (Foreign.kernel(stateless, *args, **keywords)[0], None)
    for mol, solver, message in [
        ("H3", selected(), "spin_dependent"),
        ("H3", Foreign(), "make_rdm1s"),
        ("H2", stateless, "None"),
    ]:
        with pytest.raises(SrfuncError, match=message):
            sr.FCI(solved(mol)).run(fcisolver=solver)
