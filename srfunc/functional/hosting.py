"""What a host must know of a functional before it runs one."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import NamedTuple

from srfunc.errors import SrfuncError, warn
from srfunc.functional.functional import Functional
from srfunc.functional.ingredients import layout
from srfunc.functional.nonlocal_parts import ExactExchange
from srfunc.interaction import Interaction


class ExactPart(NamedTuple):
    """Exact exchange, ready to compute. If the fractions are equal, μ and the interaction make no difference."""

    fractions: ExactExchange
    mu: float
    interaction: Interaction


def exact_part(functional: Functional) -> ExactPart:
    """The exact exchange that completes a functional. Its exchange terms say at which μ."""
    if functional.mu is None and functional.follows_mu:
        raise SrfuncError(f"{functional.name} has no default μ, and its exact exchange needs one. Pass mu=.")
    terms = [term for term in functional.terms if term.part != "c"] or functional.terms
    ranges = {(mu, t.interaction) for t in terms if (mu := functional.mu if t.fixed_mu is None else t.fixed_mu)}
    if len(ranges) > 1:
        raise SrfuncError(
            f"The exchange terms of {functional.name} differ in μ or interaction, so no one exact exchange "
            f"completes them. Give them the same."
        )
    fractions = functional.exact_exchange
    if ranges:
        mu, interaction = ranges.pop()
    else:  # the exchange is full-range
        mu = functional.mu if functional.is_hybrid else 0.0
        interaction = functional.interaction or terms[0].interaction
    if mu is None and not fractions.is_global:
        raise SrfuncError(
            f"The terms of {functional.name} have different μ, but its exact exchange has one. Use one μ."
        )
    return ExactPart(fractions.at(mu), mu or 0.0, interaction)


def plain_vv10(functional: Functional) -> tuple[float, float] | None:
    """(b, C), if it has VV10 exactly once. That is all that Libxc's interface can tell a host."""
    found = functional.vv10
    if len(found) != 1 or not math.isclose(found[0].weight, 1):
        return None
    return found[0].parameters["b"], found[0].parameters["C"]


def require_ingredients(functional: Functional, passed: Collection[str], host: str) -> None:
    for name in functional.reads:
        if name not in passed:
            raise SrfuncError(
                f"{functional.name} needs {layout.TABLE[name].meaning}, which {host} cannot pass. Use a functional "
                f"of {', '.join(passed)} alone."
            )


def warn_of_missing(functional: Functional, kinds: Collection[str], host: str, cure: str = "") -> None:
    """Say which corrections a host leaves out, given the kinds that it adds."""
    if missing := [str(correction) for correction in functional.corrections if correction.kind not in kinds]:
        message = (
            f"{functional.name} includes the dispersion correction {' and '.join(missing)}, which is missing in {host}."
        )
        warn(f"{message} {cure}".strip())
