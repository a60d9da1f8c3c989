"""From a name and settings to a functional."""

from __future__ import annotations

from typing import Any

from srfunc.errors import SrfuncError
from srfunc.functional import inputs
from srfunc.functional.definition import Definition
from srfunc.functional.functional import Functional
from srfunc.functional.screening import DEFAULT_THRESHOLD
from srfunc.functional.term import Term
from srfunc.interaction import Interaction, get_interaction
from srfunc.registry import as_entry, registry
from srfunc.registry.options import merge, settle
from srfunc.support import names
from srfunc.support.units import read_mu

_DEFAULTS = {"mu": None, "interaction": "erf", "part": "xc", "threshold": DEFAULT_THRESHOLD}


def list_functionals() -> list[str]:
    return registry.names("functional")


def get_functional(
    name: str | Definition | type[Definition],
    mu: float | str | None = None,
    interaction: str | Interaction = "erf",
    part: str = "xc",
    *,
    threshold: float = DEFAULT_THRESHOLD,
    **options: Any,
) -> Functional:
    """A short-range functional, by name or from a `Formula`.

    `part` is "x", "c", or "xc" for all that it has. μ may be left for `evaluate`. Points whose density is under
    `threshold` give zeros. Any keyword can also stand in the name, as in "local-mu-lda:local=fermi,part=c".
    """
    in_text: dict[str, str] = {}
    if isinstance(name, Definition):
        definition = name
    elif isinstance(name, type):
        definition = as_entry(name, ["functional"])
    else:
        text, in_text = names.split_options(name, "functional")
        definition = registry.get("functional", text)
    if mu is not None:
        mu = read_mu(mu)
        if "mu" in in_text:
            in_text["mu"] = str(read_mu(in_text["mu"]))
    threshold = inputs.read_threshold(threshold)
    common: dict[str, Any] = {"mu": mu, "interaction": interaction, "part": part, "threshold": threshold}
    given = merge(in_text, {**{key: value for key, value in common.items() if value != _DEFAULTS[key]}, **options})
    common = {key: given.pop(key, value) for key, value in common.items()}
    chosen = _supported(definition, common["interaction"])
    values = tuple(settle(definition.options, given, definition.name).items())
    fixed_mu = None if definition.uses_mu else 0.0
    terms = tuple(Term(definition, p, chosen, values, fixed_mu=fixed_mu) for p in _parts(definition, common["part"]))
    mu = fixed_mu if common["mu"] is None else read_mu(common["mu"])
    functional = Functional(terms, mu, inputs.read_threshold(common["threshold"]))
    _ = functional.family  # traces the formulas, so that a faulty one fails here
    return functional


def as_functional(functional: Functional | str) -> Functional:
    return functional if isinstance(functional, Functional) else get_functional(functional)


def _supported(definition: Definition, name: str | Interaction) -> Interaction:
    interaction = get_interaction(name)
    if definition.uses_mu and definition.interactions is not None and interaction not in definition.interactions:
        raise SrfuncError(
            f"{definition.name} does not support the interaction {interaction.name}: it was made for "
            f"{' and '.join(map(str, definition.interactions))}. Use that, or a functional for any interaction."
        )
    return interaction


def _parts(definition: Definition, part: object) -> tuple[str, ...]:
    chosen = names.read_part(part)
    if chosen != "xc" and chosen not in definition.parts:
        raise SrfuncError(f"{definition.name} has no separate part {part!r}. Use part={definition.parts[0]!r}.")
    return tuple(definition.parts) if chosen == "xc" else (chosen,)
