"""Electron configurations, and how their electrons are shared between the spins."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from srfunc.atoms.elements import Species
from srfunc.errors import SrfuncError

LETTERS = "spdf"

#: The electrons in each subshell (n, l).
Configuration = Mapping[tuple[int, int], float]

_NEUTRAL_ORDER = "1s 2s 2p 3s 3p 4s 3d 4p 5s 4d 5p 6s 4f 5d 6p 7s 5f 6d"
# From a charge of +2 on, d and f lie below the next s.
_ION_ORDER = "1s 2s 2p 3s 3p 3d 4s 4p 4d 5s 5p 4f 5d 6s 6p 5f"
_CORES = {"he": 2, "ne": 10, "ar": 18, "kr": 36, "xe": 54, "rn": 86}
# Ground configurations that follow neither order. Those of atoms and cations are NIST's.
_EXCEPTIONS = {
    **{"Cr": "[Ar] 3d5 4s1", "Cu": "[Ar] 3d10 4s1", "Nb": "[Kr] 4d4 5s1", "Mo": "[Kr] 4d5 5s1"},
    **{"Ru": "[Kr] 4d7 5s1", "Rh": "[Kr] 4d8 5s1", "Pd": "[Kr] 4d10", "Ag": "[Kr] 4d10 5s1"},
    **{"Ca+": "[Ar] 4s1", "Sc+": "[Ar] 3d1 4s1", "Ti+": "[Ar] 3d2 4s1", "Mn+": "[Ar] 3d5 4s1", "Fe+": "[Ar] 3d6 4s1"},
    **{"Sr+": "[Kr] 5s1", "Y+": "[Kr] 5s2", "Zr+": "[Kr] 4d2 5s1", "Tc+": "[Kr] 4d5 5s1"},
    **{"Ca-": "[Ar] 4s2 4p1", "Sc-": "[Ar] 3d1 4s2 4p1", "Sr-": "[Kr] 5s2 5p1", "Y-": "[Kr] 4d1 5s2 5p1"},
    "Pd-": "[Kr] 4d10 5s1",
    **{"La": "[Xe] 5d1 6s2", "Ce": "[Xe] 4f1 5d1 6s2", "Gd": "[Xe] 4f7 5d1 6s2", "Pt": "[Xe] 4f14 5d9 6s1"},
    **{"Au": "[Xe] 4f14 5d10 6s1", "Ac": "[Rn] 6d1 7s2", "Th": "[Rn] 6d2 7s2", "Pa": "[Rn] 5f2 6d1 7s2"},
    **{"U": "[Rn] 5f3 6d1 7s2", "Ba+": "[Xe] 6s1", "La+": "[Xe] 5d2", "Ce+": "[Xe] 4f1 5d2", "Pr+": "[Xe] 4f3 6s1"},
    **{"Nd+": "[Xe] 4f4 6s1", "Pm+": "[Xe] 4f5 6s1", "Sm+": "[Xe] 4f6 6s1", "Eu+": "[Xe] 4f7 6s1"},
    **{"Gd+": "[Xe] 4f7 5d1 6s1", "Tb+": "[Xe] 4f9 6s1", "Dy+": "[Xe] 4f10 6s1", "Ho+": "[Xe] 4f11 6s1"},
    **{"Er+": "[Xe] 4f12 6s1", "Tm+": "[Xe] 4f13 6s1", "Yb+": "[Xe] 4f14 6s1", "Lu+": "[Xe] 4f14 6s2"},
    **{"Hf+": "[Xe] 4f14 5d1 6s2", "Ta+": "[Xe] 4f14 5d3 6s1", "W+": "[Xe] 4f14 5d4 6s1", "Re+": "[Xe] 4f14 5d5 6s1"},
    **{"Os+": "[Xe] 4f14 5d6 6s1", "Ir+": "[Xe] 4f14 5d7 6s1", "Ra+": "[Rn] 7s1", "Ac+": "[Rn] 7s2"},
    **{"Th+": "[Rn] 6d1 7s2", "Pa+": "[Rn] 5f2 7s2", "U+": "[Rn] 5f3 7s2", "La2+": "[Xe] 5d1", "Gd2+": "[Xe] 4f7 5d1"},
    **{"Lu2+": "[Xe] 4f14 6s1", "Ac2+": "[Rn] 7s1", "Th2+": "[Rn] 5f1 6d1", "Pa2+": "[Rn] 5f2 6d1"},
}
# In highly charged ions 4f sinks below 5p and 5s. By the number of electrons, the charges at which one more moves.
_COLLAPSE = {
    **{47: [15], 48: [14, 15], 49: [11, 14, 15], 50: [9, 9, 15, 15], 51: [8, 9, 10, 13, 13]},
    **{52: [7, 8, 9, 10, 16, 16], 53: [6, 7, 8, 9, 10, 13, 15], 54: [6, 6, 7, 8, 9, 11, 14, 15]},
    **{55: [5, 6, 7, 8, 10, 11, 14, 14], 56: [5, 6, 7, 8, 10, 10, 13, 14], 57: [6, 6, 7, 8, 9, 10, 13, 15]},
    **{58: [5, 6, 7, 8, 9, 10, 14, 17], 59: [5, 6, 6, 7, 8, 10, 17, 21], 60: [5, 6, 7, 8, 9, 10, 20, 24]},
    **{61: [5, 6, 7, 8, 9, 12, 23], 62: [5, 6, 7, 8, 11, 12], 63: [5, 6, 7, 8, 14], 64: [5, 6, 7, 10], 65: [5, 6, 9]},
    **{66: [6, 8], 67: [8]},
}
# The count ends where the next subshell starts, so that "1s22s22p6" reads too.
_SUBSHELL = re.compile(r"([1-9])([spdf])\^?(?:\(([0-9]+\.?[0-9]*)\)|([0-9]+(?:\.[0-9]+)?)(?![spdf]))?")


class Shell(NamedTuple):
    """The electrons of one spin in a subshell, or of both if `spin` is "both"."""

    n: int
    l: int
    spin: str
    electrons: float

    @property
    def label(self) -> str:
        return f"{self.n}{LETTERS[self.l]}"

    @property
    def spins(self) -> int:
        return 2 if self.spin == "both" else 1

    @property
    def capacity(self) -> int:
        return self.spins * (2 * self.l + 1)


def capacity(l: int) -> int:
    return 4 * l + 2


def _filled(order: str, electrons: int) -> dict[tuple[int, int], float]:
    configuration: dict[tuple[int, int], float] = {}
    for n, letter in map(tuple, order.split()):
        l = LETTERS.index(letter)
        if electrons > 0:
            configuration[int(n), l] = min(electrons, capacity(l))
        electrons -= capacity(l)
    return configuration


def ground_configuration(species: Species) -> Configuration:
    if species.name in _EXCEPTIONS:
        return parse_configuration(_EXCEPTIONS[species.name])
    order = _ION_ORDER if species.charge > 0 else _NEUTRAL_ORDER
    if moved := sum(charge <= species.charge for charge in _COLLAPSE.get(species.electrons, ())):
        in_4f = _filled(order, species.electrons).get((4, 3), 0) + moved
        return _filled(order, species.electrons - int(in_4f)) | {(4, 3): in_4f}
    return _filled(order, species.electrons)


def parse_configuration(text: str) -> Configuration:
    """Read "1s2 2s1 2p1", "[Ar] 3d5 4s1" or "1S(2)2S(1)". Counts may be fractional."""
    cure = 'Write it as "1s2 2s1 2p1" or "[Ar] 3d5 4s1".'
    if not isinstance(text, str):
        raise SrfuncError(f"A configuration must be text; got {text!r}. {cure}")
    rest, configuration = text.strip().lower(), {}
    if (core := re.match(r"\[(\w+)\]", rest)) and core[1] in _CORES:
        rest, configuration = rest[core.end() :], _filled(_NEUTRAL_ORDER, _CORES[core[1]])
    while rest := rest.lstrip(" \t,"):
        if not (match := _SUBSHELL.match(rest)):
            raise SrfuncError(f"Cannot read {rest[:20]!r} in the configuration {text[:80]!r}. {cure}")
        n, l, count = int(match[1]), LETTERS.index(match[2]), float(match[3] or match[4] or 1)
        label = match[1] + match[2]
        if l >= n:
            raise SrfuncError(f"The configuration {text!r} has {label}, which does not exist: l must be under n.")
        if (n, l) in configuration:
            raise SrfuncError(f"The configuration {text!r} fills {label} twice. Keep one.")
        if count > capacity(l):
            raise SrfuncError(f"The configuration {text!r} puts {count:g} in {label}, which holds {capacity(l)}.")
        configuration[n, l], rest = count, rest[match.end() :]
    if not any(configuration.values()):
        raise SrfuncError(f"The configuration {text!r} has no electrons. {cure}")
    return {subshell: count for subshell, count in configuration.items() if count}


def format_configuration(configuration: Configuration) -> str:
    return " ".join(f"{n}{LETTERS[l]}{count:.12g}" for (n, l), count in sorted(configuration.items()))


def shells_of(configuration: Configuration, polarised: bool = True) -> tuple[Shell, ...]:
    """By Hund's rule, spin up is filled first. Closed subshells alone are never polarised."""
    subshells = sorted(configuration.items())
    if not polarised or all(count == capacity(l) for (_, l), count in subshells):
        return tuple(Shell(n, l, "both", float(count)) for (n, l), count in subshells)
    return tuple(
        Shell(n, l, spin, float(electrons))
        for (n, l), count in subshells
        for spin, electrons in (("up", min(count, 2 * l + 1)), ("down", count - (2 * l + 1)))
        if electrons > 0
    )
