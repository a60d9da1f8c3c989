"""Results on stdout, remarks on stderr."""

from __future__ import annotations

import csv
import json
import math
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from srfunc.cli.arguments import Format

Record = Mapping[str, Any]
#: In a column of numbers, a value that does not exist.
UNDEFINED = "n/a"


def remark(text: str) -> None:
    print(text, file=sys.stderr)


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _for_csv(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")) else value


def _for_json(value: Any) -> Any:
    """JSON has no infinity."""
    if isinstance(value, Mapping):
        return {key: _for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_for_json, value))
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def print_json(document: Any) -> None:
    print(json.dumps(_for_json(document), indent=1))


def print_table(
    headings: Sequence[str], rows: Sequence[Sequence[Any]], title: str = "", number_format: str = ".8g"
) -> None:
    """Aligned columns, never cut or wrapped. Columns of numbers, given as such or as text, are set to the right."""
    cells = [[_cell(value, number_format) for value in row] for row in rows]
    columns = list(zip(headings, *cells, strict=True))
    widths = [max(map(len, column)) for column in columns]
    aligns = [str.rjust if all(map(_is_number, filter(None, column[1:]))) else str.ljust for column in columns]
    if title:
        print(title)
    for row in (headings, ["-" * width for width in widths], *cells):
        print("  ".join(align(cell, width) for align, cell, width in zip(aligns, row, widths, strict=True)).rstrip())


def _cell(value: Any, number_format: str) -> str:
    return "" if value is None else format(value, number_format) if isinstance(value, float) else str(value)


def _is_number(text: str) -> bool:
    """It may have a note in brackets."""
    try:
        float(text.partition("(")[0].strip().replace(UNDEFINED, "0"))
    except ValueError:
        return False
    return True


def print_records(records: Sequence[Record], format: Format, title: str = "", number_format: str = ".8g") -> None:
    """Flat records as a table, CSV or JSON. Only the table rounds, and only it has the title."""
    plain = [{key: _plain(value) for key, value in record.items()} for record in records]
    keys = list(dict.fromkeys(key for record in plain for key in record))
    if format is Format.json:
        print_json(plain)
    elif format is Format.csv:
        rows: list[list[Any]] = [keys, *([record.get(key) for key in keys] for record in plain)]
        csv.writer(sys.stdout, lineterminator="\n").writerows([_for_csv(value) for value in row] for row in rows)
    else:
        print_table(keys, [[record.get(key) for key in keys] for record in plain], title, number_format)
