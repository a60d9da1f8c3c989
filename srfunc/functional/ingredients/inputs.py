"""Checks of what users pass to a functional."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from srfunc.errors import SrfuncError
from srfunc.functional.ingredients import layout
from srfunc.support.arrays import Array, read_number, real_array
from srfunc.support.units import without_units


def read_rho(rho: Any) -> Array:
    array = real_array(rho, "rho")
    if array.ndim <= 1:
        return array if array.ndim else array.reshape(1)
    if array.shape[1:] == (2,):
        return array
    hint = ""
    if array.ndim == 2 and len(array) == 2:
        hint = " That looks like PySCF's layout (2, N): pass rho.T."
    elif array.shape[-2] in (4, 5, 6) and array.shape[-1] > 3:
        hint = " That looks like PySCF's layout, with gradient rows: pass the density as rho and |∇n|² as sigma."
    raise SrfuncError(f"rho must have the shape (N,), or (N, 2) for two spins; got {array.shape}.{hint}")


def read_ingredient(values: Any, name: str, rho: Array) -> Array:
    """Any input but `rho`, in the shape that goes with it."""
    array = real_array(values, name)
    shape = layout.shape(len(rho), layout.columns(name, rho.ndim))
    if array.shape == shape:
        return array
    if array.ndim == 0 and (len(shape) == 1 or array == 0):
        return np.broadcast_to(array, shape)
    hint = f" That looks like PySCF's layout, with the points last: pass {name}.T." * (array.shape == shape[::-1])
    raise SrfuncError(f"With rho of shape {rho.shape}, {name} must have the shape {shape}; got {array.shape}.{hint}")


def missing(name: str, functional: str) -> SrfuncError:
    return SrfuncError(f"{functional} needs {name}, {layout.TABLE[name].meaning}: pass {name}= to evaluate.")


def read_order(order: Any) -> int:
    if (type(order) is int or isinstance(order, np.integer)) and 0 <= order <= layout.MAX_ORDER:
        return int(order)
    raise SrfuncError(f"order must be a whole number from 0 to {layout.MAX_ORDER}; got {order!r}.")


def read_mu_per_point(mu: Any, count: int) -> Array:
    array = real_array(without_units(mu), "mu")
    if array.shape != (count,):
        raise SrfuncError(f"mu (μ) must be one number or one per point, of shape ({count},); got shape {array.shape}.")
    if count and not array.min() >= 0:
        index = int(np.argmin(array >= 0))
        raise SrfuncError(f"mu (μ) cannot be negative or NaN, but mu[{index}] is {array[index]}.")
    return array


def read_threshold(threshold: Any) -> float:
    number = read_number(threshold, "threshold")
    if not 0 <= number < math.inf:
        raise SrfuncError(f"threshold must be a finite density of 0 or more; got {threshold}.")
    return number


def _first_not_finite(array: Array) -> tuple[int, ...] | None:
    finite = np.isfinite(array)
    return None if finite.all() else tuple(map(int, np.unravel_index(np.argmin(finite), array.shape)))


def is_no_square(sigma: Any, rho: Any) -> Any:
    """Whether a sum of squares is more negative than any rounding explains. For arrays and traced values."""
    return sigma < -1e-4 * (1 + rho * rho)


def is_bounded(name: str) -> bool:
    return name in layout.TABLE and layout.TABLE[name].least is not None


def require_sound_inputs(inputs: Mapping[str, Array]) -> None:
    for name, array in inputs.items():
        if (index := _first_not_finite(array)) is not None:
            found = "NaN" if np.isnan(array[index]) else "infinite"
            place = f"{name}[{', '.join(map(str, index))}]"
            raise SrfuncError(f"{place} is {found} (index {index[0]}). Every value of {name} must be finite.")
    if "sigma" in inputs:
        rho, sigma = inputs["rho"].astype(float), inputs["sigma"]
        for index in map(tuple, np.argwhere(is_no_square(sigma if rho.ndim == 1 else sigma[:, ::2], rho))[:1]):
            index = (int(index[0]), *(2 * int(spin) for spin in index[1:]))
            raise SrfuncError(
                f"sigma[{', '.join(map(str, index))}] is {sigma[index]}, but it is a square: |∇n|², or for two "
                f"spins (∇n↑·∇n↑, ∇n↑·∇n↓, ∇n↓·∇n↓). Was the gradient itself passed?"
            )
    for name in filter(is_bounded, inputs):
        rho = inputs["rho"].astype(float)
        rho = rho if rho.ndim == inputs[name].ndim else rho.sum(axis=1)
        for index in map(tuple, np.argwhere(is_no_square(inputs[name], rho))[:1]):
            place = f"{name}[{', '.join(map(str, index))}]"
            raise SrfuncError(f"{place} is {inputs[name][index]}, but {layout.TABLE[name].meaning} is never negative.")


def require_finite_outputs(outputs: Mapping[str, Array], inputs: Mapping[str, Array], mu: Any, name: str) -> None:
    for key, array in outputs.items():
        if (index := _first_not_finite(array)) is not None:
            values = {**inputs, "mu": np.broadcast_to(mu, len(array))}
            point = ", ".join(f"{label} = {column[index[0]].tolist()}" for label, column in values.items())
            raise SrfuncError(
                f"{name} gives {array[index]} for {key} at index {index[0]}: {point}. If that input is physical, "
                f"raise the threshold or ask for a lower order; if the formula is yours, run srfunc.check on it."
            )
