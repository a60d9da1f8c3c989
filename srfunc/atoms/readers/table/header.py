"""What the names of a table's columns mean."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from srfunc.atoms.readers.files import at_line
from srfunc.atoms.readers.table.text import COMMENT, Rows, split

_UNIT_WORDS = {
    "bohr": r"bohrs?|a\.? ?u\.?|a_?0|atomic units?",
    "angstrom": r"[aå]ngstr(?:o|ö|oe)ms?|angs?|å|(?:aa|(?<=[(\[/])a)(?=[*^({-]*3(?![\d.,]))|(?<=[(\[/])aa",
    "nm": "nm",
    "pm": "pm",
}
# A unit with its power, as in "e/bohr^3", "Å-3" or "in a.u.".
_UNIT = r"(?:\bin )?(?:(?<![a-z])(?:1|e|electrons?) ?(?:/|per) ?)?(?<![a-z])(?:{})(?![a-z])(?:[*^({{ -]*[1-8]\b)?"
_SYMBOLS = {"π": "pi", "ρ": "rho", "∇": "grad", "σ": "sigma", "↑": "up", "↓": "down", "α": "alpha", "β": "beta"}
_SYMBOLS |= {"τ": "tau", "′": "'", "−": "-", "∂": "d", "nabla": "grad", "\\": "", "$": ""}
_SHELL_FACTOR = re.compile(r"4[\s*·×._]*pi[\s*·×._]*r(?:[\s*^]*2|\*?r(?!h))[\s*·×_]*")

_N = r"(?:(?:electron|electronic|charge|number|spin)?(?:density|dens|den)(?:n|rho)?|rho|n)"
_SPINS = {"up": "up|alpha|majority|u|a|1", "down": "down|dn|dw|beta|minority|d|b|2", "total": "total|tot|"}
# Each kind of column, by its name without units and punctuation. {n} is a density's name and {s} a spin's.
_KINDS = (
    ("density", "{n}"),
    ("4pir2n", "4pir2{n}|{n}4pir2|radial(?:{n}|distribution|probability(?:density)?)(?:4pir2{n})?|(?:rdf|radial){s}"),
    ("r2n", "r2{n}|{n}r2"),
    ("slope", "d{n}(?:dr)?|d(?:rho|n)dr{s}|{n}prime{s}|(?:gradient|grad|derivative|deriv|slope)(?:of)?(?:{n}|{s})"),
    ("slope", "(?:abs|norm)grad(?:{n}|{s})|{n}(?:gradient|grad|derivative)"),
    ("curvature", "d2{n}(?:dr2)?"),
    ("tau", "tau{s}"),
)
_PLAIN_KINDS = {
    "r": "r|radius|radii|distance|radial(?:distance|coordinate|grid)|r(?:grid|i)",
    "magnetisation": "m|mag|magneti[sz]ation(?:density)?|spindensity",
    "weight": "weights?",
    "sigma": "sigma",
}


@dataclass(frozen=True)
class Column:
    """`kind` is one of the kinds above, or None for a column that is not used. `unit` is a unit of length."""

    kind: str | None
    spin: str = "total"
    unit: str | None = None


def plain(text: str) -> str:
    """Lower case, with Greek letters spelled out and 4πr² as one word."""
    text = unicodedata.normalize("NFKC", text).casefold()
    for symbol, word in _SYMBOLS.items():
        text = text.replace(symbol, word)
    return _SHELL_FACTOR.sub("4pir2_", text)


def units_in(text: str) -> list[str]:
    return [unit for unit, words in _UNIT_WORDS.items() if re.search(_UNIT.format(words), plain(text))]


def _without_units(text: str) -> str:
    return re.sub(_UNIT.format("|".join(_UNIT_WORDS.values())), "", text)


def read_column(name: str) -> Column:
    """The meaning of a name such as "r (Å)", "rho_up", "4*pi*r^2*n(r)" or "dn/dr"."""
    text = re.sub(r"^(r|radius)[\s_(\[/]+a\W*$", "r angstrom", plain(name).strip())
    unit = next(iter(units_in(text)), None)
    word = re.sub(r"\(r\)|[^a-z0-9]", "", _without_units(text).replace("'", "prime"))
    for kind, pattern in _PLAIN_KINDS.items():
        if re.fullmatch(pattern, word):
            return Column(kind, unit=unit)
    for kind, pattern in _KINDS:
        for spin, words in _SPINS.items():
            label = f"(?:spin)?(?:{words})"
            # Alone, a letter or digit is no spin, and "dn" may be the spin or the derivative.
            long_words = "|".join(w for w in words.split("|") if len(w) > 1 and w != "dn")
            density = f"(?:{_N}{label}|(?:spin)?(?:{long_words})(?:spin)?{_N}?)"
            if word and re.fullmatch(pattern.format(n=density, s=label), word):
                return Column(kind, spin, unit)
    return Column(None, unit=unit)


def read_columns(names: Sequence[str]) -> list[Column]:
    columns = [read_column(name) for name in names]
    if any(column.spin == "up" for column in columns):
        columns = [Column("density", "down") if plain(n) == "dn" else c for n, c in zip(names, columns, strict=True)]
    return columns


def find_header(rows: Rows, name: str) -> tuple[int, list[Column]] | None:
    """The line that names the columns best, and what it says. Titles and comments may stand on both sides of it."""
    best, rank = None, (1, -math.inf)
    for k, (line, text) in enumerate(rows.preamble):
        below = rows.preamble[k + 1][1] if k + 1 < len(rows.preamble) else ""
        for names in _cuts(text, rows):
            blank = [""] * len(names)
            units = next(
                (cells for cells in _cuts(below, rows) if len(cells) == len(names) and _are_units(cells)), blank
            )
            named = read_columns([f"{word} {unit}".strip() for word, unit in zip(names, units, strict=True)])
            known = sum(column.kind is not None for column in named)
            if known == 0 or (known == 1 and all(column.kind != "r" for column in named)):
                continue
            columns = _aligned(named, rows, names == split(_bare(text), rows.dialect.separator or "\t"))
            used = sum(column.kind is not None for column in columns)
            if (used, used - known) >= rank:
                best, rank = (line, columns), (used, used - known)
    if best and rank[1] < 0:
        raise at_line(name, best[0], "a column that this header names has no numbers. Fill it, or remove its name.")
    return best


def _aligned(named: list[Column], rows: Rows, separated: bool) -> list[Column]:
    """The names of the columns with numbers. Words between spaces may be a sentence, unless each is a known name."""
    numeric = rows.dialect.numeric
    if len(named) == len(numeric):
        return named
    if len(named) == len(numeric) - 1 and has_index(rows):
        return [Column(None), *named]
    if len(named) == numeric[-1] + 1 or (len(named) > numeric[-1] and (separated or all(c.kind for c in named))):
        return [named[i] for i in numeric]
    return []


def has_index(rows: Rows) -> bool:
    """Whether the first column only numbers the rows."""
    first = rows.values[:, 0]
    return rows.values.shape[1] > 2 and first[0] % 1 == 0 and set(abs(first[1:] - first[:-1])) == {1}


def _are_units(cells: list[str]) -> bool:
    return any(map(units_in, cells)) and not any(re.search("[a-z]", _without_units(plain(cell))) for cell in cells)


def _bare(line: str) -> str:
    """Without a comment's mark, "columns:" and the numbers of "1:r 2:rho"."""
    line = re.sub(r"^\s*(columns?|cols?|fields?|variables)\s*[:=]", "", plain(COMMENT.sub("", line))).strip(" ")
    return re.sub(r"(?<![^\s,;])(col(umn)?\s*)?\d[:)]\s*", "", line)


def _cuts(line: str, rows: Rows) -> Iterator[list[str]]:
    """The ways to cut a line into names. Names may hold spaces, and a comment need not use the rows' separator."""
    line = _bare(line)
    for separator in dict.fromkeys((rows.dialect.separator or "\t", ",", ";", "\t")):
        yield split(line, separator)
    yield re.split(r"\s{2,}", line.strip())
    joined = re.sub(r"\s+(?=[(\[/])|(?<=/)\s+|\s+(?=[^(\[]*[)\]])|\s+in\s+", "_", line)
    yield split(joined, None)
    yield split(re.sub(r"\b(rho|n|density|spin)\s+(?=(up|down|alpha|beta|total)\b)", r"\1_", joined), None)
