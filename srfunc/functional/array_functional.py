"""Functionals that bring their own arrays, such as those of another library."""

from __future__ import annotations

import inspect
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from srfunc.errors import SrfuncError
from srfunc.functional.definition import Definition
from srfunc.functional.ingredients import layout
from srfunc.functional.ingredients.screening import LARGEST_MU
from srfunc.functional.term import Term
from srfunc.interaction import Interaction
from srfunc.support import names
from srfunc.support.arrays import Array


class ArrayFunctional(Definition):
    """A functional that computes its own derivatives. A subclass sets `name`, `family` and `parts`, and `compute`."""

    family: str = "lda"
    #: What it reads, if not the usual of its family: ("rho", "sigma", "tau"), for instance.
    ingredients: Sequence[str] | None = None
    max_order: int = 1

    def compute(
        self,
        inputs: Mapping[str, Array],
        *,
        mu: float,
        order: int,
        part: str,
        interaction: Interaction,
        threshold: float,
        **options: Any,
    ) -> Mapping[str, Any]:
        """`zk` and every derivative up to `order`, in Libxc's layout.

        `inputs` holds fresh contiguous copies of `rho` and its other ingredients, at the points whose total density
        reaches the threshold. They are finite, no density is negative, and `sigma` and `tau` are within their bounds.
        """
        raise SrfuncError(f"The functional {self.name} must define compute.")

    def family_for(self, part: str, interaction: Interaction, options: Mapping[str, Any]) -> str:
        if self.family not in layout.FAMILIES:
            raise SrfuncError(f"The family of {self.name} must be one of {', '.join(layout.FAMILIES)}.")
        try:
            inspect.signature(self.compute).bind({}, mu=0, order=0, part=0, interaction=0, threshold=0, **options)
        except TypeError as error:
            raise SrfuncError(
                f"{self.name} must define compute(self, inputs, *, mu, order, **settings): {error}."
            ) from None
        return self.family

    def ingredients_for(self, part: str, interaction: Interaction, options: Mapping[str, Any]) -> layout.Ingredients:
        usual = super().ingredients_for(part, interaction, options)
        return layout.completed(names.choose(name, "ingredient", layout.TABLE) for name in self.ingredients or usual)


def _within_bounds(inputs: Mapping[str, Array], chosen: Any, ingredients: layout.Ingredients) -> dict[str, Array]:
    clean = {name: inputs[name][chosen].astype(float, order="C") for name in ingredients}
    np.maximum(clean["rho"], 0, out=clean["rho"])
    if (sigma := clean.get("sigma")) is not None:
        squares = sigma if sigma.ndim == 1 else sigma[:, ::2]
        np.maximum(squares, 0, out=squares)
        if sigma.ndim == 2:
            bound = squares.mean(axis=1)
            sigma[:, 1] = np.clip(sigma[:, 1], -bound, bound)
    for name, values in clean.items():
        if (least := layout.TABLE[name].least) is not None:
            n, squares = clean["rho"], 0.0 if sigma is None else sigma if sigma.ndim == 1 else sigma[:, ::2]
            if values.ndim < n.ndim:
                n, squares = n.sum(axis=1), 0.0 if sigma is None else sigma @ (1, 2, 1)
            np.maximum(values, np.where(n > 0, least(np.maximum(n, 1e-200), squares), 0), out=values)
    return clean


def add_term(
    outputs: dict[str, Array], term: Term, inputs: Mapping[str, Array], mu: Any, order: int, threshold: float
) -> None:
    """Add one term of an array functional to `outputs`. `mu` is one number or one per point."""
    definition, rho = term.definition, inputs["rho"]
    assert isinstance(definition, ArrayFunctional)
    if order > definition.max_order:
        raise SrfuncError(f"{definition.name} has derivatives up to order {definition.max_order}; got order={order}.")
    n = rho.astype(float) if rho.ndim == 1 else np.maximum(rho, 0).sum(axis=1, dtype=float)
    mu = mu if term.fixed_mu is None else term.fixed_mu
    exact = definition.nonlocal_for(dict(term.options))[0] if np.any(mu > LARGEST_MU) else None
    if exact is not None and (term.part != "x" or exact.long_range != 1):
        raise SrfuncError(f"{definition.name} has full-range pieces that it cannot give at μ = ∞. Use a finite μ.")
    alive = (n >= threshold) & (n > 0) & (mu <= LARGEST_MU)

    def compute(chosen: Any, value: float, order: int) -> dict[str, Array]:
        settings = {"part": term.part, "interaction": term.interaction, "threshold": threshold, **dict(term.options)}
        found = definition.compute(_within_bounds(inputs, chosen, term.reads), mu=float(value), order=order, **settings)
        results = {}
        for key in ("zk", *layout.derivatives(term.reads, rho.ndim, order)):
            shape = (np.count_nonzero(chosen), *outputs[key].shape[1:])
            if key not in found or np.shape(found[key]) not in (shape, (*shape, 1)):
                raise SrfuncError(f"{definition.name} must return {key} with the shape {shape} for order={order}.")
            results[key] = term.weight * np.reshape(found[key], shape)
        return results

    for value in np.unique(np.broadcast_to(mu, len(n))[alive]):
        chosen = alive & (mu == value)
        for key, values in compute(chosen, value, order).items():
            outputs[key][chosen] += values
        if "vmu" in outputs and term.fixed_mu is None:
            # One-sided differences of fourth order, which stay clear of negative μ.
            step = 3e-4 * (value or np.cbrt(n[chosen].min()))
            energies = [compute(chosen, value + k * step, 0)["zk"] for k in range(5)]
            outputs["vmu"][chosen] += n[chosen] * np.dot((-25, 48, -36, 16, -3), energies) / (12 * step)
