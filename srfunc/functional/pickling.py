"""The stored form of a functional. Installed definitions are stored by name, so a pickle outlives their code."""

from __future__ import annotations

from typing import Any

from srfunc.errors import SrfuncError
from srfunc.functional.term import Term
from srfunc.registry import options, registry

FORMAT_VERSION = 1


def state_of(terms: tuple[Term, ...], mu: float | None, threshold: float) -> dict[str, Any]:
    stored = [
        {
            "definition": term.definition.name if registry.is_from_plugin(term.definition) else term.definition,
            "part": term.part,
            "interaction": term.interaction,
            "options": dict(term.options),
            "weight": term.weight,
            "fixed_mu": term.fixed_mu,
        }
        for term in terms
    ]
    return {"version": FORMAT_VERSION, "terms": stored, "mu": mu, "threshold": threshold}


def terms_of(state: dict[str, Any]) -> tuple[Term, ...]:
    if state["version"] > FORMAT_VERSION:
        raise SrfuncError(f"This functional was stored in format {state['version']}, by a newer srfunc. Upgrade.")
    terms = []
    for stored in state["terms"]:
        definition = stored["definition"]
        if isinstance(definition, str):
            definition = registry.get("functional", definition)
        values = options.settle(definition.options, stored["options"], definition.name)
        terms.append(Term(**{**stored, "definition": definition, "options": tuple(values.items())}))
    return tuple(terms)
