"""The maximum of a concave function, by Newton steps with a line search."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from srfunc.errors import SrfuncError
from srfunc.support.arrays import Array

_MOST_STEPS = 60
_MOST_HALVINGS = 12


class Trial(NamedTuple):
    """The function at one point. Without a Hessian, the last one is updated from the gradients (BFGS)."""

    value: float
    gradient: Array
    hessian: Array | None = None


def newton_step(gradient: Array, hessian: Array) -> Array:
    """It leaves out directions to which nothing responds, such as a constant potential."""
    scale = abs(np.diag(hessian)) ** -0.5
    return -scale * np.linalg.lstsq(hessian * np.outer(scale, scale), scale * gradient, rcond=1e-11)[0]


def _trusted_step(gradient: Array, hessian: Array, bounds: Array) -> Array:
    """Levenberg's damping, raised until the step is within its bounds."""
    step, damping = newton_step(gradient, hessian), 1e-10
    while abs(bounds @ step).max() > 1:
        step, damping = newton_step(gradient, hessian - damping * bounds.T @ bounds), 3 * damping
    return step


def _updated(hessian: Array, step: Array, change: Array) -> Array:
    if not step @ change < 0:
        return hessian
    expected = hessian @ step
    return hessian + np.outer(change, change) / (step @ change) - np.outer(expected, expected) / (step @ expected)


def maximise(
    function: Callable[[Array], Trial], hessian: Array, bounds: Array, tolerance: float
) -> tuple[float, float]:
    """From zero, to where a further step would gain less than `tolerance`. Returns the value and that gain.

    No element of `bounds @ step` exceeds 1 in size. The last call of `function` is at the maximum.
    """
    point = np.zeros(len(hessian))
    here = function(point)
    for _ in range(_MOST_STEPS):
        hessian = hessian if here.hessian is None else here.hessian
        if (gain := abs(float(here.gradient @ newton_step(here.gradient, hessian) / 2))) < tolerance:
            return here.value, gain
        step = _trusted_step(here.gradient, hessian, bounds)
        for _ in range(_MOST_HALVINGS):
            trial = function(point + step)
            hessian = _updated(hessian, step, trial.gradient - here.gradient)
            # The slope shows a gain even where the values are too close to tell.
            if trial.value > here.value or trial.gradient @ step > -0.5 * here.gradient @ step:
                break
            step = step / 2
        else:
            break
        point, here = point + step, trial
    raise SrfuncError(f"The search for the potential did not converge: a further step should gain {gain:.1e} hartree.")
