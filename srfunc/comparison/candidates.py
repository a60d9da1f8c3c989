"""Which functionals a comparison holds, in which parts, and at which μ."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from srfunc.comparison.curves import EXACT, PARTS
from srfunc.errors import SrfuncError
from srfunc.functional import Functional, separate_parts
from srfunc.functional.definition import Definition
from srfunc.functional.lookup import get_functional
from srfunc.interaction import Interaction, get_interaction
from srfunc.registry import registry
from srfunc.support import names
from srfunc.support.arrays import Array


@dataclass(frozen=True, eq=False)
class Entrant:
    """One part of a functional, with the values of μ at which it is defined. `asked` is false for a default."""

    label: str
    part: str
    functional: Functional
    mu: Array
    asked: bool


@dataclass(frozen=True)
class Selection:
    entrants: list[Entrant]
    interaction: Interaction
    parts: tuple[str, ...]
    remarks: list[str]


def select(functionals: Any, mu: Array, interaction: str | Interaction | None, part: str) -> Selection:
    """Of the defaults, what cannot be had is left out with a remark. A functional that is asked for must take part."""
    asked = functionals is not None
    wanted = _as_list(functionals) if asked else registry.names("functional", catalogue=False)
    chosen, part = _interaction(wanted, interaction), names.read_part(part)
    entrants: list[Entrant] = []
    remarks, unsupported = [], []
    for item in wanted:
        try:
            found, notes = _enter(item, mu, chosen, part, asked)
        except SrfuncError as error:
            if asked:
                raise
            supported = registry.get("functional", item).interactions
            if supported is not None and chosen not in supported:
                unsupported.append(item)
            else:
                remarks.append(f"Left out: {error}")
        else:
            entrants += _new(found, entrants)
            remarks += notes
    if unsupported:
        remarks.insert(0, f"Left out, as not made for {chosen}: {', '.join(unsupported)}.")
    if not entrants:
        raise SrfuncError(" ".join(["There is no functional to compare.", *remarks]))
    parts = tuple(p for p in PARTS if any(entrant.part == p for entrant in entrants))
    return Selection(entrants, chosen, parts, list(dict.fromkeys(remarks)))


def _as_list(functionals: Any) -> list[Any]:
    if isinstance(functionals, str | Functional | Definition) or not hasattr(functionals, "__iter__"):
        return [functionals]
    return list(functionals)


def _interaction(wanted: Sequence[Any], given: str | Interaction | None) -> Interaction:
    """Without a choice: the one that the functionals name, else erf."""
    own: list[Any] = [item.interaction for item in wanted if isinstance(item, Functional) and item.follows_mu]
    own += [names.split_options(item, "functional")[1].get("interaction") for item in wanted if isinstance(item, str)]
    return get_interaction(given if given is not None else next(filter(None, own), "erf"))


def _enter(item: Any, mu: Array, interaction: Interaction, part: str, asked: bool) -> tuple[list[Entrant], list[str]]:
    label, parts, notes = _split(item, part) if isinstance(item, Functional) else _look_up(item, interaction, part)
    if label == EXACT:
        raise SrfuncError(f'A functional in a comparison cannot be called "{EXACT}": the references have that name.')
    entrants = []
    for name, functional in parts.items():
        if functional.follows_mu and functional.interaction != interaction:
            raise SrfuncError(
                f"{label} has the interaction {functional.interaction or 'of each term'}, but the comparison has "
                f"{interaction}. Compare one interaction at a time."
            )
        defined, limit = _defined_at(functional, label, mu)
        if not defined.any():
            raise SrfuncError(f"{label} is {limit}, so it has no value at the μ asked for.")
        notes += [f"{label} is {limit}."] * (not defined.all())
        entrants.append(Entrant(label, name, functional, mu[defined], asked))
    return entrants, notes


def _split(functional: Functional, part: str) -> tuple[str, dict[str, Functional], list[str]]:
    if part != "xc":
        return functional.name, {part: functional.only(part)}, []
    parts = separate_parts(functional)
    return functional.name, parts, [f"{functional.name} has no separate exchange and correlation."] * ("xc" in parts)


def _look_up(item: Any, interaction: Interaction, part: str) -> tuple[str, dict[str, Functional], list[str]]:
    """Each part on its own: an interaction without a fit of the correlation still has exchange."""
    name, options = (item.name, {}) if isinstance(item, Definition) else names.split_options(item, "functional")
    if "mu" in options:
        raise SrfuncError(f"{item} fixes μ, which a comparison varies. Give μ with --mu (mu= in Python).")
    definition = item if isinstance(item, Definition) else registry.get("functional", name)
    shown = ",".join(f"{key}={value}" for key, value in options.items() if key not in ("part", "interaction"))
    label = definition.name + f":{shown}" * bool(shown)
    part = names.normalise(options.get("part", part)) if part == "xc" else part
    parts, problems = {}, {}
    for wanted in definition.parts if part == "xc" else (part,):
        try:
            given = "xc" if options.get("part", "").lower() == "xc" else wanted
            parts[wanted] = get_functional(item, interaction=interaction, part=given).only(wanted)
        except SrfuncError as error:
            problems[wanted] = error
    if not parts:
        raise next(iter(problems.values()))
    notes = [f"The {PARTS[wanted]} of {label} is left out. {error}" for wanted, error in problems.items()]
    return label, parts, notes + [f"{label} has no separate exchange and correlation."] * ("xc" in parts)


def _defined_at(functional: Functional, label: str, mu: Array) -> tuple[Any, str]:
    if not functional.follows_mu:
        if any(term.fixed_mu for term in functional.terms):
            raise SrfuncError(f"The terms of {label} each keep their own μ, so it cannot be varied. Use integrate.")
        return mu == 0, "full-range and has only μ = 0"
    if all(term.definition.coulomb_limit or term.fixed_mu is not None for term in functional.terms):
        return np.full(len(mu), True), ""
    return mu > 0, "undefined at μ = 0"


def _new(found: list[Entrant], earlier: list[Entrant]) -> list[Entrant]:
    """A functional that is named twice takes part once."""
    taken = {(entrant.label, entrant.part): entrant.functional.terms for entrant in earlier}
    for entrant in found:
        if taken.get((entrant.label, entrant.part), entrant.functional.terms) != entrant.functional.terms:
            raise SrfuncError(f"Two different functionals are called {entrant.label}. Rename one.")
    return [entrant for entrant in found if (entrant.label, entrant.part) not in taken]
