"""Closed shells written with one spin, and doubts about a file's charge."""

import warnings
from pathlib import Path

import numpy as np
import pytest

import srfunc
from command_line import run
from srfunc import SrfuncError, SrfuncWarning, atoms

pytest.importorskip("pyscf")
from pyscf import gto
from pyscf.tools import molden, wfn_format

NEON = Path(__file__).parents[2] / "data" / "atoms" / "neon_half_occupied.molden"
LDA = srfunc.get_functional("mu-lda", mu=0.5, part="x")
FAR = " 0 0 0; {} 0 0 3"


def write(tmp_path, atom, alpha, beta=None, format="molden", **settings):
    """A file with these occupations of orthonormal orbitals."""
    mol = gto.M(atom=atom, basis="def2-svp", spin=None, verbose=0, **settings)
    values, vectors = np.linalg.eigh(mol.intor("int1e_ovlp"))
    orbitals, path = (vectors / np.sqrt(values))[:, ::-1], tmp_path / "orbitals"
    with path.open("w") as file:
        if format == "wfn":
            pytest.importorskip("iodata")
            wfn_format.write_mo(file, mol, orbitals[:, : len(alpha)], np.zeros(len(alpha)), np.array(alpha))
            return path
        molden.header(mol, file)
        for spin, occupations in (("Alpha", alpha), ("Beta", beta)):
            if occupations:
                molden.orbital_coeff(mol, file, orbitals[:, : len(occupations)], spin, occ=occupations)
    return path


def load(path, **options):
    """The electrons of each spin, or of both together, and the warnings."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        density = atoms.load(path, grid_level=0, **options).density
    return np.rint(density.weights @ density.rho).tolist(), " ".join(str(item.message) for item in caught)


def test_neon_as_cfour_writes_it():
    with pytest.warns(SrfuncWarning, match="read as a closed shell of 10") as caught:
        neon = atoms.load(NEON)
    assert caught[0].filename == __file__
    assert "closed shell" in neon.origin
    assert atoms.integrate(LDA, neon) == pytest.approx(-8.64659, abs=5e-6)
    mol = gto.M(atom="Ne", basis="3-21g", verbose=0)
    assert atoms.exact_exchange(neon, 0) == pytest.approx(atoms.exact_exchange(mol.RHF().run(), 0), abs=1e-5)


def test_the_option_overrules_and_silences(tmp_path):
    assert load(NEON, closed_shell=True) == (10, "")
    assert load(NEON, closed_shell=False) == ([5, 0], "")
    assert load(write(tmp_path, "He", [1]), closed_shell=True) == (2, "")
    assert load(write(tmp_path, "Na", [1] * 5), closed_shell=True) == (10, "")
    assert load(write(tmp_path, "Be", [2, 2]), closed_shell=True) == (4, "")
    assert "counted twice" in load(write(tmp_path, "Li", [1] * 3), closed_shell=True)[1]
    with pytest.raises(SrfuncError, match="open shell"):
        load(write(tmp_path, "Li", [2, 1]), closed_shell=True)
    with pytest.raises(SrfuncError, match="True, False or None"):
        load(NEON, closed_shell="no")
    with pytest.raises(SrfuncError, match=r"--no-closed-shell .* only for Molden"):
        atoms.load(gto.M(atom="He", verbose=0).RHF(), closed_shell=False)


def test_the_flag():
    settings = "-f", "mu-lda", "--mu", "0.5", "--part", "x", "--details"
    closed, written = (run("compare", str(NEON), f"--{no}closed-shell", *settings) for no in ("", "no-"))
    assert "-8.6465" in closed[1]
    assert written[0] == 0
    assert "-8.6465" not in written[1]
    assert "only for Molden" in run("compare", "He", "--closed-shell")[2]


@pytest.mark.parametrize("format", ["molden", "wfn"])
@pytest.mark.parametrize(
    ("atom", "alpha", "settings", "electrons"),
    [
        ("Be", [1, 1], {}, 4),
        ("Be", [1, 0.9, 0.06, 0.04], {}, 4),
        ("Li" + FAR.format("H"), [1, 1], {}, 4),
        ("Be" + FAR.format("ghost-Be"), [1, 1], {}, 4),
        ("Sr", [1] * 5, {"ecp": "def2-svp"}, 10),
    ],
)
def test_half_of_the_electrons(tmp_path, format, atom, alpha, settings, electrons):
    found, remark = load(write(tmp_path, atom, alpha, format=format, **settings))
    assert found == electrons
    assert "read as a closed shell" in remark


@pytest.mark.parametrize("section", ["[core]\n1 : 28", "[Core]\nSr : 28", "[Pseudo]\nSr 1 10", "[Nval]\nSr 10"])
def test_cores_in_a_section(tmp_path, section):
    path = write(tmp_path, "Sr", [1] * 5)
    assert load(path)[0] == [5, 0]
    path.write_text(path.read_text().replace("[MO]", f"{section}\n[MO]"))
    assert load(path)[0] == 10


@pytest.mark.parametrize(
    ("atom", "alpha", "beta", "electrons"),
    [
        *((atom, [1], None, [1, 0]) for atom in ("H", "He", "Ne", "H" + FAR.format("H"), "He" + FAR.format("H"))),
        *((atom, [1, 1], None, [2, 0]) for atom in ("He", "Li", "Ne", "H" + FAR.format("H"))),
        ("Li", [1, 1, 1], None, [3, 0]),
        ("Be", [1, 1], [0, 0], [2, 0]),
        *((atom, [2], None, 2) for atom in ("H", "Li", "Be", "Ar")),
        *((atom, [2, 2], None, 4) for atom in ("Li", "O", "Ar")),
        *((atom, [2] * 5, None, 10) for atom in ("O", "F", "Al")),
    ],
)
def test_ordinary_systems_pass_in_silence(tmp_path, atom, alpha, beta, electrons):
    assert load(write(tmp_path, atom, alpha, beta)) == (electrons, "")


@pytest.mark.parametrize(
    ("atom", "alpha", "beta", "cause"),
    [
        *((atom, [1] * 5, None, "pass --closed-shell") for atom in ("Na", "F")),
        ("B", [1, 1], None, "pass --closed-shell"),
        ("Ne", [1] * 5, [0], "pass --closed-shell"),
        ("Ar", [2] * 4, None, "cores left out"),
        ("Cl" + FAR.format("H"), [2] * 4, None, "cores left out"),
        ("Be", [2, 2], [2, 2], "counted twice"),
    ],
)
def test_implausible_charges(tmp_path, atom, alpha, beta, cause):
    electrons, remark = load(write(tmp_path, atom, alpha, beta))
    assert np.sum(electrons) == sum(alpha + (beta or []))
    assert cause in remark
