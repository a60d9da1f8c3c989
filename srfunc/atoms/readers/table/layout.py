"""Which column of a table holds what, and in which units: from the user's options, the header, or the numbers."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from srfunc.atoms.readers.files import at_line
from srfunc.atoms.readers.table import header as table_header
from srfunc.atoms.readers.table.header import Column
from srfunc.atoms.readers.table.text import Rows
from srfunc.errors import SrfuncError, warn
from srfunc.support import names
from srfunc.support.arrays import Array
from srfunc.support.units import UNITS

#: What a density column may hold, as (factor, power): factor · r^power · n.
QUANTITIES = {"n": (1.0, 0), "4pir2n": (4 * np.pi, 2), "r2n": (1.0, 2)}
_DENSITY_KINDS = {"density": "n", "4pir2n": "4pir2n", "r2n": "r2n"}
_NAME_THEM = 'Name the columns in a header, or with --columns (columns= in Python), as in "r,n,-" or "r,up,down".'


@dataclass(frozen=True)
class TableOptions:
    """What the user says of a table. None leaves it to the table."""

    units: str | None = None
    density_units: str | None = None
    quantity: str | None = None
    columns: str | Sequence[str] | None = None


@dataclass(frozen=True)
class Layout:
    """`index` has the position of each (kind, spin). `stated` is false if bohr is only assumed."""

    index: dict[tuple[str, str], int]
    quantity: str
    units: str
    density_units: str
    stated: bool


def find_layout(rows: Rows, options: TableOptions, name: str) -> Layout:
    header = table_header.find_header(rows, name)
    named = header[1] if header else [Column(None)] * rows.values.shape[1]
    if options.columns is not None:
        columns = _given_columns(options.columns, named, name)
    else:
        columns = named if _is_complete(named) else _by_position(rows, named, name)
    index, quantity = _index(columns, name, header[0] if header and options.columns is None else None)
    notes = " ".join(text for line, text in rows.preamble if not header or line != header[0])
    if options.quantity is not None:
        quantity = _read_quantity(options.quantity)
    elif quantity == "n" and "4pir2" in table_header.plain(notes) and _starts_as_square(rows, index):
        quantity = "4pir2n"
    density = columns[min(i for (kind, _), i in index.items() if kind == "density")]
    units = _unit(options.units, columns[index["r", "total"]].unit, name) or _unit_in_notes(notes, density, name)
    density_units = _unit(options.density_units, density.unit, name) or units
    return Layout(index, quantity, units or "bohr", density_units or "bohr", units is not None)


def rises_as_square(r: Array, values: Array) -> bool:
    """Whether values vanish at the nucleus roughly as r², which 4πr²n does and the density of an atom does not."""
    usable = np.flatnonzero((r > 0) & (values > 1e-4 * values.max()))
    inner = usable[np.argsort(r[usable])][:3]
    if len(inner) < 3 or r[inner[0]] == r[inner[-1]]:
        return False
    return bool(0.7 < np.diff(np.log(values[inner[::2]]))[0] / np.diff(np.log(r[inner[::2]]))[0] < 2.3)


def _starts_as_square(rows: Rows, index: dict[tuple[str, str], int]) -> bool:
    first = min(i for (kind, _), i in index.items() if kind == "density")
    return rises_as_square(rows.values[:, index["r", "total"]], rows.values[:, first])


def _is_complete(columns: list[Column]) -> bool:
    kinds = {column.kind for column in columns}
    return "r" in kinds and not kinds.isdisjoint(_DENSITY_KINDS)


def _given_columns(given: str | Sequence[str], named: list[Column], name: str) -> list[Column]:
    words = [str(word).strip() for word in (given.split(",") if isinstance(given, str) else given)]
    if len(words) != len(named):
        raise SrfuncError(f"{name} has {len(named)} columns, but {len(words)} are named. Write - for one to skip.")
    columns = table_header.read_columns(words)
    for word, column in zip(words, columns, strict=True):
        if column.kind is None and word not in ("-", "_", ""):
            known = ("r", "n", "up", "down", "4pir2n", "r2n", "dn/dr", "dn_up/dr", "dn_down/dr", "-")
            raise names.unknown("column", word, known)
    if not _is_complete(columns):
        raise SrfuncError(f"The columns of {name} must include r and a density; got {','.join(words)}.")
    return [dataclasses.replace(c, unit=c.unit or old.unit) for c, old in zip(columns, named, strict=True)]


def _by_position(rows: Rows, named: list[Column], name: str) -> list[Column]:
    """Without names: r, then a density, then columns that the numbers themselves identify."""
    kinds = [column.kind for column in named]
    skipped = int(table_header.has_index(rows) and kinds[0] != "r")
    if len(kinds) == 2 and (kinds[1] == "r" or kinds[0] in _DENSITY_KINDS):
        return [Column("density", unit=named[0].unit), Column("r", unit=named[1].unit)]
    r, first, *others = rows.values.T[skipped:]
    with np.errstate(all="ignore"):  # broken rows get their own message later
        found = _identify(r, first, others)
    if found is None or "r" in kinds[skipped + 1 :]:
        raise SrfuncError(f"{name} has {len(kinds)} columns, and it is not clear what they hold. {_NAME_THEM}")
    columns = [Column(None)] * skipped + [Column("r"), *found]
    return [old if old.kind else dataclasses.replace(c, unit=old.unit) for c, old in zip(columns, named, strict=True)]


def _identify(r: Array, first: Array, others: list[Array]) -> list[Column] | None:
    def same(a: Array, b: Array, tolerance: float = 1e-3) -> bool:
        rows = (first > 1e-4 * np.nanmax(first)) & np.isfinite(a + b)
        return bool(rows.any() and np.median(abs(a - b)[rows] - tolerance * abs(b)[rows]) <= 0)

    def is_slope(values: Array, of: Array) -> bool:
        slope = np.where(of > 0, of * np.gradient(np.log(of), r), 0)
        return same(values, slope, 0.05) or same(values, abs(slope), 0.01)

    total, up, down = (Column("density", spin) for spin in ("total", "up", "down"))
    unused = [Column(None)] * (len(others) - 1)
    if not others or len(r) < 2:
        return [total, *[Column(None)] * len(others)]
    if len(others) == 3 and is_slope(others[1], first) and is_slope(others[2], others[0]):
        return [up, down, Column("slope", "up"), Column("slope", "down")]
    if len(others) == 3 and is_slope(others[0], first) and is_slope(others[2], others[1]):
        return [up, Column("slope", "up"), down, Column("slope", "down")]
    if len(others) == 2 and same(others[0] + others[1], first):
        return [total, up, down]
    if len(others) == 2 and same(first + others[0], others[1]):
        return [up, down, total]
    if is_slope(others[0], first):
        return [total, Column("slope"), *unused]
    if same(others[0], 4 * np.pi * r**2 * first):
        return [total, Column(None), *unused]
    if same(first, 4 * np.pi * r**2 * others[0]):
        return [Column(None), total, *unused]
    return [up, down] if len(others) == 1 and np.nanmedian(others[0]) >= 0 else None


def _index(columns: list[Column], name: str, line: int | None) -> tuple[dict[tuple[str, str], int], str]:
    """Where each thing stands, and which quantity the densities are. Of n and 4πr²n side by side, n is used."""
    chosen = next(kind for kind in _DENSITY_KINDS if any(column.kind == kind for column in columns))
    index: dict[tuple[str, str], int] = {}
    problem = ""
    for i, column in enumerate(columns):
        if column.kind is None or (column.kind in _DENSITY_KINDS and column.kind != chosen):
            continue
        key = ("density" if column.kind == chosen else column.kind, column.spin)
        if index.setdefault(key, i) != i and not (key[0] == "r" and column.unit != columns[index[key]].unit):
            problem = f"columns {index[key] + 1} and {i + 1} both hold the {key[0].replace('slope', 'gradient')}"
    spins = [spin for kind, spin in index if kind == "density"]
    if spins in (["up"], ["down"]):
        problem = f"there is a density for spin {spins[0]}, but none for the other spin"
    if problem:
        message = f"{problem}. {_NAME_THEM}"
        raise at_line(name, line, message) if line else SrfuncError(f"{name}: {message}")
    return index, _DENSITY_KINDS[chosen]


def _read_quantity(text: str) -> str:
    kind = table_header.read_column(str(text)).kind
    if kind not in _DENSITY_KINDS:
        raise names.unknown("quantity", text, QUANTITIES)
    return _DENSITY_KINDS[kind]


def _unit(given: str | None, in_header: str | None, name: str) -> str | None:
    if given is None:
        return in_header
    found = table_header.units_in(str(given))
    if len(found) != 1:
        raise names.unknown("unit", given, UNITS)
    if in_header not in (None, found[0]):
        warn(f"The header of {name} says {in_header}, but {found[0]} is used, as asked.")
    return found[0]


def _unit_in_notes(notes: str, density: Column, name: str) -> str | None:
    """The unit of r from a comment such as "r in angstrom", else that of the density. "3 pm" is a time of day."""
    found = [unit for unit in table_header.units_in(notes) if unit in ("bohr", "angstrom")]
    if len(found) > 1:
        raise SrfuncError(
            f"The comments of {name} speak of both bohr and angstrom. Say which r is in with --units, and the density "
            f'with --density-units (units= and density_units= in Python), or in a header such as "r/angstrom n/bohr^3".'
        )
    return found[0] if found else density.unit
