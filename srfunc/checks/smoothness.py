"""A functional's derivatives against the changes of its energy."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from srfunc.checks.judging import Failure, Skip, within
from srfunc.checks.points import Points
from srfunc.checks.trial import ENERGY, Trial, Values, sort
from srfunc.functional.ingredients import layout
from srfunc.support.arrays import Array

_STEPS = (1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
_OFFSETS, _WEIGHTS = (-2, -1, 1, 2), np.array([1, -8, 8, -1]) / 12
# Published fits join their pieces less well than one would think: that of Perdew and Zunger jumps by 0.05 %.
_LARGEST_JUMP = 1e-2


def derivatives(trial: Trial) -> str:
    if not trial.order:
        raise Skip("order 0 has none")
    errors = []
    for spins in (1, 2):
        points = trial.ordinary(spins)
        found = trial.evaluate(points)
        for variable in trial.variables(spins):
            errors += trial.compare(
                points, found, _differences(trial, points, found, variable), "differences give", 1e-6
            )
    return f"to order {trial.order}, {within(errors)} of differences"


def _differences(trial: Trial, points: Points, found: Values, variable: layout.Variable) -> Values:
    """Each order from the one below. Of several steps the best counts: a kink spoils long ones, rounding short ones."""
    name, column = variable
    array = points.arrays[name]
    room = np.sqrt(array[:, 0] * array[:, 2]) if variable == ("sigma", 1) else array[:, column]
    steps = np.outer(_STEPS, points.unit(variable) if np.any(room < 0) else room)
    around = trial.evaluate(Points.joined([points.shifted(variable, k * step) for k in _OFFSETS for step in steps]))
    best = {}
    for lower, values in around.items():
        if len(lower) < trial.order:
            higher = sort((*lower, variable))
            estimates = np.tensordot(_WEIGHTS, values.reshape(len(_OFFSETS), *steps.shape), 1) / steps
            nearest = np.choose(np.argmin(np.abs(estimates - found[higher]), axis=0), estimates)
            doubt = 3 * np.abs(np.diff(estimates, axis=0)).min(axis=0)  # differences prove no more than they agree on
            best[higher] = np.clip(found[higher], nearest - doubt, nearest + doubt)
    return best


def orders(trial: Trial) -> str:
    """Lower orders do not depend on the order asked for."""
    if not trial.order:
        raise Skip("order 0 has none")
    errors = []
    for spins in (1, 2):
        points = trial.ordinary(spins)
        for order in range(trial.order):
            lower = trial.at_order(order).evaluate(points)
            errors += trial.compare(points, trial.evaluate(points), lower, f"order={order} gives", 1e-9)
    return within(errors)


def continuity(trial: Trial) -> str:
    """A jump in the energy is a δ function in the potential, which no derivative at a point shows."""
    strict, mu = trial.strict(), trial.mus(0.47)[-1]
    _require_no_jump(strict, lambda t: Points.of(2, 10 ** (7 * t - 4), 0.6, mu, 0.3))
    _require_no_jump(strict, lambda t: Points.of(2, 0.3, 10 ** (3 * t - 2), mu, 0.3))
    _require_no_jump(strict, lambda t: Points.of(2, 0.3, 0.6, mu, 1.98 * t - 0.99))
    return "no jump along n, s or ζ"


def _require_no_jump(trial: Trial, path: Callable[[Array], Points]) -> None:
    """Close in on the greatest change along a path from t = 0 to 1. Only a jump survives that."""
    start, stop = 0.0, 1.0
    for _ in range(3):
        t = np.linspace(start, stop, 4000)
        points = path(t)
        values = trial.evaluate(points)
        changes = np.abs(np.diff(values[ENERGY] / points.n)) / (trial.size(points, values, ENERGY) / points.n)[1:]
        index = int(np.argmax(changes))
        start, stop = t[index : index + 2]
    if changes[index] > _LARGEST_JUMP / 2:  # the size is about twice the energy
        before, after = (values[ENERGY] / points.n)[index : index + 2]
        advice = "Make the branches meet: the potential knows nothing of a jump."
        raise Failure(f"zk jumps from {before:.8g} to {after:.8g}\nat {trial.where(points)(index)}\n{advice}")
