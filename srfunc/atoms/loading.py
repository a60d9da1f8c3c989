"""From what a user has, a file, a PySCF object or the name of an atom, to a system; and back to a file."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from srfunc.atoms.elements import parse_species
from srfunc.atoms.readers import files
from srfunc.atoms.readers.slater import looks_like_slater, read_slater
from srfunc.atoms.readers.table.density import read_table, write_table
from srfunc.atoms.readers.table.layout import TableOptions
from srfunc.atoms.solver import solve
from srfunc.atoms.system import System
from srfunc.errors import SrfuncError
from srfunc.extras import require_pyscf

_MOLDEN = re.compile(r"^[ \t]*\[(molden format|atoms|gto|mo)\]", re.IGNORECASE | re.MULTILINE)


def load(
    source: Any,
    *,
    units: str | None = None,
    density_units: str | None = None,
    quantity: str | None = None,
    columns: str | Sequence[str] | None = None,
    grid_level: int | None = None,
) -> System:
    """Read a density table, a Slater-orbital table, a Molden file, a PySCF calculation, or a pair (mol, dm).

    A file's format is told from its content. For a table, these say what its header does not: `units` of length,
    "bohr" or "angstrom"; `density_units`, if the density's differ; `quantity`, "n", "4pir2n" or "r2n"; and `columns`,
    such as "r,up,down,-". `grid_level` is PySCF's, 0 to 9, for Molden files and PySCF's objects.
    """
    options: dict[str, Any] = {"units": units, "density_units": density_units, "quantity": quantity}
    options |= {"columns": columns, "grid_level": grid_level}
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

    _refuse_unused(options, {"gaussian"})
    return from_pyscf(source, grid_level)


def load_files(sources: Sequence[str | Path], grid_level: int | None, **options: Any) -> list[Any]:
    """Load the files among these; names of atoms pass through. Each option goes to the files that it is for."""
    paths = {source: Path(os.path.expanduser(source)) for source in sources if not names_atom(source)}
    texts = {source: files.read_text(path) for source, path in paths.items()}
    kinds = {source: _format_of(text) for source, text in texts.items()}
    _refuse_unused({**options, "grid_level": grid_level}, set(kinds.values()))
    short = [path.name for path in paths.values()]
    names = {source: path.name if short.count(path.name) == 1 else str(source) for source, path in paths.items()}
    loaded = {s: _read(texts[s], kinds[s], names[s], TableOptions(**options), grid_level) for s in paths}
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


def _format_of(text: str) -> str:
    return "gaussian" if _MOLDEN.search(text) else "slater" if looks_like_slater(text) else "table"


def _read(text: str, kind: str, name: str, options: TableOptions, grid_level: int | None) -> System:
    if kind == "table":
        return read_table(text, name, options)
    if kind == "slater":
        return read_slater(text, name)
    require_pyscf(f"The Molden file {name}")
    from srfunc.atoms.readers.molden.orbitals import read_molden

    return read_molden(text, name, grid_level)


def _refuse_unused(options: dict[str, Any], formats: set[str]) -> None:
    for option, value in options.items():
        if value is not None and ("gaussian" if option == "grid_level" else "table") not in formats:
            users = "Molden files and PySCF objects" if option == "grid_level" else "density tables"
            flag = option.replace("_", "-")
            raise SrfuncError(f"--{flag} ({option}= in Python) is only for {users}, and none is given. Leave it out.")
