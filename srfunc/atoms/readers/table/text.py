"""From the text of a table to its rows of numbers. Knows nothing of what they mean."""

from __future__ import annotations

import csv
import re
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from srfunc.atoms.readers.files import at_line, quoted
from srfunc.atoms.readers.numbers import DECIMAL_COMMA, NUMBER, number
from srfunc.errors import SrfuncError
from srfunc.support.arrays import Array

# None stands for spaces. Of two that fit equally well the earlier wins, so "0,5;1,5" has decimal commas.
SEPARATORS = (";", "\t", "|", None, ",")
COMMENT = re.compile(r"""^\s*["']?(?:[#!%@&]+|//)""")
_TRAILING_COMMENT = re.compile(r"\s(?:[#!]|%\s|//).*")
# In Fortran's fixed columns, a minus sign takes the place of the space.
_RUN_TOGETHER = re.compile(r"(?<=\d)(?=-\d?\.\d)")
_PIECE_OF_NUMBER = re.compile(r"[ed]?[+-]?\.?\d", re.IGNORECASE)
_FILLER = re.compile(r"""[\s,;|"'`=_*+:-]*|\s*(end|eof)\W*""", re.IGNORECASE)
MOST_LINES = 250_000
_SAMPLE_LINES = 400
_LONGEST_LINE = 10_000
_NO_TABLE = "no table of numbers is found. It needs a column of radii and at least one of densities"


class Dialect(NamedTuple):
    """`numeric` has the positions of the cells with numbers. Other cells are labels or notes."""

    separator: str | None
    numeric: tuple[int, ...]


@dataclass(frozen=True)
class Rows:
    """The numbers of a table, the line that each row stands on, and the lines of text above them."""

    values: Array
    lines: NDArray[np.int_]
    preamble: list[tuple[int, str]]
    dialect: Dialect


def split(line: str, separator: str | None) -> list[str]:
    """A line's cells, without quotes and without empty cells at its ends."""
    if separator is None and '"' not in line:
        return _RUN_TOGETHER.sub(" ", line).split()
    if '"' in line:
        cells = next(csv.reader([line], delimiter=separator or " ", skipinitialspace=True))
    else:
        cells = line.split(separator)
    cells = [cell.strip(" \t'") for cell in cells]
    filled = [i for i, cell in enumerate(cells) if cell]
    return cells[filled[0] : filled[-1] + 1] if filled else []


def read_rows(text: str, name: str) -> Rows:
    if text.count("\n") > MOST_LINES:
        raise SrfuncError(f"{name} is too large: the size limit is {MOST_LINES} lines. A few thousand are plenty.")
    lines = [(i, line) for i, line in enumerate(text.split("\n"), 1) if not _FILLER.fullmatch(line)]
    for i, line in lines:
        if len(line) > _LONGEST_LINE:
            raise at_line(name, i, f"it has over {_LONGEST_LINE} characters. A table has one row for each radius.")
    content = [(i, _TRAILING_COMMENT.sub("", line)) for i, line in lines if not COMMENT.match(line)]
    dialect = _dialect(content, name)
    cut = (split(line, dialect.separator) for _, line in content)
    start = next((k for k, cells in enumerate(cut) if _starts_data(cells, dialect)), len(content) - 1)
    preamble = [(i, line) for i, line in lines if i < content[start][0]][-_SAMPLE_LINES:]
    repeated = {line for _, line in preamble}  # a header may return on each page
    body = [(i, split(line, dialect.separator)) for i, line in content[start:] if line not in repeated]
    if not body:
        raise SrfuncError(f"{name}: {_NO_TABLE}.")
    _require_one_decimal_mark(body, name)
    values = np.array([_row(cells, dialect, name, i) for i, cells in body])
    return Rows(values, np.array([i for i, _ in body]), preamble, dialect)


def _numeric(cells: list[str]) -> tuple[int, ...]:
    return tuple(i for i, cell in enumerate(cells) if number(cell) is not None)


def _dialect(content: list[tuple[int, str]], name: str) -> Dialect:
    """The reading that makes numbers of the most cells."""
    sample = content[:: 1 + len(content) // _SAMPLE_LINES]
    votes: dict[Dialect, float] = defaultdict(float)
    for separator in SEPARATORS:
        for cells in (split(line, separator) for _, line in sample):
            if len(numeric := _numeric(cells)) > 1:
                votes[Dialect(separator, numeric)] += len(numeric) / len(cells)
    if votes:
        return max(votes, key=votes.__getitem__)
    if not content:
        raise SrfuncError(f"{name}: {_NO_TABLE}.")
    i, line = next((item for item in content if re.match(r"\W*\d", item[1])), content[0])
    raise at_line(name, i, f"{_NO_TABLE}; got {quoted(line)}.")


def _starts_data(cells: list[str], dialect: Dialect) -> bool:
    """Whether this is the first row, even a broken one, and not a title such as "4 500" or "E = -14.57"."""
    numeric, width = _numeric(cells), len(dialect.numeric)
    if numeric == dialect.numeric:
        return not all(re.fullmatch(r"[1-9]\d*", cell) for cell in cells)
    if numeric == dialect.numeric[1:] and len(cells) == width and not re.search(r"[a-z]{4}|[=:]", cells[0].lower()):
        return not cells[-1].isdecimal()
    starts_like_radius = bool(cells) and re.fullmatch(r"0|[+-]?\d*[.,]\d[^\s.,]*|\d+e-\d+", cells[0]) is not None
    return starts_like_radius and len(cells) - len(numeric) <= width


def _row(cells: list[str], dialect: Dialect, name: str, line: int) -> list[float | None]:
    numbers = [number(cell) for cell in cells]
    damaged = [i for i, cell in enumerate(cells) if dialect.separator is None and _PIECE_OF_NUMBER.match(cell)]
    for i in (*dialect.numeric, *damaged):
        if i < len(cells) and numbers[i] is None:
            problem = f"{quoted(cells[i])} is not a number" if cells[i] else "a cell is empty"
            raise at_line(name, line, f"{problem}. Mend the row, or start the line with # to make it a comment.")
    if (count := len(numbers) - numbers.count(None)) != len(dialect.numeric) or len(cells) <= dialect.numeric[-1]:
        raise at_line(name, line, f"the other rows have {len(dialect.numeric)} numbers, but this one has {count}.")
    return [numbers[i] for i in dialect.numeric]


def _require_one_decimal_mark(body: list[tuple[int, list[str]]], name: str) -> None:
    """Among decimal points, 1,234 may be a thousand; among decimal commas, so may 1.234."""
    commas = [(i, cell) for i, cells in body for cell in cells if "," in cell and DECIMAL_COMMA.fullmatch(cell)]
    if not commas:
        return
    points = [(i, cell) for i, cells in body for cell in cells if "." in cell and NUMBER.fullmatch(cell)]
    if points:
        i, cell = min(commas, points, key=len)[0]
        raise at_line(name, i, f"{quoted(cell)} has another decimal mark than the other numbers. Use one throughout.")
