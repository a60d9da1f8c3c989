"""The ingredients of functionals, and Libxc's names and order for their derivatives."""

from __future__ import annotations

import functools
import itertools
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from srfunc import uniform
from srfunc.maths import Value

MAX_ORDER = 4


@dataclass(frozen=True)
class Ingredient:
    """An input at each point. Formulas, `evaluate`, the checks and the export know it from its entry in `TABLE`.

    One with a column for each spin reaches a formula as their sum `d.NAME`, and as `d.NAME_up` and `d.NAME_down`.
    One with a single column belongs to both spins, so exchange cannot read it.
    """

    meaning: str
    #: The narrowest family that has it.
    family: str
    #: Its values at a point with two spins.
    columns: int
    #: The share of each of those when the spins are equal.
    share: float
    #: For the checks: a value that goes with an unpolarised n and σ. It is that of a uniform gas if σ and q are 0.
    sample: Callable[[Value, Value, Value], Value]
    #: Its bound from below, given n and σ. Rounding can cross it, so a lower value counts as the bound.
    least: Callable[[Value, Value], Value] | None = None


def _kf2_n(n: Value) -> Value:
    return uniform.fermi_wavevector(uniform.seitz_radius(n)) ** 2 * n


def _weizsaecker(n: Value, sigma: Value) -> Value:
    return sigma / (8 * n)


def _some_tau(n: Value, sigma: Value, q: Value) -> Value:
    return _weizsaecker(n, sigma) + 0.3 * _kf2_n(n) * abs(1 + q) * np.minimum(abs(1 + q), 2)


def _some_on_top(n: Value, sigma: Value, q: Value) -> Value:
    """From a small share of a determinant's to more than that. The gas's own would vanish at low density."""
    return n * n / 4 * (0.55 + q / (1 + q * q))


TABLE = {
    "rho": Ingredient("the density", "lda", 2, 1 / 2, lambda n, sigma, q: n),
    "sigma": Ingredient("the squared gradient |∇n|²", "gga", 3, 1 / 4, lambda n, sigma, q: sigma),
    "lapl": Ingredient("the Laplacian ∇²n", "mgga", 2, 1 / 2, lambda n, sigma, q: 4 * _kf2_n(n) * q),
    "tau": Ingredient("the kinetic-energy density ½Σ|∇φ|²", "mgga", 2, 1 / 2, _some_tau, _weizsaecker),
    # P, of opposite spins. It is n↑n↓ for a determinant.
    "ontop": Ingredient("the on-top pair density", "mgga", 1, 1, _some_on_top, lambda n, sigma: 0.0),
}
#: What a family's name stands for where nothing more is said.
INGREDIENTS = {"lda": ("rho",), "gga": ("rho", "sigma"), "mgga": ("rho", "sigma", "lapl")}
#: What Libxc's entry points take. It gives every meta-GGA the derivatives by all of these.
LIBXC_INPUTS = {**INGREDIENTS, "mgga": ("rho", "sigma", "lapl", "tau")}
FAMILIES = tuple(INGREDIENTS)

# Names from `TABLE`, in its order.
Ingredients = tuple[str, ...]
# One column of one input, such as ("sigma", 1) for ∇n↑·∇n↓.
Variable = tuple[str, int]


def family_of(ingredients: Iterable[str]) -> str:
    return max((TABLE[name].family for name in ingredients), key=FAMILIES.index, default="lda")


def completed(*groups: Iterable[str]) -> Ingredients:
    """All these ingredients in order, with the density, and with the gradient unless they make an LDA."""
    given = set().union(*groups)
    given |= {"rho"} if family_of(given) == "lda" else {"rho", "sigma"}
    return tuple(name for name in TABLE if name in given)


def columns(ingredient: str, spins: int) -> int:
    return TABLE[ingredient].columns if spins == 2 else 1


def key(counts: Counter[str]) -> str:
    """The name of the derivative that is taken so often by each ingredient, such as v3rho2sigma; zk for none."""
    factors = [("v", counts.total()), *counts.items()]
    return "".join(name + str(count) * (count > 1) for name, count in factors) if counts else "zk"


@functools.cache
def derivatives(ingredients: Ingredients | str, spins: int, order: int) -> dict[str, list[tuple[Variable, ...]]]:
    """For each key of order 1 to `order`, the variables that each of its columns is differentiated by."""
    keys, names = {}, INGREDIENTS[ingredients] if isinstance(ingredients, str) else ingredients
    for k in range(1, order + 1):
        for counts in map(Counter, itertools.combinations_with_replacement(names, k)):
            choices = [
                itertools.combinations_with_replacement([(name, i) for i in range(columns(name, spins))], count)
                for name, count in counts.items()
            ]
            keys[key(counts)] = [sum(choice, ()) for choice in itertools.product(*choices)]
    return keys


def shape(count: int, width: int) -> tuple[int, ...]:
    return (count,) if width == 1 else (count, width)
