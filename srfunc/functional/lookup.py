"""From a name and settings to a functional."""

from __future__ import annotations

from typing import Any

from srfunc.errors import SrfuncError
from srfunc.functional.definition import Definition
from srfunc.functional.functional import Functional
from srfunc.functional.ingredients import inputs
from srfunc.functional.ingredients.screening import DEFAULT_THRESHOLD
from srfunc.functional.term import Term
from srfunc.interaction import Interaction, get_interaction
from srfunc.registry import as_entry, registry
from srfunc.registry.options import merge, settle
from srfunc.support import names
from srfunc.support.units import read_mu


class _Own(str):
    """The default interaction: erf, unless the functional was made for others only."""


_OWN = _Own("erf")
_DEFAULTS: dict[str, Any] = {"mu": None, "interaction": _OWN, "part": "xc", "threshold": DEFAULT_THRESHOLD}


def list_functionals() -> list[str]:
    return registry.names("functional")


def get_functional(
    name: str | Definition | type[Definition],
    mu: float | str | None = None,
    interaction: str | Interaction = _OWN,
    part: str = "xc",
    *,
    threshold: float = DEFAULT_THRESHOLD,
    **options: Any,
) -> Functional:
    """A functional, by name or from a definition such as a `Formula`.

    `part` is "x", "c", or "xc" for all that it has. μ may be left for `evaluate`, and a named hybrid has its own.
    Points whose density is under `threshold` give zeros. Any keyword can also stand in the name, as in
    "local-mu-lda:local=fermi,part=c".
    """
    settings = {"mu": mu, "interaction": interaction, "part": part, "threshold": inputs.read_threshold(threshold)}
    settings["mu"] = None if mu is None else read_mu(mu)
    given = {key: value for key, value in settings.items() if value != _DEFAULTS[key]}
    if interaction is not _OWN and "interaction" not in _in_name(name):
        given["interaction"] = interaction
    terms, chosen_mu, chosen_threshold = read_terms(name, {**given, **options})
    definition = terms[0].definition
    if chosen_mu is None:
        chosen_mu = definition.default_mu if definition.uses_mu else 0.0
    functional = Functional(terms, chosen_mu, chosen_threshold)
    _ = functional.family  # traces the formulas, so that a faulty one fails here
    return functional


def _in_name(name: Any) -> dict[str, Any]:
    return {} if isinstance(name, Definition | type) else names.split_options(name, "functional")[1]


def read_terms(name: Any, keywords: dict[str, Any]) -> tuple[tuple[Term, ...], float | None, float]:
    """The terms, the μ if one is given, and the threshold."""
    if isinstance(name, Definition | type):
        definition = name if isinstance(name, Definition) else as_entry(name, ["functional"])
    else:
        definition = registry.get("functional", names.split_options(name, "functional")[0])
    in_name, keywords = _in_name(name), dict(keywords)
    for settings in (in_name, keywords):
        if "mu" in settings:
            settings["mu"] = read_mu(settings["mu"])
    given = merge({key: str(value) for key, value in in_name.items()}, keywords)
    common = {key: given.pop(key, default) for key, default in _DEFAULTS.items()}
    chosen = _supported(definition, common["interaction"])
    values = tuple(settle(definition.options, given, definition.name).items())
    fixed_mu = None if definition.uses_mu else 0.0
    terms = tuple(Term(definition, p, chosen, values, fixed_mu=fixed_mu) for p in _parts(definition, common["part"]))
    return terms, None if common["mu"] is None else read_mu(common["mu"]), inputs.read_threshold(common["threshold"])


def as_functional(functional: Functional | str) -> Functional:
    return functional if isinstance(functional, Functional) else get_functional(functional)


def _supported(definition: Definition, name: str | Interaction) -> Interaction:
    supported = definition.interactions if definition.uses_mu else None
    interaction = get_interaction(supported[0] if name is _OWN and supported and "erf" not in supported else name)
    if supported is not None and interaction not in [str(one) for one in supported]:
        raise SrfuncError(
            f"{definition.name} does not support the interaction {interaction.name}: it was made for "
            f"{' and '.join(map(str, supported))}. Use that, or a functional for any interaction."
        )
    return interaction


def _parts(definition: Definition, part: object) -> tuple[str, ...]:
    chosen = names.read_part(part)
    if chosen != "xc" and chosen not in definition.parts:
        raise SrfuncError(f"{definition.name} has no separate part {part!r}. Use part={definition.parts[0]!r}.")
    return tuple(definition.parts) if chosen == "xc" else (chosen,)
