"""A functional's dependence on spin."""

from __future__ import annotations

import itertools
import math

import numpy as np

from srfunc.checks.judging import within
from srfunc.checks.points import Points
from srfunc.checks.trial import ENERGY, Trial, sort
from srfunc.functional.ingredients import layout

_TOLERANCE = 1e-8
_SHARES = {name: ingredient.share for name, ingredient in layout.TABLE.items()}


def symmetry(trial: Trial) -> str:
    points = trial.ordinary(2)
    swapped = trial.evaluate(Points({name: array[:, ::-1] for name, array in points.arrays.items()}, points.mu))
    expected = {
        sort((name, layout.columns(name, 2) - 1 - i) for name, i in derivative): values
        for derivative, values in swapped.items()
    }
    return within(trial.compare(points, trial.evaluate(points), expected, "swapping the spins gives", _TOLERANCE))


def equal_halves(trial: Trial) -> str:
    """One spin channel against two, by the chain rule."""
    points = trial.ordinary(1)
    found = trial.evaluate(points)
    halves = trial.evaluate(points.mapped(**{name: [[x] * layout.columns(name, 2)] for name, x in _SHARES.items()}))
    expected = {}
    for derivative in found:
        choices = [[(name, i) for i in range(layout.columns(name, 2))] for name, _ in derivative]
        share = math.prod(_SHARES[name] for name, _ in derivative)
        expected[derivative] = share * np.sum([halves[sort(c)] for c in itertools.product(*choices)], axis=0)
    return within(trial.compare(points, found, expected, "two equal spins give", _TOLERANCE))


def _spin_alone(points: Points, spin: int) -> Points:
    """The unpolarised density of twice one spin."""
    columns = {name: array[:, [-spin]] / _SHARES[name] for name, array in points.arrays.items()}
    return Points(columns, points.mu)


def scaling(trial: Trial) -> str:
    """E_x[n↑, n↓] = (E_x[2n↑] + E_x[2n↓])/2."""
    points = trial.ordinary(2)
    up, down = (trial.evaluate(_spin_alone(points, spin))[ENERGY] for spin in (0, 1))
    errors = trial.compare(points, trial.evaluate(points), {ENERGY: (up + down) / 2}, "spin scaling gives", _TOLERANCE)
    return within(errors)


def empty_channel(trial: Trial) -> str:
    """The energy with no spin-down density is the limit of that with little."""

    def thinned(share: float) -> Points:
        factors = {1: [share], 2: [1, share], 3: [1, share, share**2]}
        return trial.ordinary(2).mapped(**{name: np.diag(factors[x.columns]) for name, x in layout.TABLE.items()})

    empty, limit = thinned(0.0), {ENERGY: trial.evaluate(thinned(1e-15))[ENERGY]}
    return within(trial.compare(empty, trial.evaluate(empty), limit, "a nearly empty channel gives", 1e-3))
