"""The sections of a Molden file, checked line by line.

PySCF's own reader names no line, and takes neither sp shells nor the orbitals of programs that leave zeros out.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from srfunc.atoms.readers.files import at_line, quoted
from srfunc.atoms.readers.gaussian.contents import Shell
from srfunc.atoms.readers.numbers import number
from srfunc.errors import SrfuncError
from srfunc.support.units import UNITS

_SHELLS = {"s": (0,), "p": (1,), "sp": (0, 1), "d": (2,), "f": (3,), "g": (4,), "h": (5,)}
# The angular momenta that each flag makes spherical.
_SPHERICAL = {"5d": {2, 3}, "5d7f": {2, 3}, "5d10f": {2}, "7f": {3}, "9g": {4}}


class Line(NamedTuple):
    file: str
    position: int
    text: str

    def error(self, expected: str) -> SrfuncError:
        return at_line(self.file, self.position, f"expected {expected}; got {quoted(self.text)}.")

    def numbers(self, words: list[str], count: int, expected: str) -> list[float]:
        values = [value for value in map(number, words) if value is not None and abs(value) < 1e30]
        if not len(values) == len(words) == count:
            raise self.error(expected)
        return values


@dataclass
class Orbital:
    line: Line
    beta: bool = False
    occupation: float = math.nan
    coefficients: dict[int, float] = field(default_factory=dict)


class Molden(NamedTuple):
    """`atoms` has the symbol, the charge and the position in bohr under each atom's number.

    `cores` and `valence` have the electrons that a core potential takes and leaves, under a number or a symbol.
    """

    atoms: dict[int, tuple[str, int, list[float]]]
    shells: list[Shell]
    orbitals: list[Orbital]
    cores: dict[str, float]
    valence: dict[str, float]


def parse(text: str, name: str) -> Molden:
    sections = _sections(text, name)
    for needed, label in (("atoms", "[Atoms]"), ("gto", "[GTO]"), ("mo", "[MO]")):
        if len(sections.get(needed, ())) < 2:
            raise SrfuncError(f"{name} has no {label} section, or an empty one. srfunc needs Gaussian orbitals.")
    atoms = _atoms(sections["atoms"])
    spherical = {l for flag, ls in _SPHERICAL.items() if flag in sections for l in ls}
    spherical -= {l for flag, l in (("6d", 2), ("10f", 3), ("15g", 4)) if flag in sections}
    if 3 in spherical and "15g" not in sections:
        spherical.add(4)  # some programs leave [9G] out
    spherical.add(5)  # the format has no Cartesian h
    shells = list(_shells(iter(sections["gto"][1:]), set(atoms), spherical))
    orbitals = _orbitals(sections["mo"][1:], sum(shell.size for shell in shells))
    valence = _counts(sections.get("nval", [])) | _counts(sections.get("pseudo", []))
    return Molden(atoms, shells, orbitals, _counts(sections.get("core", [])), valence)


def _counts(lines: list[Line]) -> dict[str, float]:
    """From "1 : 10" in [Core], "Na 1 1" in [Pseudo] or "Na 1" in [Nval]. No standard fixes these, so others pass."""
    rows = (line.text.lower().replace(":", " ").split() for line in lines[1:])
    return {row[-2]: count for row in rows if len(row) > 1 and (count := number(row[-1])) is not None and count >= 0}


def _sections(text: str, name: str) -> dict[str, list[Line]]:
    """Each section's lines, its heading first. Two of one name, as for the two spins, are joined."""
    sections: dict[str, list[Line]] = {}
    current: list[Line] = []
    for position, content in enumerate(text.split("\n"), 1):
        line = Line(name, position, content.strip())
        if heading := re.match(r"\[([^\]]+)\]", line.text):
            current = sections.setdefault(heading[1].strip().lower(), [line])
        elif line.text and not line.text.startswith("#"):
            current.append(line)
    return sections


def _atoms(lines: list[Line]) -> dict[int, tuple[str, int, list[float]]]:
    scale = UNITS["angstrom"] if re.search("ang|å", lines[0].text.lower()) else 1.0
    atoms = {}
    for line in lines[1:]:
        symbol, *words = line.text.split()
        index, charge, *position = line.numbers(words, 5, "an atom: its name, number, atomic number, x, y and z")
        if int(index) in atoms or not 0 <= charge <= 118:
            raise line.error("an atom with a number of its own and an atomic number up to 118")
        atoms[int(index)] = (symbol, int(charge), [scale * x for x in position])
    return atoms


def _shells(lines: Iterator[Line], atoms: set[int], spherical: set[int]) -> Iterator[Shell]:
    atom = None
    for line in lines:
        label, *words = line.text.lower().split()
        if re.fullmatch(r"\d{1,9}", label) and int(label) in atoms and words in ([], ["0"]):
            atom = int(label)
            continue
        if atom is None or label not in _SHELLS or not words or not re.fullmatch(r"[1-9]\d?", words[0]):
            raise line.error("the number of an atom, or a shell (s, p, sp, d, f, g or h) and its number of primitives")
        scale = line.numbers(words[1:], 1, "a scale factor after the number of primitives")[0] if words[1:] else 1.0
        rows = [_primitive(next(lines, line), len(_SHELLS[label])) for _ in range(int(words[0]))]
        for column, l in enumerate(_SHELLS[label], 1):
            if not any(row[column] for row in rows):
                raise line.error("a shell whose coefficients are not all 0")
            yield Shell(atom, l, l in spherical, [(row[0] * (scale or 1.0) ** 2, row[column]) for row in rows])


def _primitive(line: Line, coefficients: int) -> list[float]:
    expected = "a primitive: an exponent above 0 and its coefficient"
    row = line.numbers(line.text.split(), 1 + coefficients, expected)
    if row[0] <= 0:
        raise line.error(expected)
    return row


def _orbitals(lines: list[Line], size: int) -> list[Orbital]:
    orbitals: list[Orbital] = []
    for line in lines:
        key, equals, value = (piece.strip() for piece in line.text.lower().partition("="))
        if equals and (not orbitals or orbitals[-1].coefficients):
            orbitals.append(Orbital(line))
        if key.startswith("occ"):
            orbitals[-1].occupation = line.numbers([value], 1, "an occupation number")[0]
        elif key == "spin":
            if value not in ("alpha", "beta"):
                raise line.error("the spin Alpha or Beta")
            orbitals[-1].beta = value == "beta"
        elif not equals:
            index, coefficient = line.numbers(key.split(), 2, "the number of a basis function and its coefficient")
            if not orbitals or not 1 <= index <= size:
                raise line.error(f"an orbital's heading, then coefficients for the basis functions 1 to {size}")
            orbitals[-1].coefficients[int(index) - 1] = coefficient
    for orbital in orbitals:
        if not -0.1 < orbital.occupation < 2.1:
            raise orbital.line.error("an orbital with an occupation (Occup=) from 0 to 2")
    return orbitals
