"""What a plugin says about a functional, before μ, an interaction and options are chosen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, ClassVar

from srfunc.functional.layout import MAX_ORDER
from srfunc.interaction import Interaction
from srfunc.registry.entry import Entry
from srfunc.registry.options import Option


class Definition(Entry):
    """The base of the two kinds of functional, `Formula` and `ArrayFunctional`."""

    kind: ClassVar[str] = "functional"
    #: ("x", "c"), one of them, or ("xc",) if they cannot be had apart.
    parts: Sequence[str] = ("xc",)
    #: The interactions that it was made for, or None for any.
    interactions: Sequence[str] | None = ("erf",)
    #: False for a full-range functional, which refuses a μ above 0.
    uses_mu: bool = True
    #: False if it is undefined at μ = 0.
    coulomb_limit: bool = True
    #: Its highest derivative.
    max_order: int = MAX_ORDER
    options: Mapping[str, Option] = MappingProxyType({})

    def family_for(self, part: str, interaction: Interaction, options: Mapping[str, Any]) -> str:
        """The family that one part needs: "lda", "gga" or "mgga". Raises if that part cannot be built."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"
