"""A number as programs and people write it."""

from __future__ import annotations

import contextlib
import re

# Fortran writes D for E, and drops the letter before an exponent of three digits.
NUMBER = re.compile(r"([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:(?:[edq]|\*\^)([+-]?\d+)|([+-]\d{3}))?", re.IGNORECASE)
DECIMAL_COMMA = re.compile(r"[+-]?(\d*|\d{1,3}([. ]\d{3})+),\d+([edq]?[+-]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[+-]?\d{1,3}([,' ]\d{3})+\.\d*")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


def number(cell: str) -> float | None:
    with contextlib.suppress(ValueError):
        return None if "_" in cell else float(cell)
    if not cell.isascii():
        cell = cell.translate(_FULL_WIDTH)
    if "," in cell and DECIMAL_COMMA.fullmatch(cell):
        cell = re.sub(r"[. ]", "", cell).replace(",", ".")
    if match := NUMBER.fullmatch(cell):
        return float(f"{match[1]}e{match[2] or match[3] or 0}")
    return float(re.sub(r"[,' ]", "", cell)) if _THOUSANDS.fullmatch(cell) else None
