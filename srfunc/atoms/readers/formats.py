"""The marks by which a file's format is told: those that srfunc reads, and those that it can only name."""

from __future__ import annotations

import re
from typing import NamedTuple

from srfunc.errors import SrfuncError

READ = "srfunc reads density tables, tables of Slater orbitals, and Molden, fchk, wfn, wfx, mwfn and mkl files."
MOLDEN = re.compile(r"^[ \t]*\[(molden format|atoms|gto|mo)\]", re.IGNORECASE | re.MULTILINE)
_HEAD = 60_000
_THROUGH_IODATA = {
    "fchk": r"^(Number of (atoms|electrons)|Charge|Atomic numbers) {20,}I +(N= *)?-?\d+ *$",
    "wfn": r"^\w.* MOL ORBITALS +\d+ +PRIMITIVES +\d+ +NUCLEI",
    "wfx": r"^ *<(Number of (Nuclei|Primitives)>|Keywords>\s+(GTO|GIAO|CSGT))",
    "mwfn": r"^Wfntype= *\d",
    "mkl": r"^ *\$(MKL|CHAR_MULT) *$",
}


class Unread(NamedTuple):
    """`mark` is a pattern: of bytes for the start of a file, or of text for the start of a line.

    Binary files without a mark are told by `names`, a pattern for the end of the file's name.
    """

    what: str
    cure: str
    mark: bytes | str = ""
    names: str = ""


_UNPACK, _CSV = "Unpack it", "Save the table as CSV"
_EXPORT = "Have the program write its orbitals to a file"
_RUN = "Run it, and have the program write its orbitals to a file"
_GRID = "Give the orbitals instead, or for an atom its spherical average as a table"
_GEOMETRY = "It holds no density"
_RADIAL = "For the density of its atom, write r and n as a table"
_X = r"[ \t]+[-+]?(?:\d+\.\d*|\.\d+|\d+)(?:[eEdD][-+]?\d+)?"  # a number after spaces
_ROW = rf"[ \t]*[-+.\d][-+.\deE]*(?:{_X}){{2}} *\n"  # three of them
_LATTICE = rf"\A.*\n *[-+.\d]+ *\n(?:{_ROW}){{3}}(?:.*\n){{1,3}} *(?i:direct|cart|kart)"

# The first that fits is named. Logs quote their input, so they come before the input decks.
_UNREAD = (
    Unread("a spreadsheet or a zip archive", f"{_CSV}, or unpack it", rb"PK\x03\x04"),
    Unread("a spreadsheet", _CSV, rb"\xd0\xcf\x11\xe0"),
    Unread("compressed with gzip", "Unpack it with gunzip", rb"\x1f\x8b"),
    Unread("compressed with bzip2", _UNPACK, rb"BZh\d1AY&SY"),
    Unread("compressed with xz", _UNPACK, rb"\xfd7zXZ\0"),
    Unread("compressed with zstd", _UNPACK, rb"\x28\xb5\x2f\xfd"),
    Unread("a 7z archive", _UNPACK, rb"7z\xbc\xaf"),
    Unread("a rar archive", _UNPACK, rb"Rar!\x1a\x07"),
    Unread("a tar archive", _UNPACK, rb"(?s).{257}ustar(\0|  \0)"),
    Unread("a NumPy array", "Write it with numpy.savetxt", rb"\x93NUMPY"),
    Unread("an HDF5 file, such as a PySCF checkpoint", "Write a table or a Molden file instead", rb"\x89HDF"),
    Unread("a NetCDF file", _GRID, rb"CDF[\x01\x02\x05]"),
    Unread("a Python pickle", "Open it in Python, and pass what it holds", rb"\x80[\x04\x05]\x95"),
    Unread("a PDF document", _CSV, rb"%PDF-\d"),
    Unread("an image", _CSV, rb"\x89PNG|\xff\xd8\xff"),
    Unread("a binary checkpoint file", "If it is Gaussian's, convert it with formchk", names=r"\.(chk|rwf)"),
    Unread("a binary file of ORCA's orbitals", "Convert it with orca_2mkl", names=r"\.gbw"),
    Unread("a binary restart file", _EXPORT, names=r"wavecar|restart\.wfn|\.(movecs|gpw|wfc\d*|t21|rkf)|_(wfk|den)"),
    Unread("a UPF pseudopotential", _RADIAL, r" *<(UPF version|PP_(INFO|HEADER))"),
    Unread("a PAW data set", _RADIAL, r" *<paw_(setup|dataset)|.*parameters from PSCTR"),
    Unread("an ABINIT pseudopotential", _RADIAL, r".*zatom, *zion"),
    Unread(
        "a cube file", _GRID, rf"\A.*\n.*\n *-?\d+(?:{_X}){{3,4}} *\n(?: *-?\d+(?:{_X}){{3}} *\n){{3}} *\d+{_X * 4} *$"
    ),
    Unread("a VASP grid file, such as CHGCAR", _GRID, rf"{_LATTICE}.*\n(?:[ \t]*\S.*\n)+ *\n *\d+ +\d+ +\d+ *$"),
    Unread("a VASP POSCAR file", _GEOMETRY, _LATTICE),
    Unread("an XSF file", _GRID, r" *(BEGIN_BLOCK_DATAGRID|PRIMVEC *$)"),
    Unread("an FCIDUMP file of integrals", _EXPORT, r"(?i: *&FCI\s+NORB)"),
    Unread("an NBO archive (.47)", _EXPORT, r" *\$GENNBO"),
    Unread("a file of Turbomole's orbitals", "Convert it with tm2molden", r"\$(scfmo|uhfmo_)"),
    Unread("a Gaussian log", "Give its checkpoint, after formchk", r" (Entering (Gaussian|Link 1|OneElI)|SCF Done:)"),
    Unread("an ORCA log", "Convert its gbw file with orca_2mkl", r" *\* O   R   C   A \*"),
    Unread("a Q-Chem log", _EXPORT, r" *(Welcome to|You are running) Q-Chem"),
    Unread("a CP2K log", _EXPORT, r" *CP2K\| |[* ]+PROGRAM STARTED AT"),
    Unread("a Psi4 log", _EXPORT, r" *Psi4: An Open-Source"),
    Unread("a GAMESS log", _EXPORT, r" *\* +GAMESS VERSION"),
    Unread("an NWChem log", _EXPORT, r" *Northwest Computational Chemistry Package"),
    Unread("a Molpro log", _EXPORT, r" *\*+ +PROGRAM SYSTEM MOLPRO"),
    Unread("a Quantum ESPRESSO log", _EXPORT, r" *Program [A-Z\d]+ v\.\S+.* starts on"),
    Unread("a VASP log", _EXPORT, r" vasp\.\d\.\d"),
    Unread("an ABINIT log", _EXPORT, r"\.Version \S+ of ABINIT"),
    Unread("a GAMESS input or punch file", _EXPORT, r"(?i: ?\$(contrl\s|data *$))"),
    Unread("a Q-Chem input deck", _RUN, r"(?i: *\$(molecule|rem) *$)"),
    Unread("a Turbomole input file", _RUN, r"\$(coord|atoms|basis)\b"),
    Unread("an ORCA input deck", _RUN, r"(?i: *(\* *(xyz|int|gzmt)(file)? +-?\d+ +\d|%coords *$))"),
    Unread(
        "a Gaussian input deck",
        _RUN,
        r" *#.*\n(?:[ \t]*\S.*\n){0,5} *\n(?:[ \t]*\S.*\n){1,5} *\n *-?\d+[ ,]+\d[- ,\d]*\n *\w",
    ),
    Unread("a Gaussian input deck", _RUN, r"(?i:%(chk|nprocshared)=)"),
    Unread("a CP2K input deck", _RUN, r"(?i: *&(global|force_eval) *$)"),
    Unread("a Quantum ESPRESSO input deck", _RUN, r"(?i: *&(control|system|electrons|input)\b)"),
    Unread("a Psi4 input deck", _RUN, r" *molecule( +\w+)? *\{"),
    Unread("a Molpro input deck", _RUN, r"(?i: *geometry *= *\{)"),
    Unread("an NWChem input deck", _RUN, r"(?i: *task +(scf|dft|mp2|ccsd|tce|mcscf)\b)"),
    Unread("a CFOUR input deck", _RUN, r"\*(CFOUR|ACES2)\("),
    Unread("a Dalton input deck", _RUN, r"\*\*DALTON"),
    Unread("an ABINIT input deck", _RUN, r"[^#\n]*\b(znucl|acell) +\d"),
    Unread("an Elk input deck", _RUN, r"(tasks|avec|ngridk) *\n *-?\d"),
    Unread("a VASP INCAR file", _RUN, r" *(ENCUT|ISMEAR|IBRION|LHFCALC) *="),
    Unread(
        "a Python script", "Pass its PySCF calculation to atoms.load", r"(import [\w.]+( as \w+)?$|from [\w.]+ import )"
    ),
    Unread("a PDB file", _GEOMETRY, r"(ATOM  |HETATM)[ \d]{5} "),
    Unread("a MOL2 file", _GEOMETRY, r"@<TRIPOS>"),
    Unread("an SDF or MOL file", _GEOMETRY, r"[ \d]+ [vV][23]000 *$"),
    Unread("a CIF file", _GEOMETRY, r" *_(cell_length_a|atom_site[_.])"),
    Unread("a GROMACS geometry", _GEOMETRY, r"\A.*\n *\d+ *\n *\d+[A-Za-z]\w* +\w+ +\d+ +-?\d+\.\d"),
    Unread("a CHARMM geometry", _GEOMETRY, r"\* *\n *\d+( +EXT)? *\n *1 +\d+ +[A-Z]"),
    Unread(
        "an XYZ file",
        _GEOMETRY,
        rf"\A\s*\d+ *\n.*\n[ \t]*([A-Za-z]{{1,2}}\d*(?:{_X}){{3}}|(?!1\s.*\n\s*2\s)[1-9]\d?(?:{_X}){{3}} *$)",
    ),
    Unread(
        "a checkpoint of `srfunc reference`",
        "Its density is srfunc.reference.load(path).density",
        r' *"format": "srfunc adiabatic connection"',
    ),
    Unread("a JSON file, such as QCSchema", "Write a table or a Molden file instead", r'\A\s*(\[\s*)?\{\s*"'),
    Unread("an XML or HTML document", "If it is a download, fetch the raw file", r"(?i:\A\s*<(\?xml|!doctype|html))"),
    Unread("a Git LFS pointer", "Fetch the file with git lfs pull", r"\Aversion https://git-lfs"),
)


def iodata_format(text: str) -> str | None:
    head = text[:_HEAD]
    return next((format for format, mark in _THROUGH_IODATA.items() if re.search(mark, head, re.MULTILINE)), None)


def unread(name: str, content: bytes | str) -> SrfuncError | None:
    """The refusal of a file whose bytes or text have the mark of a format that is not read."""
    return next((_refusal(name, format) for format in _UNREAD if _has_mark(content[:_HEAD], format.mark)), None)


def _has_mark(head: bytes | str, mark: bytes | str) -> bool:
    if isinstance(head, bytes):
        return isinstance(mark, bytes) and bool(re.match(mark, head))
    return isinstance(mark, str) and bool(mark and re.search(f"(?m)^(?:{mark})", head))


def unread_binary(name: str) -> SrfuncError | None:
    """The refusal of a binary file whose name tells its format."""
    fitting = (format for format in _UNREAD if format.names and re.search(f"({format.names})$", name.lower()))
    return next((_refusal(name, format) for format in fitting), None)


def _refusal(name: str, format: Unread) -> SrfuncError:
    return SrfuncError(f"{name} is {format.what}. {format.cure}. {READ}")
