"""Libxc's names and order for inputs and derivatives."""

from __future__ import annotations

import functools
import itertools
from collections import Counter

MAX_ORDER = 4
INGREDIENTS = {"lda": ("rho",), "gga": ("rho", "sigma"), "mgga": ("rho", "sigma", "lapl")}
FAMILIES = tuple(INGREDIENTS)
_COLUMNS_FOR_TWO_SPINS = {"rho": 2, "sigma": 3, "lapl": 2}

# One column of one input, such as ("sigma", 1) for ∇n↑·∇n↓.
Variable = tuple[str, int]


def columns(ingredient: str, spins: int) -> int:
    return _COLUMNS_FOR_TWO_SPINS[ingredient] if spins == 2 else 1


def key(counts: Counter[str]) -> str:
    """The name of the derivative that is taken so often by each ingredient, such as v3rho2sigma; zk for none."""
    factors = [("v", counts.total()), *counts.items()]
    return "".join(name + str(count) * (count > 1) for name, count in factors) if counts else "zk"


@functools.cache
def derivatives(family: str, spins: int, order: int) -> dict[str, list[tuple[Variable, ...]]]:
    """For each key of order 1 to `order`, the variables that each of its columns is differentiated by."""
    keys = {}
    for k in range(1, order + 1):
        for ingredients in itertools.combinations_with_replacement(INGREDIENTS[family], k):
            counts = Counter(ingredients)
            choices = [
                itertools.combinations_with_replacement([(name, i) for i in range(columns(name, spins))], count)
                for name, count in counts.items()
            ]
            keys[key(counts)] = [sum(choice, ()) for choice in itertools.product(*choices)]
    return keys


def shape(count: int, width: int) -> tuple[int, ...]:
    return (count,) if width == 1 else (count, width)
