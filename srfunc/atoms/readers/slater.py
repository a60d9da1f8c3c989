"""Tables of Slater-type orbitals, in the layout of Koga, Kanayama, Watanabe, Thakkar, IJQC 71, 491 (1999)."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from srfunc.atoms.configuration import LETTERS, Configuration, format_configuration, parse_configuration, shells_of
from srfunc.atoms.orbital_system import OrbitalSystem
from srfunc.atoms.readers.files import at_line, quoted
from srfunc.atoms.readers.numbers import number
from srfunc.atoms.splines import Splines
from srfunc.atoms.system import System
from srfunc.errors import SrfuncError, warn
from srfunc.support.arrays import Array

# These patterns see a line in upper case, with single spaces.
_TITLE = re.compile(r"(?:\[[A-Z]+\] ?|(?:[KLMN]|[1-9][SPDF]) ?\( ?[0-9.]+ ?\) ?)+")
_HEADING = re.compile(r"([SPDF])((?: [1-9]\1)+)")
_ROW = re.compile(r"([0-9]{1,3})([SPDF])\b(.*)")
_UNUSED = re.compile(r"BASIS|ORB|CUSP|[ETV] ?=")

_FULL_SHELLS = {"K(2)": "1S2 ", "L(8)": "2S2 2P6 ", "M(18)": "3S2 3P6 3D10 ", "N(32)": "4S2 4P6 4D10 4F14 "}
_HIGHEST_N, _MOST_ROWS = 12, 200
_LEAST_EXPONENT, _GREATEST_EXPONENT = 0.01, 1e4
# Rounding to seven decimals leaves the overlaps wrong by about 1e-6.
_DOUBTFUL_OVERLAP, _WRONG_OVERLAP = 2e-5, 1e-3


@dataclass
class _Block:
    """The orbitals of one l. A row is the n and exponent of a basis function, then its share in each orbital."""

    line: int
    l: int
    orbitals: list[int]
    rows: list[list[float]] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class _Expansion:
    """R = Σ c r^(n−1) exp(−ζr). The coefficients include the functions' norms."""

    n: Array
    exponents: Array
    coefficients: Array

    def at(self, r: Array, derivatives: int) -> Array:
        r = np.minimum(r, 1e6)[:, None]  # all is zero there, and powers stay finite
        m, zeta = self.n - 1, self.exponents
        terms = [r**m, m * r ** np.maximum(m - 1, 0), m * (m - 1) * r ** np.maximum(m - 2, 0)]
        polynomials = [terms[0], terms[1] - zeta * terms[0], terms[2] - 2 * zeta * terms[1] + zeta**2 * terms[0]]
        return (np.array(polynomials[: derivatives + 1]) * np.exp(-zeta * r)) @ self.coefficients


class SlaterSystem(OrbitalSystem):
    def __init__(self, name: str, configuration: Configuration, expansions: dict[tuple[int, int], _Expansion]) -> None:
        self.configuration, self._expansions = format_configuration(configuration), expansions
        steepest = max(expansion.exponents.max() for expansion in expansions.values())
        box = max(((27 + 3 * expansion.n) / expansion.exponents).max() for expansion in expansions.values())
        super().__init__(name, "Slater orbitals", shells_of(configuration), Splines.for_atom(steepest, box), False)

    def _radial(self, r: Array, derivatives: int) -> Array:
        return np.stack([self._expansions[shell.n, shell.l].at(r, derivatives) for shell in self.shells], axis=1)

    def __repr__(self) -> str:
        return f"<{self.origin} {self.name} ({self.configuration})>"


def _lines(text: str) -> list[tuple[int, str]]:
    """The numbered lines that hold something, in one spelling."""
    lines = []
    for place, line in enumerate(re.split(r"\r\n|\r|\n", text), 1):
        bare = re.split("[#!]", line, maxsplit=1)[0].upper()
        if tidy := " ".join(re.sub('[;"]', " ", bare).split()):
            lines.append((place, tidy))
    return lines


def looks_like_slater(text: str) -> bool:
    """True also for a broken table, so that its reader can name the faulty line."""
    lines = [line for _, line in _lines(text[:20_000])]
    has_row = any((row := _ROW.match(line)) and len(row[3].split()) > 1 for line in lines)
    has_heading = any(_HEADING.fullmatch(line) for line in lines)
    has_title = any(_TITLE.search(line) for line in lines)
    return has_row + has_heading + has_title + any("EXPANSION COEFFICIENTS" in line for line in lines) >= 2


def read_slater(text: str, name: str) -> System:
    """Open subshells are polarised by Hund's rule, with one radial function for both spins."""
    return _Reader(name).read(_lines(text))


@dataclass(frozen=True)
class _Reader:
    name: str

    def fault(self, line: int, problem: str) -> SrfuncError:
        return at_line(self.name, line, problem)

    def read(self, lines: Sequence[tuple[int, str]]) -> SlaterSystem:
        first = next((i for i, (_, line) in enumerate(lines) if _HEADING.fullmatch(line) or _ROW.match(line)), None)
        titles = [(place, found[0]) for place, line in lines[:first] if (found := _TITLE.search(line))]
        if not titles:
            raise self.fault(lines[0][0] if lines else 1, "expected a configuration, as in BERYLLIUM 1S(2)2S(2), 1S.")
        title_line, title = titles[-1][0], titles[-1][1].replace(" ", "")
        configuration = self.configuration(title_line, title)
        expansions = {}
        for block in self.blocks(lines[first:]) if first is not None else ():
            for n, expansion in zip(block.orbitals, self.expansions(block), strict=True):
                label = f"{n}{LETTERS[block.l].upper()}"
                if (n, block.l) in configuration:
                    expansions[n, block.l] = expansion
                elif f"{label}(0)" not in title:
                    cure = f"Add it there, as {label}(0) if it is empty."
                    raise self.fault(block.line, f"{label} is not in the configuration on line {title_line}. {cure}")
        for n, l in sorted(configuration.keys() - expansions.keys()):
            label = f"{n}{LETTERS[l].upper()}"
            raise self.fault(title_line, f"{label} is occupied, but no block has a column for it. Is the file whole?")
        return SlaterSystem(self.name, configuration, expansions)

    def configuration(self, line: int, title: str) -> Configuration:
        for short, full in _FULL_SHELLS.items():
            title = title.replace(short, full)
        try:
            return parse_configuration(title)
        except SrfuncError as error:
            raise self.fault(line, str(error)) from None

    def blocks(self, lines: Sequence[tuple[int, str]]) -> list[_Block]:
        blocks: list[_Block] = []
        for place, line in lines:
            if heading := _HEADING.fullmatch(line):
                l, orbitals = LETTERS.index(heading[1].lower()), [int(label[0]) for label in heading[2].split()]
                if any(block.l == l for block in blocks):
                    raise self.fault(place, f"this is a second {heading[1]} block. A file holds one atom.")
                if len(set(orbitals)) < len(orbitals):
                    raise self.fault(place, "an orbital is named twice.")
                blocks.append(_Block(place, l, orbitals))
            elif (row := _ROW.match(line)) and blocks:
                blocks[-1].rows.append(self.row(place, row, blocks[-1]))
            elif not _UNUSED.match(line):
                wanted = "a basis function such as `1S 3.45 0.14 -0.04`, or " * bool(blocks)
                raise self.fault(place, f"expected {wanted}a block's heading such as `S 1S 2S`; got {quoted(line)}.")
        return blocks

    def row(self, line: int, row: re.Match[str], block: _Block) -> list[float]:
        n, letter = int(row[1]), LETTERS[block.l].upper()
        if row[2] != letter:
            raise self.fault(line, f"a {row[2]} function stands in the {letter} block. Is a heading missing?")
        if not block.l < n <= _HIGHEST_N:
            raise self.fault(line, f"the n of a {letter} function must be from {block.l + 1} to {_HIGHEST_N}; got {n}.")
        if len(block.rows) == _MOST_ROWS:
            raise self.fault(line, f"a block may hold at most {_MOST_ROWS} basis functions.")
        # In Fortran's fixed columns, a minus sign may touch the number before it.
        words = re.sub(r"(?<=[0-9])-", " -", row[3].replace(",", ".")).split()
        numbers = [self.number(line, word) for word in words]
        if len(numbers) != 1 + len(block.orbitals):
            wanted = f"{1 + len(block.orbitals)} numbers, an exponent and a coefficient for each orbital"
            raise self.fault(line, f"expected {wanted} of line {block.line}; got {len(numbers)}.")
        if not _LEAST_EXPONENT <= numbers[0] <= _GREATEST_EXPONENT:
            raise self.fault(line, f"an exponent must be from {_LEAST_EXPONENT:g} to {_GREATEST_EXPONENT:g}.")
        return [n, *numbers]

    def number(self, line: int, word: str) -> float:
        value = number(word)
        if value is None or not abs(value) < 1e100:
            raise self.fault(line, f"cannot read {quoted(word)} as an exponent or coefficient.")
        return value

    def expansions(self, block: _Block) -> list[_Expansion]:
        """The block's orbitals, with the rounding of their coefficients taken out of their overlaps."""
        if not block.rows:
            raise self.fault(block.line, "this block has no basis functions. Is the file whole?")
        table = np.array(block.rows)
        n, zeta = table[:, 0], table[:, 1]
        factorial = np.vectorize(math.gamma)
        coefficients = table[:, 2:] * ((2 * zeta) ** (n + 0.5) / np.sqrt(factorial(2 * n + 1)))[:, None]
        powers = np.add.outer(n, n) + 1
        overlap = coefficients.T @ (factorial(powers) / np.add.outer(zeta, zeta) ** powers) @ coefficients
        error = abs(overlap - np.eye(len(overlap))).max()
        problem = f"the orbitals of this block are orthonormal only to {error:.1e}. A row may be missing or mistyped."
        if not error < _WRONG_OVERLAP:
            raise self.fault(block.line, problem)
        if error > _DOUBTFUL_OVERLAP:
            warn(str(self.fault(block.line, problem)))
        values, vectors = np.linalg.eigh(overlap)
        return [_Expansion(n, zeta, column) for column in (coefficients @ (vectors / np.sqrt(values)) @ vectors.T).T]
