"""Atoms and ions as users name them."""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Iterable
from typing import Any, NamedTuple

from srfunc.errors import SrfuncError

_TABLE = """
    H hydrogen He helium Li lithium Be beryllium B boron C carbon N nitrogen O oxygen F fluorine Ne neon Na sodium
    Mg magnesium Al aluminium Si silicon P phosphorus S sulfur Cl chlorine Ar argon K potassium Ca calcium
    Sc scandium Ti titanium V vanadium Cr chromium Mn manganese Fe iron Co cobalt Ni nickel Cu copper Zn zinc
    Ga gallium Ge germanium As arsenic Se selenium Br bromine Kr krypton Rb rubidium Sr strontium Y yttrium
    Zr zirconium Nb niobium Mo molybdenum Tc technetium Ru ruthenium Rh rhodium Pd palladium Ag silver Cd cadmium
    In indium Sn tin Sb antimony Te tellurium I iodine Xe xenon Cs caesium Ba barium La lanthanum Ce cerium
    Pr praseodymium Nd neodymium Pm promethium Sm samarium Eu europium Gd gadolinium Tb terbium Dy dysprosium
    Ho holmium Er erbium Tm thulium Yb ytterbium Lu lutetium Hf hafnium Ta tantalum W tungsten Re rhenium Os osmium
    Ir iridium Pt platinum Au gold Hg mercury Tl thallium Pb lead Bi bismuth Po polonium At astatine Rn radon
    Fr francium Ra radium Ac actinium Th thorium Pa protactinium U uranium
"""
SYMBOLS = tuple(_TABLE.split()[::2])
_NUCLEAR_CHARGES = {word.lower(): i // 2 + 1 for i, word in enumerate(_TABLE.split())}
_NUCLEAR_CHARGES |= {"aluminum": 13, "sulphur": 16, "cesium": 55}
_SPECIES = re.compile(r"([a-z]+)\s*\^?(?:([0-9]{1,3})([+-])|([+-])([0-9]{1,3})|(\++|-+))?")
_EXAMPLES = "Name an element from H to U, or an ion of one, such as Be, Li+, Ne6+ or F-."


class Species(NamedTuple):
    name: str
    nuclear_charge: int
    electrons: int

    @property
    def charge(self) -> int:
        return self.nuclear_charge - self.electrons


def parse_species(text: str) -> Species:
    """Read "Be", "be", "beryllium", "Li+", "Ne6+", "Ne+6", "Be++" or "F-"."""
    if not isinstance(text, str):
        raise SrfuncError(f"The name of an atom must be text; got {text!r}. {_EXAMPLES}")
    # NFKC turns superscripts into digits and signs.
    match = _SPECIES.fullmatch(unicodedata.normalize("NFKC", text).replace("−", "-").strip().lower())
    if not match or match[1] not in _NUCLEAR_CHARGES:
        if span := _span(text):
            raise SrfuncError(f"{text!r} means the atoms from {span[0]} to {span[1]}, but one atom is needed here.")
        raise SrfuncError(f"Unknown atom {text!r}. {_EXAMPLES}")
    nuclear_charge, signs = _NUCLEAR_CHARGES[match[1]], match[3] or match[4] or match[6] or ""
    size = int(match[2] or match[5] or len(signs))
    symbol, electrons = SYMBOLS[nuclear_charge - 1], nuclear_charge + (size if "-" in signs else -size)
    if electrons < 1:
        raise SrfuncError(f"{text!r} has no electrons. The charge of {symbol} must be under {nuclear_charge}.")
    return Species(symbol + (str(size) if size > 1 else "") + signs[: min(size, 1)], nuclear_charge, electrons)


def _span(text: str) -> list[str] | None:
    ends = [_NUCLEAR_CHARGES.get(end.strip()) for end in re.split(r"[-–−]|\.\.", text.lower())]
    return [SYMBOLS[z - 1] for z in ends if z] if len(ends) == 2 and all(ends) else None


def expand_ranges(systems: Iterable[Any]) -> list[Any]:
    """The neutral atoms in place of each range such as "H-Ar". "H-" is the anion, and a file keeps its name."""
    expanded: list[Any] = []
    for system in systems:
        if isinstance(system, str) and (span := _span(system)) and not os.path.isfile(system):
            first, last = map(SYMBOLS.index, span)
            if first > last:
                raise SrfuncError(f"The range {system!r} runs backwards. Write {span[1]}-{span[0]}.")
            expanded += SYMBOLS[first : last + 1]
        else:
            expanded.append(system)
    return expanded
