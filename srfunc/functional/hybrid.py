"""A named sum of registered functionals, with its exact exchange."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping, Sequence
from contextvars import ContextVar
from functools import cached_property
from numbers import Real
from typing import Any

from srfunc.errors import SrfuncError
from srfunc.functional import lookup, nonlocal_parts, pickling
from srfunc.functional.definition import Definition, read_corrections
from srfunc.functional.nonlocal_parts import Correction, ExactExchange
from srfunc.functional.term import Composite, Term, corrections_of, declared_exchange
from srfunc.interaction import Interaction, get_interaction
from srfunc.registry.entry import Citation, as_citations
from srfunc.support.units import read_mu

# The hybrids whose pieces are being looked up.
_open: ContextVar[tuple[Hybrid, ...]] = ContextVar("open hybrids", default=())


class Hybrid(Composite):
    """`pieces` has a weight for each name, as in {"GGA_X_WPBEH:mu=0": 1, "GGA_X_WPBEH": -0.25, "GGA_C_PBE": 1}.

    A piece follows the hybrid's μ unless its name fixes one. `mu` is the default μ, `exact_exchange` the fractions
    (short_range, long_range), and `corrections` its VV10 or dispersion; those of pieces that are hybrids are added.
    `aliases` are further names. The pieces are looked up when it is first used.
    """

    def __init__(
        self,
        name: str,
        pieces: Mapping[Any, float],
        *,
        mu: float | str | None = None,
        exact_exchange: ExactExchange | tuple[float, float] | None = None,
        corrections: Correction | Sequence[Correction] = (),
        interaction: str | Interaction | None = None,
        aliases: Sequence[str] = (),
        summary: str = "",
        citations: Sequence[Citation | str] = (),
    ) -> None:
        named = isinstance(pieces, Mapping) and all(isinstance(piece, str | Definition) for piece in pieces)
        if not (named and pieces and all(isinstance(w, Real) and math.isfinite(w) for w in pieces.values())):
            raise SrfuncError(f'The pieces of {name} must be names with weights, as in {{"GGA_C_PBE": 1.0}}.')
        self.name, self.aliases, self.summary, self.citations = name, aliases, summary, as_citations(citations)
        self._pieces, self._interaction, self._corrections = dict(pieces), interaction, read_corrections(corrections)
        self._mu = None if mu is None else read_mu(mu)
        self._exact = None if exact_exchange is None else ExactExchange.of(exact_exchange)

    @cached_property
    def terms(self) -> tuple[Term, ...]:  # type: ignore[override]
        if self in _open.get():
            raise SrfuncError(f"{self.name} is a piece of itself. For the catalogue's, write catalogue:{self.name}.")
        token = _open.set((*_open.get(), self))
        try:
            return tuple(term for piece, weight in self._pieces.items() for term in self._terms_of(piece, weight))
        finally:
            _open.reset(token)

    def _terms_of(self, piece: str | Definition, weight: float) -> list[Term]:
        try:
            terms, mu, _ = lookup.read_terms(
                piece, {} if self._interaction is None else {"interaction": self._interaction}
            )
        except SrfuncError as error:
            raise SrfuncError(f"In the pieces of {self.name}: {error}") from None
        if mu and (exact := declared_exchange(terms, None)) and not exact.is_global:
            raise SrfuncError(f"{piece} would give {self.name} exact exchange at a second μ. Let it follow the first.")
        fixed = [term if mu is None else dataclasses.replace(term, fixed_mu=mu) for term in terms]
        return [dataclasses.replace(term, weight=float(weight)) for term in fixed]

    @property
    def _following(self) -> list[Term]:
        return [term for term in self.terms if term.fixed_mu is None]

    @cached_property
    def parts(self) -> Sequence[str]:  # type: ignore[override]
        found = {term.part for term in self.terms}
        return ("xc",) if "xc" in found else tuple(part for part in "xc" if part in found)

    @cached_property
    def interactions(self) -> Sequence[Any]:  # type: ignore[override]
        found = list({str(term.interaction): term.interaction for term in self._following}.values())
        if len(found) > 1:
            raise SrfuncError(f"The pieces of {self.name} have the interactions {found[0]} and {found[1]}. Choose one.")
        return tuple(found) or (get_interaction(self._interaction or "erf"),)

    @cached_property
    def uses_mu(self) -> bool:  # type: ignore[override]
        found = bool(self._following) or (self.exact_exchange is not None and not self.exact_exchange.is_global)
        if self._mu and not found:
            raise SrfuncError(f"{self.name} has mu={self._mu:g}, but nothing in it depends on μ.")
        return found

    @cached_property
    def default_mu(self) -> float | None:  # type: ignore[override]
        inherited = {term.definition.default_mu for term in self._following} - {None}
        return inherited.pop() if self._mu is None and len(inherited) == 1 else self._mu

    @cached_property
    def exact_exchange(self) -> ExactExchange | None:  # type: ignore[override]
        return declared_exchange(self.terms, self._exact)

    @cached_property
    def corrections(self) -> Sequence[Correction]:  # type: ignore[override]
        return nonlocal_parts.summed((1.0, one) for one in (*self._corrections, *corrections_of(self.terms)))

    @property
    def coulomb_limit(self) -> bool:  # type: ignore[override]
        return all(term.definition.coulomb_limit for term in self._following)

    @property
    def max_order(self) -> int:  # type: ignore[override]
        return min(term.definition.max_order for term in self.terms)

    def __getstate__(self) -> dict[str, Any]:
        """With its terms, since another process may not know a piece by name."""
        return {**vars(self), "terms": pickling.stored(self.terms)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, terms=pickling.restored(state["terms"]))
