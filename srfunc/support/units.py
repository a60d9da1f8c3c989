"""Units of length, and values of μ as users give them."""

from __future__ import annotations

import contextlib
import math
import re
import unicodedata
from typing import Any

import numpy as np

from srfunc.errors import SrfuncError
from srfunc.support.arrays import Array, read_number, real_array
from srfunc.support.lists import parse_list

_ANGSTROM = 1 / 0.529177210544  # CODATA 2022
#: In bohr.
UNITS = {"bohr": 1.0, "angstrom": _ANGSTROM, "nm": 10 * _ANGSTROM, "pm": _ANGSTROM / 100}
_SPELLINGS = {
    **{name: name for name in UNITS},
    **dict.fromkeys(("a", "aa", "ang", "angs", "angstroms", "angstroem"), "angstrom"),
    **dict.fromkeys(("a0", "a_0", "au", "a.u.", "bohrs"), "bohr"),
}
_UNIT = "|".join(map(re.escape, _SPELLINGS))
_WITH_UNIT = re.compile(
    rf"(?P<number>\S+?)\s*(?:(?:(?:\s1\s*)?/|per\s)\s*({_UNIT})|({_UNIT})\s*(?:\^|\*\*)?[({{]?-1[)}}]?|(au|a\.u\.))"
)
_HINT = " μ is in 1/bohr, unless a value has a unit, as in 0.2/angstrom."


def _with_unit(text: str) -> re.Match[str] | None:
    # NFKD takes Å to A and a ring, and superscripts to digits.
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return _WITH_UNIT.fullmatch("".join(letters).replace("−", "-").strip().lower())


def _per_bohr(text: str) -> float:
    """Read "0.11", "0.11/bohr", "0.2/Å" or "0.2 A^-1"."""
    if match := _with_unit(text):
        return float(match["number"]) / UNITS[_SPELLINGS[match[match.lastindex or 0]]]
    return float(text)


def mu_number(mu: Any) -> float:
    """One μ in 1/bohr, of any sign."""
    if not isinstance(mu, str):
        return read_number(mu, "mu (μ)")
    with contextlib.suppress(ValueError):
        return _per_bohr(mu)
    raise SrfuncError(f"mu (μ) must be one real number; got {mu!r}.{_HINT}")


def read_mu(mu: Any) -> float:
    """One value of μ."""
    number = mu if type(mu) is float else mu_number(mu)
    if not number >= 0:
        problem = "NaN" if math.isnan(number) else "negative"
        raise SrfuncError(f"mu (μ) cannot be {problem}; got {mu}. Use 0 for the Coulomb limit, or a value above 0.")
    return number + 0.0


def parse_mu(text: str, label: str = "mu (μ)") -> list[float]:
    """A list or a range, in which each value has its own unit."""
    if re.search(r"[\d.]\s+1\s*/", text):
        raise SrfuncError(f"In {label} {text!r}, the 1 may be a value or part of a unit. Write 0.2/A, or 0.2,1/A.")
    values = parse_list(text, label, _per_bohr, _HINT)
    if ":" in text and len({bool(_with_unit(end)) for end in text.split(":")[:2] if _per_bohr(end)}) > 1:
        raise SrfuncError(f"Only one end of {label} {text!r} has a unit. Give both, as in 0.1/A:0.5/A:5.")
    return values


def without_units(mu: Any) -> Any:
    """Numbers in place of any text in one μ or a list. One value in a text stays one number."""
    if isinstance(mu, str):
        with contextlib.suppress(ValueError):
            return _per_bohr(mu)
        return parse_mu(mu)
    is_list = isinstance(mu, list | tuple) or (isinstance(mu, np.ndarray) and mu.ndim == 1 and mu.dtype.kind in "UO")
    return [mu_number(value) if isinstance(value, str) else value for value in mu] if is_list else mu


def read_mu_values(mu: Any) -> Array:
    """One μ or several, as a checked one-dimensional array."""
    values = np.atleast_1d(real_array(without_units(mu), "mu (μ)"))
    if values.ndim != 1 or not len(values):
        raise SrfuncError(f"mu (μ) must be one number or a list of them; got the shape {values.shape}.")
    return np.array([read_mu(float(value)) for value in values])
