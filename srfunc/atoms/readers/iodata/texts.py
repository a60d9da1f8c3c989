"""Each format's text as qc-iodata takes it, and what qc-iodata would overlook in it.

It passes over the charges of a wfn file and the end of a cut-off fchk file, and refuses several things that are
valid: the core densities of a wfx file, and natural occupations that do not add up to the last bit, among others.
Lines are rewritten in place, so that an error still names the right one.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from srfunc.atoms.readers.files import at_line, quoted
from srfunc.atoms.readers.gaussian.contents import GHOST, Stated
from srfunc.atoms.readers.numbers import number
from srfunc.errors import SrfuncError

#: Starts a new line for qc-iodata without counting as one. No text holds this character.
BREAK = "\0"
_MOST_SHELL_WORDS = 205
_FIELD = re.compile(r"^(\S.{39}) {3}([IRCLH]) +(N=)? *(\S+)$", re.MULTILINE)


@dataclass
class Prepared:
    """Where `charges` or `occupations` are given, they replace qc-iodata's. `method` names a correlated density."""

    text: str
    stated: Stated = field(default_factory=Stated)
    charges: list[float] | None = None
    occupations: list[float] | None = None
    method: str | None = None
    remarks: list[str] = field(default_factory=list)


def _fchk(text: str, name: str) -> Prepared:
    fields = list(_FIELD.finditer(text))
    values = {match[1].strip(): match[4] for match in fields}
    last = fields[-1]
    words = text[last.end() :].split()
    short = last[3] and last[2] in "IR" and len(words) < int(last[4])
    if short or (last[2] == "R" and len(words) > 1 and "E" in words[-2] and not re.search(r"[-+]\d\d+$", words[-1])):
        raise SrfuncError(f"{name} is cut off: it ends inside {quoted(last[1])}.")
    if values.get("Number of translation vectors", "0") != "0":
        raise SrfuncError(f"{name} holds a periodic system. srfunc reads atoms and molecules.")
    if "Shell types" not in values or "Alpha MO coefficients" not in values:
        raise SrfuncError(f"{name} has no basis set or no orbitals. It is cut off, or its job kept none.")
    head = text[: fields[0].start()]
    level = "".join(head.rstrip().rpartition("\n")[2].upper().split()[1:2])
    if re.match("U(?!FF)", level) and "Beta MO coefficients" not in values:
        raise SrfuncError(f"{name} is unrestricted, but has no beta orbitals. It is cut off.")
    # The last density is of the highest level. That of a CASSCF job is filed under SCF.
    methods = [match[1] for label in values if (match := re.fullmatch("Total (.+) Density", label))]
    correlated = sorted((method for method in methods if method != "SCF"), key=lambda method: "Rho(1)" not in method)
    active_space = re.search("CAS|MCSCF|GVB", level)
    chosen = correlated[-1] if correlated else "SCF" if active_space and methods else None

    def relabel(match: re.Match[str]) -> str:
        return (f"{match[1]} CC Density" if match[2] == chosen else "Unused").ljust(len(match[0]))

    body = re.sub(r"(?m)^(Total|Spin) (.+?) Density +", relabel, text[len(head) :])
    alpha, beta = (float(values[f"Number of {spin} electrons"]) for spin in ("alpha", "beta"))
    prepared = Prepared(f"title{BREAK}SP HF any" + "\n" * head.count("\n") + body, Stated(alpha + beta, alpha - beta))
    prepared.method = "multiconfigurational" if chosen == "SCF" else chosen
    if not chosen and (active_space or re.match(r"(RO|R|U)?(MP\d|CC|Q?CI|BD)", level)):
        prepared.remarks.append(
            f"{name} is from {level}, but has no correlated density, so its SCF orbitals are used. Gaussian keeps that "
            f"density with Density=Current."
        )
    return prepared


def _wfn(text: str, name: str) -> Prepared:
    start = re.search(r"(?m)^.*?(?<!\d)(\d++) ++MOL ORBITALS +(\d+) +PRIMITIVES +(\d+) +NUCLEI.*", text)
    body, end, tail = text[start.end() if start else 0 :].partition("END DATA")
    if not start or not end:
        raise SrfuncError(f"{name} is cut off: it has no line END DATA.")
    charges = _numbers(text, name, r"\(CENTRE.*CHARGE *= *(\S+)")
    # Programs differ in the columns of these lines, and qc-iodata counts on Gaussian's.
    body = re.sub(r"(?m)^ *+([A-Za-z]*+).*\(CENTRE *\d+\)(.*)CHARGE.*", _wfn_atom, body)
    heading = r"(?m)^MO *(\d++).*OCC NO *= *(\S+) +ORB. ENERGY *= *(\S+)$"
    body = re.sub(heading, lambda match: f"MO{match[1]:>5}{match[2]:>40}{match[3][:12]:>27}", body)
    counts = f"title{BREAK}GAUSSIAN{start[1]:>15}{start[2]:>20}{start[3]:>20}"
    energy = f" TOTAL ENERGY = {0:20}{0:32}"
    return Prepared("\n" * text.count("\n", 0, start.start()) + counts + body + energy + tail, charges=charges)


def _wfn_atom(line: re.Match[str]) -> str:
    """A ghost atom gets an element, for its grid. Coordinates may run together, with eight decimals each."""
    symbol = "H" if GHOST.match(line[1]) else line[1]
    coordinates = re.findall(r"-?\d*\.(?:\d+(?![\d.])|\d{8})(?:[eE][-+]\d+)?", line[2])
    return symbol.ljust(24) + "".join(f"{float(x):.10f}"[:12] for x in coordinates)


def _wfx(text: str, name: str) -> Prepared:
    # These nested sections model the cores, which are left out as for any other format.
    nested = r"(?s)<(Additional Electron Density Function \(EDF\))>.*?</\1>"
    text = re.sub(nested, lambda match: "\n" * match[0].count("\n"), text)
    text = re.sub(r"(?<=[\d.])[dD](?=[+-]\d)", "E", text)
    alpha, beta = (
        _numbers(text, name, rf"<Number of {spin} Electrons>\s*(?:#.*\s*)*(\S+)") for spin in ("Alpha", "Beta")
    )
    return Prepared(text, Stated(alpha[0] + beta[0], abs(alpha[0] - beta[0])) if alpha and beta else Stated())


def _mwfn(text: str, name: str) -> Prepared:
    def value(key: str) -> float:
        if found := _numbers(text, name, rf"^{key}= *(\S+)"):
            return found[0]
        raise SrfuncError(f"{name} has no line {key}=. It is cut off or damaged.")

    if re.search(r"(?m)^Ndim= *[123]", text):
        raise SrfuncError(f"{name} holds a periodic system. srfunc reads atoms and molecules.")
    stated = Stated(value("Naelec") + value("Nbelec"), abs(value("Naelec") - value("Nbelec")))
    occupations = _numbers(text, name, r"^Occ= *(\S+)")
    # qc-iodata expects as many orbitals as functions, so a dependent basis gets empty ones.
    size, spins = int(value("Nbasis")), 2 if value("Wfntype") in (1, 4) else 1
    missing = spins * (size - int(value("Nindbasis")))
    if len(occupations) + missing != spins * size or missing > len(occupations):
        raise SrfuncError(f"{name} has {len(occupations)} orbitals, not {spins * size - missing}. It is cut off.")
    text = re.sub(r"(?m)^(Occ|Naelec|Nbelec)=.*", r"\1= 0", text)
    text = re.sub(r"(?m)^Nindbasis=.*", f"Nindbasis= {size}", text)
    text = re.sub(r"(?m)^( *\d+ +[A-Za-z]+ +)0 ", r"\g<1>1 ", text)  # a ghost atom needs an element
    text += f"\nIndex= 0\nType= {2 * spins - 2}\nEnergy= 0\nOcc= 0\nSym= ?\n$Coeff\n{'0 ' * size}" * missing
    return Prepared("title" + BREAK + text, stated, occupations=occupations + [0] * missing)


def _mkl(text: str, name: str) -> Prepared:
    text = re.sub(r"(?m)^ *#.*", "", text)
    sections = {
        match[1]: match for match in re.finditer(r"(?ms)^ *\$(?!MKL|END)(\w+)$([^$]*(?:\$\$[^$]*)*)\$END", text)
    }
    opened = re.findall(r"(?m)^ *\$(COEFF_BETA|OCC_BETA)$", text)
    for needed in ("CHAR_MULT", "COORD", "BASIS", "COEFF_ALPHA", "OCC_ALPHA", *opened):
        if needed not in sections:
            raise SrfuncError(f"{name} has no whole section ${needed}. It is cut off or damaged.")

    def numbers(key: str, pattern: str = r"(\S+)") -> list[float]:
        return _numbers(text, name, pattern, *sections[key].span(2)) if key in sections else []

    # qc-iodata's overlaps take minutes for a shell that runs on.
    if any(len(shell.split()) > _MOST_SHELL_WORDS for shell in re.split(r"(?m)^ *\d+ +[A-Za-z]", sections["BASIS"][2])):
        raise SrfuncError(f"{name} is damaged: a shell of its $BASIS has over 100 primitives.")
    charge, multiplicity = numbers("CHAR_MULT")
    protons, alpha, beta = sum(numbers("COORD", r"^ *(\S+)")), numbers("OCC_ALPHA"), numbers("OCC_BETA")
    # The format has no mark for core potentials, whose electrons the orbitals lack.
    lacking = round(protons - charge - sum(alpha + beta))
    has_cores = lacking > 0 and lacking % 2 == 0 and (any(beta) or max(alpha) > 1.5)
    stated = Stated(protons - charge - lacking * has_cores, multiplicity - 1)
    text = re.sub(r"(\$OCC_\w+)([^$]*)", lambda match: match[1] + re.sub(r"\S+", "0", match[2]), text)
    text = re.sub(r"(\$CHAR_MULT\s+)\S+", rf"\g<1>{protons:.0f}", text)
    return Prepared(text, stated, occupations=alpha + beta)


def _numbers(text: str, name: str, pattern: str, *span: int) -> list[float]:
    """The number in the pattern's group, wherever it is found."""
    values = []
    for match in re.compile(pattern, re.MULTILINE).finditer(text, *span):
        value = number(match[1])
        if value is None or not abs(value) < 1e30:
            raise at_line(name, text.count("\n", 0, match.start(1)) + 1, f"{quoted(match[1])} is not a number.")
        values.append(value)
    return values


PREPARE: dict[str, Callable[[str, str], Prepared]] = {
    "fchk": _fchk,
    "wfn": _wfn,
    "wfx": _wfx,
    "mwfn": _mwfn,
    "mkl": _mkl,
}
