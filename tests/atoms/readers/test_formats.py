"""Files that are named and refused, and tables that only look like them."""

import bz2
import io
import lzma
import subprocess
import sys
import tarfile

import numpy as np
import pytest

from srfunc import SrfuncError, atoms
from srfunc.atoms.readers import files

R = np.geomspace(1e-4, 15, 100)
TABLE = "".join(f"{r:.10e} {16 / np.pi * np.exp(-4 * r):.10e}\n" for r in R)
CUBE = "a\nb\n 1 0.0 0.0 0.0\n 2 1.0 0.0 0.0\n 2 0.0 1.0 0.0\n 2 0.0 0.0 1.0\n 2 2.0 0.0 0.0 0.0\n" + "0.1 0.2\n" * 4
POSCAR = "He\n1.0\n5.0 0.0 0.0\n0.0 5.0 0.0\n0.0 0.0 5.0\nHe\n1\nDirect\n0.0 0.0 0.0\n"


def tar():
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        archive.addfile(tarfile.TarInfo("he.txt"))
    return buffer.getvalue()


UNREAD = {
    "cube": CUBE,
    "POSCAR": POSCAR,
    "CHGCAR": POSCAR + "\n 2 2 2\n0.1 0.1 0.1 0.1 0.1\n0.1 0.1 0.1\n",
    "UPF": '<?xml version="1.0"?>\n<UPF version="2.0.1">\n<PP_R>\n0.1 0.2 0.3\n</PP_R>\n</UPF>\n',
    "XYZ": "1\n\nHe 0 0 0\n",
    "Gaussian input": "#p hf/sto-3g\n\nhelium\n\n0 1\nHe\n\n",
    "ORCA input": "! HF def2-SVP\n* xyz 0 1\nHe 0 0 0\n*\n",
    "Psi4 input": "molecule {\nHe\n}\nenergy('scf')\n",
    "CP2K input": "&GLOBAL\n  PROJECT he\n&END GLOBAL\n",
    "ESPRESSO input": "&control\n calculation = 'scf'\n/\n",
    "ABINIT input": "ntypat 1 znucl 2\n",
    "Elk input": "tasks\n 0\n",
    "bzip2": bz2.compress(TABLE.encode()),
    "xz": lzma.compress(TABLE.encode()),
    "tar": tar(),
    "binary checkpoint": b"\1\0\0\0\0\0\0\0" * 9,
    "no table at all": "Dear colleague,\nthe density follows tomorrow.\n",
}


@pytest.mark.parametrize("what", UNREAD)
def test_other_formats_are_named(tmp_path, what):
    content, path = UNREAD[what], tmp_path / "file.CHK"
    path.write_bytes(content if isinstance(content, bytes) else content.encode("utf-16"))
    for options in ({}, {"units": "bohr"}):
        with pytest.raises(SrfuncError, match=f"CHK.*{what}.*reads density tables.*Molden, fchk"):
            atoms.load(path, **options)


def test_a_file_over_the_limit_is_named_too(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MOST_BYTES", 50)
    (tmp_path / "large").write_text(CUBE)
    with pytest.raises(SrfuncError, match="is a cube file"):
        atoms.load(tmp_path / "large")


@pytest.mark.parametrize(
    "title",
    ["<PP_INFO>", " SCF Done: helium", "%chk=he.chk", "$MKL", "# a long comment\n" * 50, "Wfntype= 0", "&input"],
)
def test_a_table_is_a_table_whatever_its_title(tmp_path, title):
    (tmp_path / "he.cube").write_text(f"{title}\n{TABLE}")
    assert atoms.load(tmp_path / "he.cube").electrons == pytest.approx(2, abs=1e-6)


def test_the_extra_is_named_and_not_needed_for_tables(tmp_path):
    (tmp_path / "table").write_text(TABLE)
    (tmp_path / "orbitals").write_text("$MKL\n")
    code = "import sys; sys.modules['iodata'] = None; from srfunc import atoms; [*map(atoms.load, sys.argv[1:])]"
    done = subprocess.run([sys.executable, "-c", code, "table", "orbitals"], cwd=tmp_path, capture_output=True)
    assert b"The mkl file orbitals needs qc-iodata" in done.stderr
    assert b'pip install ".[files]"' in done.stderr
