"""From a host's raw inputs to the densities that formulas see: thresholds, empty channels and rounding."""

from __future__ import annotations

import sys

from srfunc.compiler import graph
from srfunc.compiler.graph import ONE, ZERO, Node
from srfunc.functional.ingredients import layout
from srfunc.functional.ingredients.density import Density
from srfunc.uniform import Polarisation

DEFAULT_THRESHOLD = 1e-15
# Every short-range energy has fallen by 30 orders of magnitude here. Beyond, powers of μ would overflow.
LARGEST_MU = 1e20
# A spin channel this far below the threshold is empty. Nearer to it, a channel still counts: with a threshold for
# each channel, two equal halves would not give what their sum gives.
EMPTY_FRACTION = 1e-8
# |∇n| counts as at least this times n, so that formulas in |∇n| have finite derivatives by sigma.
_LEAST_GRADIENT = 1e-16

THRESHOLD = graph.symbol("threshold")
# What a threshold of 0 stands for.
_TINY = graph.constant(sys.float_info.min)


def _floored(sigma: Node, n: Node) -> Node:
    least = (_LEAST_GRADIENT * n) ** 2
    return graph.intermediate(graph.select(sigma < least, least, sigma), sigma, positive=True)


def _bounded(name: str, value: Node, n: Node, sigma: Node) -> Node:
    least = layout.TABLE[name].least
    if least is None:
        return value
    bound = graph.as_node(least(n, sigma))
    return graph.intermediate(graph.select(value < bound, bound, value), value, bound.positive)


def _unpolarised(n: Node, sigma: Node, others: dict[str, Node]) -> Density:
    return Density.unpolarised(n, sigma, **{name: _bounded(name, x, n, sigma) for name, x in others.items()})


def _held(value: Node) -> Node:
    return graph.tie(value, ZERO)


class Point:
    """The input symbols of one point, and what follows from them.

    Each replacement of an unusable value is a tie, which keeps the derivatives of the input that it stands for.
    `channels` has, for each spin, whether it is occupied and the unpolarised density of twice that spin.
    """

    def __init__(self, spins: int) -> None:
        self.inputs = {
            name: tuple(graph.symbol(f"{name}{i}") for i in range(layout.columns(name, spins))) for name in layout.TABLE
        }
        (_, rho), (_, sigma), *others = self.inputs.items()
        occupied = [x > EMPTY_FRACTION * THRESHOLD for x in rho]
        kept = rho if spins == 1 else [graph.select(test, x, ZERO) for test, x in zip(occupied, rho, strict=True)]
        total = sum(kept, ZERO)
        self.alive: Node = total >= graph.select(THRESHOLD < _TINY, _TINY, THRESHOLD)
        n = graph.magnitude(graph.select(self.alive, total, ONE), sum(rho, ZERO))
        self.channels: list[tuple[Node, Density]] = []
        if spins == 1:
            self.total = _unpolarised(n, _floored(sigma[0], n), {name: x for name, (x,) in others})
            return
        for i, test in enumerate(occupied):
            half = graph.magnitude(graph.select(test, rho[i], ONE), rho[i])
            own = {name: 2 * x[i] for name, x in others if len(x) == 2}
            self.channels.append((test, _unpolarised(2 * half, 4 * _floored(sigma[2 * i], half), own)))
        up, down = (2 * x / n for x in kept)
        # ζ's change with the spin densities, written so that it keeps its digits at full polarisation.
        change = graph.tie(ZERO, _held(down) * rho[0] - _held(up) * rho[1]) / n
        zeta = graph.intermediate((kept[0] - kept[1]) / n, change)
        spin = Polarisation(zeta, graph.tie(up, zeta), graph.tie(down, -zeta))
        n_up, n_down = map(graph.intermediate, kept, rho)
        total_sigma = _floored(sigma[0] + 2 * sigma[1] + sigma[2], n)
        further = {}
        for name, x in others:
            if len(x) == 1:
                further[name] = _bounded(name, x[0], n, total_sigma)
                continue
            for (test, twice), side, symbol in zip(self.channels, ("up", "down"), x, strict=True):
                bounded = layout.TABLE[name].least is not None
                value = graph.select(test, getattr(twice, name) / 2, ZERO) if bounded else symbol
                further[f"{name}_{side}"] = graph.intermediate(value, symbol)
            further[name] = graph.intermediate(further[f"{name}_up"] + further[f"{name}_down"], x[0] + x[1])
        self.total = Density(
            n=n,
            sigma=total_sigma,
            lapl=further.pop("lapl"),
            spin=spin,
            n_up=n_up,
            n_down=n_down,
            pairs=graph.alternatives(n_up * n_down / n, n * spin.up * spin.down / 4),
            sigma_up=_floored(sigma[0], n),
            sigma_updown=sigma[1],
            sigma_down=_floored(sigma[2], n),
            _others=tuple(further.items()),
            _doubled=(self.channels[0][1], self.channels[1][1]),
        )
