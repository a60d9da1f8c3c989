"""Lists of numbers as people type them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

import numpy as np

from srfunc.errors import SrfuncError

_MOST_VALUES = 100_000
# A space separates only where a number follows, so "0.2 / A" stays whole.
_SPACE = r"(?<=[^\s,;])\s+(?=[-+.\d]|inf|nan)"


def parse_list(text: str, label: str, read: Callable[[str], float] = float, hint: str = "") -> list[float]:
    """Values between commas, semicolons or spaces, or START:STOP:COUNT with both ends included.

    `read` converts one value, or raises ValueError. The caller checks their range.
    """
    try:
        values = _range(text, label, read) if ":" in text else list(map(read, _pieces(text, label)))
        if not any(map(math.isnan, values)):
            return values
    except SrfuncError:
        raise
    except ValueError:
        pass
    raise SrfuncError(f"Cannot read {label} {text!r}. Give a list such as 0,0.5,1, or START:STOP:COUNT.{hint}")


def _pieces(text: str, label: str) -> list[str]:
    text = text.strip().rstrip(",;")
    if re.search(f";|{_SPACE}", text, re.IGNORECASE) and re.search(r"\d,\d", text) and "." not in text:
        raise SrfuncError(
            f"The commas in {label} {text!r} may be decimal marks or separators. Write decimals with a point, and "
            f"use one kind of separator."
        )
    return re.split(rf"[,;]|{_SPACE}", text, flags=re.IGNORECASE)


def _range(text: str, label: str, read: Callable[[str], float]) -> list[float]:
    first, last, count = text.split(":")
    if not 1 <= int(count) <= _MOST_VALUES:
        raise SrfuncError(f"The COUNT of {label} must be from 1 to {_MOST_VALUES}; got {count}.")
    if not math.isfinite(read(first) - read(last)):
        raise ValueError
    # Fifteen digits make 0:1:11 give 0.3, not 0.30000000000000004.
    return [float(f"{value:.15g}") for value in np.linspace(read(first), read(last), int(count))]
