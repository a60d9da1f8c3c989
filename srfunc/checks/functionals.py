"""The checks of a functional. Each part is checked alone, so that exchange cannot hide an error in correlation."""

from __future__ import annotations

import dataclasses
from typing import Any

from srfunc.checks import digits, extremes, smoothness, spin
from srfunc.checks.judging import run_all
from srfunc.checks.report import Outcome, Report
from srfunc.checks.trial import Trial
from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.functional.array_functional import ArrayFunctional
from srfunc.functional.definition import Definition
from srfunc.functional.ingredients import inputs
from srfunc.functional.lookup import get_functional
from srfunc.functional.term import Term

_CHECKS = {
    "derivatives": smoothness.derivatives,
    "lower orders": smoothness.orders,
    "continuity": smoothness.continuity,
    "finite values": extremes.finite_values,
    "spin symmetry": spin.symmetry,
    "one spin against two": spin.equal_halves,
    "spin scaling": spin.scaling,
    "empty channel": spin.empty_channel,
    "small mu": extremes.small_mu,
    "large mu": extremes.large_mu,
    "lost digits": digits.lost_digits,
}
_PARTS = {"x": "exchange", "c": "correlation", "xc": "exchange and correlation"}
_FORMULA_ORDER = 2
# Among the ordinary densities, a threshold would pass for a jump.
_HIGHEST_THRESHOLD = 1e-6


def report(subject: Any, order: int | None = None, **settings: Any) -> Report:
    functional = _functional(subject, settings)
    trials = [_trial(term, functional, order) for term in functional.leaves]
    return Report(functional.name, tuple(outcome for trial in dict.fromkeys(trials) for outcome in _outcomes(trial)))


def _outcomes(trial: Trial) -> list[Outcome]:
    term = trial.term
    applies = {"lower orders": isinstance(term.definition, ArrayFunctional), "spin scaling": term.part == "x"}
    title = f"{term.name}, {_PARTS[term.part]}" + f", interaction {term.interaction}" * trial.uses_mu
    return run_all(title, {name: check for name, check in _CHECKS.items() if applies.get(name, True)}, trial)


def _functional(subject: str | Definition | Functional, settings: dict[str, Any]) -> Functional:
    if isinstance(subject, Functional):
        if settings:
            raise SrfuncError(f"{subject.name} carries its settings. Give {', '.join(settings)} to get_functional.")
        return subject
    return get_functional(subject, **settings)


def _trial(term: Term, functional: Functional, order: int | None) -> Trial:
    definition = term.definition
    usual = definition.max_order if isinstance(definition, ArrayFunctional) else _FORMULA_ORDER
    order = inputs.read_order(usual if order is None else order)
    if order > definition.max_order:
        raise SrfuncError(f"{definition.name} has derivatives up to order {definition.max_order}; got order={order}.")
    alone = dataclasses.replace(term, weight=1.0, fixed_mu=None if definition.uses_mu else 0.0)
    return Trial(alone, order, min(functional.threshold, _HIGHEST_THRESHOLD), term.fixed_mu or functional.mu)
