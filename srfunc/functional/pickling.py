"""The stored form of terms. Installed definitions are stored by name, so a pickle outlives their code."""

from __future__ import annotations

from typing import Any

from srfunc.functional.term import Term
from srfunc.registry import options, registry


def stored(terms: tuple[Term, ...]) -> list[dict[str, Any]]:
    return [
        {
            "definition": registry.lasting_name(term.definition) or term.definition,
            "part": term.part,
            "interaction": term.interaction,
            "options": dict(term.options),
            "weight": term.weight,
            "fixed_mu": term.fixed_mu,
        }
        for term in terms
    ]


def restored(records: list[dict[str, Any]]) -> tuple[Term, ...]:
    terms = []
    for record in records:
        definition = record["definition"]
        if isinstance(definition, str):  # a plugin that is gone must not be replaced by the catalogue's namesake
            definition = registry.get("functional", definition, catalogue=False)
        values = options.settle(definition.options, record["options"], definition.name)
        terms.append(Term(**{**record, "definition": definition, "options": tuple(values.items())}))
    return tuple(terms)
