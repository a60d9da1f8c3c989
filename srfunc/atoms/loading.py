"""From what a user has, a file, a PySCF object or the name of an atom, to a system; and back to a file."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from srfunc.atoms.elements import parse_species
from srfunc.atoms.readers import files, formats
from srfunc.atoms.readers.numbers import NUMBER
from srfunc.atoms.readers.slater import looks_like_slater, read_slater
from srfunc.atoms.readers.table.density import read_table, write_table
from srfunc.atoms.readers.table.layout import TableOptions
from srfunc.atoms.solver import solve
from srfunc.atoms.system import System
from srfunc.errors import SrfuncError
from srfunc.extras import require_iodata, require_pyscf

_ORBITAL_FILES = {"molden", "fchk", "wfn", "wfx", "mwfn", "mkl"}
# The sources that an option is for, and their name. All other options are for tables.
_USERS = {
    "grid_level": ({*_ORBITAL_FILES, "pyscf"}, "Molden, fchk, wfn, wfx, mwfn and mkl files and PySCF objects"),
    "closed_shell": (_ORBITAL_FILES, "Molden, fchk, wfn, wfx, mwfn and mkl files"),
}


def load(
    source: Any,
    *,
    units: str | None = None,
    density_units: str | None = None,
    quantity: str | None = None,
    columns: str | Sequence[str] | None = None,
    grid_level: int | None = None,
    closed_shell: bool | None = None,
) -> System:
    """Read a density table, a Slater-orbital table, a file of orbitals, a PySCF calculation, or a pair (mol, dm).

    A file's format is told from its content. For a table, these say what its header does not: `units` of length,
    "bohr" or "angstrom"; `density_units`, if the density's differ; `quantity`, "n", "4pir2n" or "r2n"; and `columns`,
    such as "r,up,down,-". `grid_level` is PySCF's, 0 to 9, for files of orbitals and PySCF's objects.

    Files of orbitals are Molden, fchk, wfn, wfx, mwfn and mkl. `closed_shell` says whether orbitals of one spin stand
    for both; by default they do if they hold half of the neutral system's electrons.
    """
    options: dict[str, Any] = {"units": units, "density_units": density_units, "quantity": quantity}
    options |= {"columns": columns, "grid_level": grid_level, "closed_shell": closed_shell}
    if isinstance(source, str | os.PathLike):
        return load_files([Path(source)], **options)[0]
    if isinstance(source, System):
        _refuse_unused(options, set())
        return source
    if not (is_pair(source) or _is_from_pyscf(source)):
        raise SrfuncError(
            f'Expected a system, such as atoms.solve("Be"), a file\'s path, a PySCF calculation or a pair (mol, dm); '
            f"got {type(source).__name__}."
        )
    from srfunc.atoms.readers.pyscf_objects import from_pyscf

    _refuse_unused(options, {"pyscf"})
    return from_pyscf(source, grid_level)


def load_files(
    sources: Sequence[str | Path], grid_level: int | None, closed_shell: bool | None = None, **options: Any
) -> list[Any]:
    """Load the files among these; names of atoms pass through. Each option goes to the files that it is for."""
    if closed_shell not in (None, True, False):
        raise SrfuncError(f"closed_shell must be True, False or None; got {closed_shell!r}.")
    paths = {source: Path(os.path.expanduser(source)) for source in sources if not names_atom(source)}
    texts = {source: files.read_text(path) for source, path in paths.items()}
    table = TableOptions(**options)
    kinds = {source: _format_of(text, str(source), table) for source, text in texts.items()}
    _refuse_unused({**options, "grid_level": grid_level, "closed_shell": closed_shell}, set(kinds.values()))
    short = [path.name for path in paths.values()]
    names = {source: path.name if short.count(path.name) == 1 else str(source) for source, path in paths.items()}
    loaded = {s: _read(texts[s], kinds[s], names[s], table, grid_level, closed_shell) for s in paths}
    return [loaded.get(source, source) for source in sources]


def save(system: Any, path: str | os.PathLike[str]) -> None:
    """Write an atom's density as a table that `load` reads back. A name that ends in .csv gets commas."""
    write_table(as_system(system), path)


def as_system(source: Any) -> System:
    """Whatever serves as a system. The name of an atom gives its Hartree-Fock density."""
    return solve(source) if names_atom(source) else load(source)


def names_atom(source: Any) -> bool:
    """Whether this is text such as "Be", and not a path. A file called Be is ./Be."""
    if not isinstance(source, str):
        return False
    try:
        parse_species(source)
    except SrfuncError as error:
        if os.path.lexists(os.path.expanduser(source)) or re.search(r"[./\\]", source):
            return False
        raise SrfuncError(f"{error} There is no file of that name either.") from None
    return True


def is_pair(source: Any) -> bool:
    """Whether this is (mol, dm), and not two systems."""
    return isinstance(source, tuple) and len(source) == 2 and hasattr(source[0], "intor")


def _is_from_pyscf(source: Any) -> bool:
    return any(kind.__module__.startswith("pyscf.") for kind in type(source).__mro__)


def _format_of(text: str, name: str, options: TableOptions) -> str:
    """A table's titles may say anything, so a file that reads as a table is one, whatever other mark it has."""
    if formats.MOLDEN.search(text):
        return "molden"
    plain = "slater" if looks_like_slater(text) else "table"
    marked = formats.iodata_format(text) or formats.unread(name, text)
    if marked is None or _is_readable(text, plain, options):
        return plain
    if isinstance(marked, SrfuncError):
        raise marked
    return marked


def _is_readable(text: str, kind: str, options: TableOptions) -> bool:
    with warnings.catch_warnings(action="ignore"):
        try:
            _read(text, kind, "", options, None, None)
        except SrfuncError:
            return False
    return True


def _read(
    text: str, kind: str, name: str, options: TableOptions, grid_level: int | None, closed_shell: bool | None
) -> System:
    if kind == "slater":
        return read_slater(text, name)
    if kind == "table":
        try:
            return read_table(text, name, options)
        except SrfuncError as error:
            sample = text[-5000:]
            if len(NUMBER.findall(sample)) > len(re.findall(r"[A-Za-z]{2,}", sample)):
                raise
            raise SrfuncError(f"{error} It may be no table at all: {formats.READ}") from None
    if kind == "molden":
        require_pyscf(f"The Molden file {name}")
        from srfunc.atoms.readers.molden.orbitals import read_molden

        contents = read_molden(text, name)
    else:
        require_iodata(f"The {kind} file {name}")
        from srfunc.atoms.readers.iodata.orbitals import read_orbitals

        contents = read_orbitals(text, name, kind)
    from srfunc.atoms.readers.gaussian.density import to_molecule

    return to_molecule(contents, name, grid_level, closed_shell)


def _refuse_unused(options: dict[str, Any], given: set[str]) -> None:
    for option, value in options.items():
        kinds, users = _USERS.get(option, ({"table"}, "density tables"))
        if value is not None and not kinds & given:
            flag = "no-" * (value is False) + option.replace("_", "-")
            raise SrfuncError(f"--{flag} ({option}= in Python) is only for {users}, and none is given. Leave it out.")
