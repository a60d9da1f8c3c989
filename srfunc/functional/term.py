"""One term of a functional: a part of a definition, with its settings."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from srfunc.functional import arguments, nonlocal_parts
from srfunc.functional.definition import Definition
from srfunc.functional.ingredients import layout
from srfunc.functional.nonlocal_parts import Correction, ExactExchange
from srfunc.interaction import Interaction, MissingFit


@dataclass(frozen=True)
class Term:
    """`fixed_mu` is None for a term that follows its functional's μ."""

    definition: Definition
    part: str
    interaction: Interaction
    options: tuple[tuple[str, Any], ...] = ()
    weight: float = 1.0
    fixed_mu: float | None = None

    @property
    def name(self) -> str:
        """The text that names this definition with these options."""
        changed = [f"{key}={value}" for key, value in self.options if value != self.definition.options[key].default]
        return self.definition.name + (":" + ",".join(changed) if changed else "")

    @property
    def use(self) -> arguments.Use:
        """Without the options of the other part, whose changes must not compile this one again."""
        taken = self.definition.options_for(self.part)
        options = tuple((name, value) for name, value in self.options if name in taken)
        return arguments.Use(self.definition, self.part, self.interaction, options)

    @property
    def reads(self) -> layout.Ingredients:
        """The inputs of this part."""
        return _reads(self.use)

    @property
    def ingredients(self) -> layout.Ingredients:
        """Those of the whole definition, so that both parts of a functional give the same keys."""
        found = [self.reads]
        for part in self.definition.parts:
            with contextlib.suppress(MissingFit):
                found.append(dataclasses.replace(self, part=part).reads)
        return layout.completed(*found)

    @property
    def leaves(self) -> tuple[Term, ...]:
        """The terms that compute it: itself, or the pieces of a hybrid."""
        if not isinstance(self.definition, Composite):
            return (self,)
        pieces = (piece for piece in self.definition.terms if self.part in (piece.part, "xc"))
        return tuple(leaf for piece in pieces for leaf in self._within(piece).leaves)

    def _within(self, piece: Term) -> Term:
        follows = {"fixed_mu": self.fixed_mu, "interaction": self.interaction} if piece.fixed_mu is None else {}
        return dataclasses.replace(piece, weight=self.weight * piece.weight, **follows)  # type: ignore[arg-type]


class Composite(Definition):
    """A definition that is a sum of others."""

    terms: tuple[Term, ...]

    def family_for(self, part: str, interaction: Interaction, options: Mapping[str, Any]) -> str:
        return layout.family_of(self.ingredients_for(part, interaction, options))

    def ingredients_for(self, part: str, interaction: Interaction, options: Mapping[str, Any]) -> layout.Ingredients:
        return layout.completed(*(leaf.reads for leaf in Term(self, part, interaction).leaves))


@functools.lru_cache(maxsize=512)
def _reads(use: arguments.Use) -> layout.Ingredients:
    if names := arguments.at_run_time(use):  # one trace serves all values
        return _reads(dataclasses.replace(use, options=arguments.opened(use.options, names, [])))
    return use.definition.ingredients_for(use.part, use.interaction, arguments.with_symbols(use.options))


def declared_exchange(terms: Iterable[Term], added: ExactExchange | None) -> ExactExchange | None:
    """The sum of all that is declared, or None. A hybrid's exact exchange goes with its first part, the exchange."""
    found = [] if added is None else [added]
    for term in terms:
        exact = term.definition.nonlocal_for(dict(term.options))[0]
        if exact is not None and term.part == term.definition.parts[0]:
            found.append(term.weight * exact.at(term.fixed_mu))
    return sum(found[1:], found[0]) if found else None


def corrections_of(terms: Iterable[Term]) -> tuple[Correction, ...]:
    """A definition's corrections go with its last part, the correlation."""
    carriers = (term for term in terms if term.part == term.definition.parts[-1])
    return nonlocal_parts.summed(
        (t.weight, one) for t in carriers for one in t.definition.nonlocal_for(dict(t.options))[1]
    )
