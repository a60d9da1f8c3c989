"""Text that gives a fitted functional back, with every digit."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import Any

from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.ingredients.screening import DEFAULT_THRESHOLD
from srfunc.functional.term import Term
from srfunc.registry import registry


def prefix_of(term: Term) -> str | None:
    """What must stand before its name for that to mean its definition. None if it is not registered."""
    for prefix in ("", "catalogue:"):
        with contextlib.suppress(SrfuncError):
            if registry.get("functional", prefix + term.definition.name) is term.definition:
                return prefix
    return None


def _named(terms: Sequence[Term], **settings: Any) -> str:
    """Parts of one definition with the same options."""
    term, definition = terms[0], terms[0].definition
    if len(terms) < len(definition.parts):
        settings["part"] = term.part
    if definition.uses_mu and term.interaction != "erf" and len(definition.interactions or "any") > 1:
        settings["interaction"] = term.interaction.name
    given = ",".join(f"{key}={value}" for key, value in settings.items() if value is not None)
    return (prefix_of(term) or "") + term.name + (":" if term.name == definition.name else ",") * bool(given) + given


def name_of(functional: Functional) -> str | None:
    """None for a sum. μ is left to the user, except that of a hybrid."""
    terms, definition = functional.terms, functional.terms[0].definition
    plain = (terms[0].options, terms[0].interaction, 1, None if definition.uses_mu else 0)
    is_one = all((t.definition, t.options, t.interaction, t.weight, t.fixed_mu) == (definition, *plain) for t in terms)
    if not is_one or len(terms) > len(functional.parts) or functional._added is not None:
        return None
    own_mu = functional.is_hybrid and functional.follows_mu and functional.mu != definition.default_mu
    threshold = None if functional.threshold == DEFAULT_THRESHOLD else functional.threshold
    return _named(terms, mu=functional.mu if own_mu else None, threshold=threshold)


def as_hybrid(functional: Functional) -> dict[str, Any]:
    """The keywords of a `Hybrid` that is this functional."""
    pieces: dict[str, float] = {}
    for term in functional.terms:
        name = _named([term], mu=term.fixed_mu if term.definition.uses_mu else None)
        pieces[name] = pieces.get(name, 0.0) + term.weight
    mu = functional.mu if functional.is_hybrid and functional.follows_mu else None
    keywords = {"pieces": pieces, "mu": mu, "exact_exchange": functional._added and tuple(functional._added)}
    return {key: value for key, value in keywords.items() if value is not None}
