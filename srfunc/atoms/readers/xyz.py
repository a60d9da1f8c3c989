"""A geometry from an XYZ file."""

from __future__ import annotations

import math
import re
from pathlib import Path

from srfunc.atoms.readers.files import at_line, quoted, read_text
from srfunc.atoms.readers.numbers import number
from srfunc.errors import SrfuncError

_FORM = "An XYZ file has the number of atoms, a comment, and for each atom its element and x, y, z in ångström."
_ROW = re.compile(r"\s*(?:([A-Za-z]{1,2})\d*|(\d{1,3}))[\s,;]+(.*)")


def _atom(line: str) -> tuple[str | int, list[float]] | None:
    if not (match := _ROW.fullmatch(line)):
        return None
    cells = re.split(r"[\s;]+|,\s+" if re.search(r"[\s;]", match[3].strip()) else ",", match[3].strip())
    place = [x for cell in cells[:3] if (x := number(cell)) is not None and math.isfinite(x)]
    return (match[1].capitalize() if match[1] else int(match[2]), place) if len(place) == 3 else None


def read_xyz(path: Path) -> list[tuple[str | int, list[float]]]:
    """Each atom's symbol or number, and its place in ångström. The first two lines may be left out."""
    lines = list(enumerate(read_text(path).split("\n"), 1))
    while not lines[0][1].strip():
        del lines[0]
    count = int(head) if re.fullmatch(r"\d{1,9}", head := lines[0][1].strip()) else None
    rows = [(place, line) for place, line in lines[0 if count is None else 2 :] if line.strip()]
    atoms: list[tuple[str | int, list[float]]] = []
    for place, line in rows:
        if len(atoms) == count and line.strip().isdecimal():
            raise at_line(str(path), place, "a second geometry starts here. Keep one.")
        if (atom := _atom(line)) is None:
            raise at_line(str(path), place, f"{quoted(line)} is no atom. {_FORM}")
        atoms.append(atom)
    if not atoms or count not in (None, len(atoms)):
        raise SrfuncError(f"{path} announces {count} atoms, but has {len(atoms)}. {_FORM}")
    return atoms
