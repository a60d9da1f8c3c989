"""From what a user asks for to a fit."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from srfunc.comparison.candidates import select
from srfunc.comparison.curves import WHOLE
from srfunc.comparison.energies import distinct_mu
from srfunc.comparison.fitting import naming
from srfunc.comparison.fitting.least_squares import Problem
from srfunc.comparison.fitting.observations import Observations
from srfunc.comparison.fitting.result import Fit, Residual
from srfunc.comparison.fitting.targets import Target, name_of, own_targets, sources, systems_of, weighted
from srfunc.comparison.ranking import DEFAULT_MU
from srfunc.comparison.scoring import default_systems
from srfunc.comparison.subjects import DENSITIES, Source, read_systems
from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.lookup import get_functional
from srfunc.functional.nonlocal_parts import ExactExchange
from srfunc.functional.parameters import Parameter, read_parameters, with_values
from srfunc.functional.term import Composite, declared_exchange
from srfunc.interaction import Interaction, get_interaction
from srfunc.support import names
from srfunc.support.arrays import Array, read_number
from srfunc.support.units import read_mu_values


def fit(
    functional: Any,
    options: str | Sequence[str] | None = None,
    systems: Any = None,
    mu: ArrayLike | None = None,
    interaction: str | Interaction | None = None,
    part: str = "xc",
    *,
    targets: Any = None,
    weights: Any = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    left_out: Any = None,
    density: str = "accurate",
) -> Fit:
    """Adjust options and weights of a functional so that Σ weight · error², with errors in hartree, is least.

    The fit starts from the functional's own values. `options` default to all that are floats; "2.weight" is the weight
    of a sum's second term. `systems`, by default all that are shipped, and `mu` are scored as by `rank`. A solved or
    loaded system stands on its own density, and a name on `density`.

    `targets` replace the references: a file, records, {system: energies} or an array [system, μ].
    `weights` are {system: weight}, one for each system, an array [system, μ], or "relative" for 1/target².
    `left_out` are systems that are scored but not fitted; by default, the other shipped references.
    """
    start, density = _functional(functional, interaction, part), names.choose(density, "density", DENSITIES)
    parameters = read_parameters(start, _floats(start) if options is None else options)
    if not parameters:
        raise SrfuncError(f"There is nothing to fit in {start.name}. Name numeric options, or a term's weight.")
    limits = _bounds(start, parameters, {} if bounds is None else bounds)
    start = with_values(start, {p: min(max(p.value_in(start), low), high) for p, (low, high) in limits.items()})
    chosen = get_interaction(interaction or start.interaction or "erf")
    values = None if mu is None else read_mu_values(mu)
    aside = [] if left_out is None or (isinstance(left_out, list | tuple) and not left_out) else sources(left_out)
    remarks: list[str] = []
    if targets is None:
        scored = _scored(start, parameters, values, chosen, remarks)
        known = default_systems(chosen)
        given = sources(known if systems is None else systems)
        wanted = [Target(system, *one) for system in given for one in scored]
        others = [name for name in known if name not in map(name_of, given)] if left_out is None else aside
        spare = [Target(system, *one) for system in others for one in scored]
    else:
        wanted = own_targets(targets, systems, values, start.mu)
        spare = _held_back(wanted, aside)
        for target in wanted:
            start.only(target.part).with_mu(target.mu)  # raises for a part or a μ that it cannot have
    is_relative = isinstance(weights, str) and names.choose(weights, "kind of weights", ["relative"])
    wanted = weighted(wanted, None if is_relative else weights, values)
    wanted = [target for target in wanted if name_of(target.system) not in map(name_of, aside)]
    if not any(target.weight for target in wanted):
        raise SrfuncError("No target is left to fit: each is left out, or has the weight 0.")
    if density != "accurate":
        read_systems(systems_of([*wanted, *spare]), density)  # raises if none is given by name

    data = Observations(wanted, chosen, density)
    if is_relative:
        for label in (label for label, energy in zip(data.labels, data.energies, strict=True) if not energy):
            raise SrfuncError(f"A target of {label} is 0, so it has no relative error. Give other weights.")
        data.weights = data.weights / data.energies**2
    before = data.errors(start)
    problem = Problem(data, start, limits)
    if not math.isfinite(problem.cost(start)):
        raise SrfuncError("The sum of the weighted squared errors overflows. Check the targets and their weights.")
    best, converged = problem.solve()
    uncertainties, undetermined = problem.uncertainties(best)
    if not converged and not undetermined:
        raise SrfuncError(f"The fit has not converged; it reached {best.name}. Start nearer, or give bounds.")
    residuals = _residuals(data, before, best, left_out=False)
    if spare:
        try:
            unseen = Observations(spare, chosen, density)
            residuals += _residuals(unseen, unseen.errors(start), best, left_out=True)
        except SrfuncError as error:
            if aside:
                raise
            remarks.append(f"The other shipped systems are not scored. {error}")
    found = {parameter.name: parameter.value_in(best) for parameter in parameters}
    first = {parameter.name: parameter.value_in(start) for parameter in parameters}
    at_bounds = tuple(parameter.name for parameter in parameters if found[parameter.name] in limits[parameter])
    remarks += _remarks(problem, best, converged)
    return Fit(best, found, first, uncertainties, undetermined, at_bounds, tuple(residuals), tuple(remarks))


def _functional(given: Any, interaction: str | Interaction | None, part: str) -> Functional:
    """A named hybrid has no options of its own, so its pieces take its place."""
    settings: dict[str, Any] = {} if interaction is None else {"interaction": interaction}
    if not isinstance(given, Functional):
        given = get_functional(given, part=part, **settings)
    whole: Functional = given.only(names.read_part(part))
    if interaction is not None and whole.follows_mu and whole.interaction != get_interaction(interaction):
        raise SrfuncError(f"{whole.name} was not made with the interaction {interaction}. Make it so, or give none.")
    if not isinstance(whole.terms[0].definition, Composite) or naming.name_of(whole) is None:
        return whole
    declared = declared_exchange(whole.leaves, None) or ExactExchange()
    pieces = Functional(
        whole.leaves, whole.mu, whole.threshold, whole.exact_exchange - declared if whole.is_hybrid else None
    )
    if pieces.corrections != whole.corrections:
        raise SrfuncError(
            f"The pieces of {whole.name} cannot be fitted, since their sum would lose its {whole.corrections[0]}. "
            f"Fit that sum, and give the result its correction with srfunc.Hybrid."
        )
    return pieces


def _floats(functional: Functional) -> list[str]:
    terms = functional.terms
    return list(dict.fromkeys(k for t in terms for k, x in t.options if k in t.use.numeric and isinstance(x, float)))


def _bounds(start: Functional, parameters: list[Parameter], given: Any) -> dict[Parameter, tuple[float, float]]:
    if not isinstance(given, Mapping):
        raise SrfuncError(f'bounds must be such as {{"kappa": (0, 2), "b": (0, None)}}; got {given!r}.')
    limits = dict.fromkeys(parameters, (-math.inf, math.inf))
    for bounded, pair in zip(read_parameters(start, list(given)), given.values(), strict=True):
        match = next((p for p in parameters if (p.option, p.positions) == (bounded.option, bounded.positions)), None)
        if match is None:
            raise SrfuncError(f"{bounded.name} has bounds, but is not among the options to fit.")
        if isinstance(pair, str) or np.shape(pair) != (2,):
            raise SrfuncError(f"The bounds of {match.name} must be a pair (low, high); got {pair!r}.")
        low, high = (
            x if end is None else read_number(end, "A bound") for end, x in zip(pair, limits[match], strict=True)
        )
        if not low < high:
            raise SrfuncError(f"The lower bound of {match.name} must be below the upper; got {low} and {high}.")
        limits[match] = low, high
    return limits


def _scored(
    start: Functional, parameters: list[Parameter], mu: Array | None, interaction: Interaction, remarks: list[str]
) -> list[tuple[str, float]]:
    """Each part and μ that `rank` would score, of the parts that the parameters change."""
    changed = {start.terms[i].part for p in parameters for i in p.positions if p.changes(start.terms[i])}
    part = "xc" if len(changed) > 1 or start.is_hybrid or "xc" in start.parts else changed.pop()
    own = start.only(part).mu
    values = distinct_mu(mu if mu is not None else DEFAULT_MU if own is None else own)
    selection = select([start], values, interaction, part)
    remarks += selection.remarks
    return [(entrant.part, value) for entrant in selection.entrants for value in entrant.mu.tolist()]


def _held_back(targets: list[Target], aside: list[Source]) -> list[Target]:
    known = [name_of(system) for system in systems_of(targets)]
    for name in (name for name in map(name_of, aside) if name not in known):
        raise SrfuncError(f"{name} is to be left out, but has no target. There are targets for {', '.join(known)}.")
    return [target for target in targets if name_of(target.system) in map(name_of, aside)]


def _residuals(data: Observations, before: Array, best: Functional, left_out: bool) -> list[Residual]:
    numbers = np.transpose([data.energies, before, data.errors(best), data.weights * (not left_out)]).tolist()
    return [
        Residual(label, "xc" if target.part == WHOLE else target.part, target.mu, *row, left_out=left_out)  # type: ignore[misc]
        for label, target, row in zip(data.labels, data.targets, numbers, strict=True)
    ]


def _remarks(problem: Problem, best: Functional, converged: bool) -> list[str]:
    found, data = [], problem.data
    if not converged:
        found.append("The search was stopped while undetermined parameters still drifted.")
    if np.count_nonzero(data.weights) <= len(problem.bounds):
        found.append("There are no more targets than parameters, so no scatter is left to give an uncertainty.")
    if turned := [p.name for p in problem.bounds if p.option and p.value_in(best) * p.value_in(problem.start) < 0]:
        found.append(f"Changed in sign: {', '.join(turned)}. If that gives the formula a pole, set a bound at 0.")
    if data.elsewhere:
        systems = ", ".join(dict.fromkeys(data.elsewhere))
        found.append(f"The correlation target of {systems} stands on the accurate density, not on the one given.")
    if slow := [p.name for p in problem.bounds if not p.is_exact_in(best)]:
        found.append(f"Needed as Python numbers, and so fitted without exact derivatives: {', '.join(slow)}.")
    if unknown := {term.definition.name for term in best.terms if naming.prefix_of(term) is None}:
        found.append(f"The name works once {', '.join(sorted(unknown))} is registered.")
    if naming.name_of(best) is None:
        keywords = ", ".join(f"{key}={value!r}" for key, value in naming.as_hybrid(best).items())
        found.append(f"A sum gets a name that works everywhere from srfunc.Hybrid('my-sum', {keywords}).")
    return found
