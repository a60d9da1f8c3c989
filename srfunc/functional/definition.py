"""What a plugin says about a functional, before μ, an interaction and options are chosen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any, ClassVar

from srfunc.errors import SrfuncError
from srfunc.functional.ingredients import layout
from srfunc.functional.nonlocal_parts import Correction, ExactExchange
from srfunc.interaction import Interaction
from srfunc.registry.entry import Entry
from srfunc.registry.options import Option


class Definition(Entry):
    """The base of the kinds of functional: `Formula`, `ArrayFunctional` and `Hybrid`."""

    kind: ClassVar[str] = "functional"
    #: ("x", "c"), one of them, or ("xc",) if they cannot be had apart.
    parts: Sequence[str] = ("xc",)
    #: The interactions that it was made for, or None for any.
    interactions: Sequence[str | Interaction] | None = ("erf",)
    #: False for a full-range functional, which refuses a μ above 0.
    uses_mu: bool = True
    #: False if it is undefined at μ = 0.
    coulomb_limit: bool = True
    #: True if it completes ⟨Ψ|H|Ψ⟩ of a correlated Ψ. The short-range correlation is then not its reference.
    multideterminant: bool = False
    #: The μ that it has unless another is given. Only a hybrid should have one.
    default_mu: float | None = None
    #: Its exact exchange. None stands for all of the long range, and adds nothing to a sum with a hybrid.
    exact_exchange: ExactExchange | None = None
    #: The VV10 or dispersion that belongs to it.
    corrections: Sequence[Correction] = ()
    #: Its highest derivative.
    max_order: int = layout.MAX_ORDER
    options: Mapping[str, Option] = MappingProxyType({})

    def family_for(self, part: str, interaction: Interaction, options: Mapping[str, Any]) -> str:
        """The family that one part needs: "lda", "gga" or "mgga". Raises if that part cannot be built."""
        raise NotImplementedError

    def ingredients_for(self, part: str, interaction: Interaction, options: Mapping[str, Any]) -> layout.Ingredients:
        """The inputs that one part reads, such as ("rho", "sigma", "tau")."""
        return layout.INGREDIENTS[self.family_for(part, interaction, options)]

    def options_for(self, part: str) -> Mapping[str, Option]:
        """The options that one part depends on."""
        return self.options

    def nonlocal_for(self, options: Mapping[str, Any]) -> tuple[ExactExchange | None, Sequence[Correction]]:
        """Its exact exchange and corrections. Override it if options change them."""
        return self.exact_exchange, self.corrections

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"


def read_corrections(given: Correction | Sequence[Correction]) -> tuple[Correction, ...]:
    found = tuple(given) if isinstance(given, tuple | list) else (given,)
    if not all(isinstance(correction, Correction) for correction in found):
        raise SrfuncError(f'corrections must be such as srfunc.Correction("vv10", b=6.0, C=0.01); got {given!r}.')
    return found
