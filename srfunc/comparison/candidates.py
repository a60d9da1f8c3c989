"""Which functionals a comparison holds, in which parts, and at which μ."""

from __future__ import annotations

import contextlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from srfunc.atoms.system import GridDensity
from srfunc.comparison.curves import EXACT, PARTS, WHOLE
from srfunc.errors import SrfuncError
from srfunc.functional import Functional, separate_parts
from srfunc.functional.definition import Definition
from srfunc.functional.ingredients import layout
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


class _Unfit(SrfuncError):
    """`reason` is one that many of the defaults may share."""

    def __init__(self, message: str, reason: str = "") -> None:
        super().__init__(message)
        self.reason = reason


def select(
    functionals: Any,
    mu: Array,
    interaction: str | Interaction | None,
    part: str,
    *,
    ranked: bool = False,
    own_mu: bool = False,
) -> Selection:
    """Of the defaults, what cannot be had is left out with a remark. A functional that is asked for must take part.

    If `ranked`, the defaults include the catalogue, and hybrids may differ in their interactions. With `own_mu`, a
    hybrid that has a μ keeps it.
    """
    asked = functionals is not None
    wanted = _as_list(functionals) if asked else registry.names("functional", catalogue=ranked)
    chosen, part = _interaction(wanted if asked else [], interaction, ranked), names.read_part(part)
    of_hybrids = None if ranked and interaction is None else chosen
    entrants: list[Entrant] = []
    remarks, unfit = [], defaultdict(list)
    for item in wanted:
        try:
            if _is_hybrid(item):
                found, notes = _enter_whole(item, mu, of_hybrids, part, asked, own_mu)
            else:
                found, notes = _enter(item, mu, chosen, part, asked, ranked)
        except SrfuncError as error:
            if asked:
                raise
            if reason := _reason(error, registry.get("functional", item), chosen, part):
                unfit[reason].append(item)
            else:
                remarks.append(f"Left out: {error}")
        else:
            entrants += _new(found, entrants)
            remarks += notes
    remarks[:0] = [f"Left out, as {reason}: {', '.join(items)}." for reason, items in unfit.items()]
    if not entrants:
        raise SrfuncError(" ".join(["There is no functional to compare.", *remarks]))
    parts = tuple(p for p in PARTS if any(entrant.part == p for entrant in entrants))
    return Selection(entrants, chosen, parts, list(dict.fromkeys(remarks)))


def _reason(error: SrfuncError, definition: Definition, interaction: Interaction, part: str) -> str:
    if isinstance(error, _Unfit):
        return error.reason
    with contextlib.suppress(SrfuncError):  # a faulty hybrid has neither interactions nor parts
        if definition.uses_mu and definition.interactions is not None and interaction not in definition.interactions:
            return f"not made for {interaction}"
        if part != "xc" and part not in definition.parts:
            return f"without separate {PARTS[part]}"
    return ""


def _as_list(functionals: Any) -> list[Any]:
    if isinstance(functionals, str | Functional | Definition) or not hasattr(functionals, "__iter__"):
        return [functionals]
    return list(functionals)


def _whole(item: Any) -> Functional:
    return item if isinstance(item, Functional) else get_functional(item)


def _is_hybrid(item: Any) -> bool:
    """Whether it declares exact exchange, or is a part of a functional that does."""
    try:
        functional = _whole(item)
    except SrfuncError:  # one of its parts may still serve
        return False
    return functional.is_hybrid or all(
        t.definition.nonlocal_for(dict(t.options))[0] is not None for t in functional.terms
    )


def _interaction(wanted: Sequence[Any], given: str | Interaction | None, ranked: bool) -> Interaction:
    """Without a choice: the one that the functionals name, or the only one that they were made for, else erf."""
    wanted = [item for item in wanted if not (ranked and _is_hybrid(item))]
    own: list[Any] = [item.interaction for item in wanted if isinstance(item, Functional) and item.follows_mu]
    own += [names.split_options(item, "functional")[1].get("interaction") for item in wanted if isinstance(item, str)]
    for item in wanted:
        with contextlib.suppress(SrfuncError):
            own += [functional.interaction for functional in [_whole(item)] if functional.interaction != "erf"]
    return get_interaction(given if given is not None else next(filter(None, own), "erf"))


def _enter(
    item: Any, mu: Array, interaction: Interaction, part: str, asked: bool, ranked: bool
) -> tuple[list[Entrant], list[str]]:
    label, parts, notes = _split(item, part) if isinstance(item, Functional) else _look_up(item, interaction, part)
    entrants = []
    for name, functional in parts.items():
        defined, limit = _checked(functional, label, mu, interaction)
        notes += [f"{label} is {limit}."] * (len(defined) < len(mu) and (asked or not ranked))
        entrants.append(Entrant(label, name, functional, defined, asked))
    return entrants, notes


def _enter_whole(
    item: Any, mu: Array, interaction: Interaction | None, part: str, asked: bool, own_mu: bool
) -> tuple[list[Entrant], list[str]]:
    """A hybrid's exchange and correlation are made for each other, and neither for the short-range reference."""
    functional = _whole(item)
    label = functional.name if isinstance(item, Functional) else _named(item)[1]
    if part != "xc" or not functional.is_hybrid:
        message = f"{label} is a hybrid or a part of one, and a hybrid is judged only whole. Choose no part."
        raise _Unfit(message, "hybrids, which are judged only whole")
    if interaction is not None and not isinstance(item, Functional):
        functional = get_functional(item, interaction=interaction)
    lacking = [PARTS[name] for name in "xc" if not {name, "xc"} & set(functional.parts)]
    notes = [f"{label} has no correlation, and is judged as a whole functional."] * (lacking == ["correlation"])
    if notes and not asked:
        raise _Unfit(notes[0], "hybrids without correlation")
    if own_mu and functional.mu is not None:
        mu = np.array([functional.mu])
    elif asked and functional.mu and np.any(mu != functional.mu):
        notes.append(f"The μ of {label} is varied here. Its own is {functional.mu:.4g}.")
    defined, limit = _checked(functional, label, mu, interaction)
    return [Entrant(label, WHOLE, functional, defined, asked)], notes + [f"{label} is {limit}."] * (
        len(defined) < len(mu)
    )


def _checked(functional: Functional, label: str, mu: Array, interaction: Interaction | None) -> tuple[Array, str]:
    """The values of μ at which it can take part, and what bars the others."""
    if label == EXACT:
        raise SrfuncError(f'A functional in a comparison cannot be called "{EXACT}": the references have that name.')
    for name in (name for name in functional.reads if name not in GridDensity.__annotations__):
        meaning = layout.TABLE[name].meaning
        raise _Unfit(f"{label} needs {meaning}, which a density alone does not give.", f"needing {meaning}")
    if any(leaf.definition.multideterminant for leaf in functional.leaves):
        message = f"{label} is a multideterminant correlation, for which there is no reference. Use atoms.integrate."
        raise _Unfit(message, "multideterminant correlation, which has no reference")
    if interaction is not None and functional.follows_mu and functional.interaction != interaction:
        raise SrfuncError(
            f"{label} has the interaction {functional.interaction or 'of each term'}, but the comparison has "
            f"{interaction}. Compare one interaction at a time."
        )
    defined, limit = _defined_at(functional, label, mu)
    if not defined.any():
        raise _Unfit(f"{label} is {limit}, so it has no value at the μ asked for.", limit.partition(" and ")[0])
    return mu[defined], limit


def _split(functional: Functional, part: str) -> tuple[str, dict[str, Functional], list[str]]:
    if part != "xc":
        return functional.name, {part: functional.only(part)}, []
    parts = separate_parts(functional)
    return functional.name, parts, [f"{functional.name} has no separate exchange and correlation."] * ("xc" in parts)


def _named(item: Any) -> tuple[Definition, str, dict[str, Any]]:
    """The definition, the label and the options in a name."""
    name, options = (item.name, {}) if isinstance(item, Definition) else names.split_options(item, "functional")
    if "mu" in options:
        raise SrfuncError(f"{item} fixes μ, which a comparison varies. Give μ with --mu (mu= in Python).")
    definition = item if isinstance(item, Definition) else registry.get("functional", name)
    shown = ",".join(f"{key}={value}" for key, value in options.items() if key not in ("part", "interaction"))
    return definition, definition.name + f":{shown}" * bool(shown), options


def _look_up(item: Any, interaction: Interaction, part: str) -> tuple[str, dict[str, Functional], list[str]]:
    """Each part on its own: an interaction without a fit of the correlation still has exchange."""
    definition, label, options = _named(item)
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
    if not functional.follows_mu or not (functional.is_hybrid or any(leaf.fixed_mu != 0 for leaf in functional.leaves)):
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
