"""A functional of Libxc that is to be replaced. The host's Libxc is not at hand yet, so this is what others tell."""

from __future__ import annotations

import contextlib
import ctypes
import ctypes.util
import re
import warnings
from dataclasses import dataclass
from functools import cached_property

from srfunc.errors import SrfuncError, SrfuncWarning
from srfunc.functional import Functional
from srfunc.functional.ingredients import layout
from srfunc.functional.lookup import get_functional
from srfunc.registry import registry
from srfunc.support import names

_NAME = re.compile(r"(HYB_)?(LDA|GGA|MGGA)_(XC|X|C)(_[A-Z0-9]+)*")


def _libxc_functional(name: str, **options: float) -> Functional | None:
    """None if Python has no Libxc. An unknown name raises."""
    with warnings.catch_warnings(action="ignore", category=SrfuncWarning):
        try:
            return get_functional(f"libxc:{name}", **options)  # type: ignore[arg-type]
        except SrfuncError:
            if name != "LDA_X" and _libxc_functional("LDA_X"):  # every Libxc has that one
                raise
            return None


def _name_of(number: int) -> str:
    if known := _libxc_functional(str(number)):
        return known.name.partition(":")[2]
    with contextlib.suppress(OSError, AttributeError):
        function = ctypes.CDLL(ctypes.util.find_library("xc") or "libxc.so").xc_functional_get_name
        function.restype = ctypes.c_char_p
        if number < 2**31 and (name := function(number)):
            return name.decode().upper()
    raise SrfuncError(f"No Libxc that can be found here knows the number {number}. Give the slot's name.")


def _spelt(text: str) -> str:
    """Libxc's spelling of one of its names, or of a name in our catalogue."""
    spellings = [text.upper().replace("-", "_").removeprefix("XC_")]
    if registry.origin("functional", f"catalogue:{text}"):
        entry = registry.get("functional", f"catalogue:{text}")
        spellings += [name.upper() for name in (entry.name, *entry.aliases)]
    for name in spellings:
        if _NAME.fullmatch(name):
            return name
    raise SrfuncError(
        f"{text!r} is no exchange or correlation functional of Libxc. Name the slot as Libxc does, such as "
        f"HYB_GGA_XC_HSE06, or give its number."
    )


@dataclass(frozen=True)
class Slot:
    name: str
    #: 0 unless the user gave it: then it counts, since Libxc has renamed functionals but kept their numbers.
    number: int
    formula: Functional | None

    @classmethod
    def read(cls, given: str | int) -> Slot:
        text = str(given).strip()
        number = int(text) if re.fullmatch("[0-9]{1,18}", text) else 0
        name = _spelt(_name_of(number) if number else text)
        formula = get_functional(f"catalogue:{name}") if registry.origin("functional", f"catalogue:{name}") else None
        return cls(name, number, formula)

    @cached_property
    def libxc(self) -> Functional | None:
        """Libxc's code as Python has it, which is slow to load."""
        try:
            return _libxc_functional(self.name)
        except SrfuncError:
            if self.formula is None:
                raise
            return None  # an older version than the catalogue's

    @property
    def is_hybrid(self) -> bool:
        return self.name.startswith("HYB_")

    @property
    def inputs(self) -> tuple[str, ...]:
        """The arguments of its family's entry points."""
        return layout.LIBXC_INPUTS[self.name.removeprefix("HYB_").split("_")[0].lower()]

    @property
    def part(self) -> str:
        return names.read_part(self.name.removeprefix("HYB_").split("_")[1].lower())

    @property
    def known(self) -> Functional | None:
        return self.formula or self.libxc

    def can_move(self, fraction: str) -> bool:
        """Whether a host may be able to change the "short_range" or "long_range" fraction of exact exchange."""
        if self.libxc is None:
            return True
        options = self.libxc.terms[0].definition.options
        moved = (_libxc_functional(self.name, **{key: option.default + 0.01}) for key, option in options.items())
        usual = getattr(self.libxc.exact_exchange, fraction)
        return any(f is None or abs(getattr(f.exact_exchange, fraction) - usual) > 1e-9 for f in moved)
