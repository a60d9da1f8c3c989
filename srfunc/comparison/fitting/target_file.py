"""A table of target energies, as people and spreadsheets write it."""

from __future__ import annotations

import csv
import math
import os
import re
from pathlib import Path
from typing import Any

from srfunc.atoms.loading import names_atom
from srfunc.atoms.readers.files import at_line, quoted, read_text
from srfunc.atoms.readers.numbers import number
from srfunc.errors import SrfuncError, warn
from srfunc.support import names
from srfunc.support.units import read_mu

COLUMNS = ("system", "mu", "energy", "part", "weight")
_ALIASES = {"atom": "system", "omega": "mu", "ω": "mu", "target": "energy", "weights": "weight"}
# One hartree, by CODATA 2022.
_HARTREE = {
    **dict.fromkeys(("", "hartree", "ha", "eh", "au", "a.u."), 1.0),
    **dict.fromkeys(("millihartree", "mhartree", "mha", "meh"), 1000.0),
    **{"ry": 2.0, "ev": 27.211386245981, "kj/mol": 2625.4996394792, "kcal/mol": 2625.4996394792 / 4.184},
}
_HEADING = re.compile(r"[#\s]*([^\s(\[/]*)\s*(?:[(\[/]\s*(.*?)\s*[)\]]?)?")
_WORD = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?')
_FILLER = re.compile(r"""[\s,;|"'`=_*+:-]*|\s*"?#.*""")


def read_target_file(path: Path) -> list[dict[str, Any]]:
    """One record for each row, in hartree and 1/bohr."""
    lines = list(enumerate(read_text(path).split("\n"), 1))
    start, separator, headings = _header(lines, str(path))
    records, marks = [], set()
    for i, line in lines[start:]:
        if _FILLER.fullmatch(line) or line == lines[start - 1][1]:
            continue
        cells = _cells(re.sub(r"\s#\s.*", "", line), separator)
        try:
            if any(cells[len(headings) :]) or (separator is None and len(cells) < len(headings)):
                raise SrfuncError(f"the header has {len(headings)} columns, but this row has {len(cells)}.")
            row = {key: (cell, unit) for (key, unit), cell in zip(headings, cells, strict=False) if cell}
            for key in (key for key, _ in headings if key in COLUMNS[:3] and key not in row):
                raise SrfuncError(f"the {key} is missing. Mend the row, or start it with # to make it a comment.")
            marks |= {mark for key in ("mu", "energy", "weight") if key in row for mark in ".," if mark in row[key][0]}
            if len(marks) > 1:
                raise SrfuncError("the numbers have both points and commas. Use one decimal mark, and no other.")
            records.append({key: _value(key, *row[key], path.parent) for key in COLUMNS if key in row})
        except SrfuncError as error:
            raise at_line(str(path), i, str(error)) from None
    if not records:
        raise SrfuncError(f"{path} has no row under its header.")
    return records


def _cells(line: str, separator: str | None) -> list[str]:
    try:
        found = next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) if separator else None
    except csv.Error:  # a cell of endless length
        found = [line]
    return [cell.strip(" \t'\"") for cell in (_WORD.findall(line) if found is None else found)]


def _heading(cell: str) -> tuple[str, str]:
    """The column's name, and its unit."""
    match = _HEADING.fullmatch(" ".join(cell.split()))
    key = names.normalise(match[1] if match else cell)
    return _ALIASES.get(key, key), (match and match[2]) or ""


def _header(lines: list[tuple[int, str]], name: str) -> tuple[int, str | None, list[tuple[str, str]]]:
    for i, line in lines[:400]:
        for separator in (",", ";", "\t", "|", None):
            headings = [_heading(cell) for cell in _cells(line.lstrip("#"), separator)]
            keys = [key for key, _ in headings]
            others = [key for key in keys if key and key not in COLUMNS]
            is_prose = separator is None and len(others) > 1
            if "system" not in keys or "energy" not in keys or is_prose:
                continue
            for key in (key for key in COLUMNS if keys.count(key) > 1):
                raise at_line(name, i, f"there are two columns for the {key}. Keep one.")
            if others:
                message = f"{name}: the column {', '.join(others)} is not used. Known are {', '.join(COLUMNS)}."
                warn(message)
            return i, separator, headings
    raise SrfuncError(f"{name} needs a header such as `system,mu,energy`. The columns part and weight are optional.")


def _value(key: str, cell: str, unit: str, folder: Path) -> Any:
    if key == "system":
        is_beside = not re.fullmatch(r"[A-Za-z]{1,2}\d*[+-]*", cell) and os.path.isfile(folder / cell)
        return folder / cell if is_beside else cell if names_atom(cell) else Path(cell)
    if key == "part":
        return names.read_part(cell)
    value = number(cell)
    if key == "mu":
        return read_mu(
            cell if value is None else f"{value} {unit if re.search('/|-|⁻', unit) else unit and '/' + unit}"
        )
    if value is None or not math.isfinite(value):
        raise SrfuncError(f"the {key} {quoted(cell)} is not a finite number.")
    if key == "energy" and unit.lower() not in _HARTREE:
        raise names.unknown("unit of energy", unit, filter(None, _HARTREE))
    return value / _HARTREE[unit.lower()] if key == "energy" else value
