"""Many-body energies over r_s and μ, and the short-range correlation that follows from them."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from srfunc import uniform
from srfunc.errors import SrfuncError, SrfuncWarning, warn
from srfunc.gas import ccd, stability
from srfunc.gas.hypernetted import correlation as hypernetted
from srfunc.gas.modified_gas import ModifiedGas
from srfunc.interaction import Interaction
from srfunc.maths import Value
from srfunc.support import names
from srfunc.support.arrays import real_array
from srfunc.support.units import without_units
from srfunc.support.workers import Workers

Solution = ccd.RingCCD | hypernetted.FHNC
SOLVERS = {"ccd": ccd, "fhnc": hypernetted}
_BOUNDARIES = {
    "ccd": stability.boundary,
    "fhnc": hypernetted.boundary,
    "state-averaged": lambda gas: stability.boundary(gas, stability.state_averaged_response),
}


@dataclass(frozen=True)
class GasPoint:
    """One method's correlation energies per particle, with the long-range interaction and with Coulomb's.

    `direct` is the RPA's part of `long_range`, which only ring CCD has.
    """

    rs: float
    mu: float
    long_range: float
    coulomb: float
    direct: float | None = None

    @property
    def short_range(self) -> float:
        """Eq. 14 of Toulouse, Savin, Flad 2004: the method's short-range share of VWN5."""
        return float(uniform.vwn5(self.rs) * (1 - self.long_range / self.coulomb)) + 0.0


def read_list(values: Any, name: str) -> list[float]:
    array = real_array(values, name)
    if array.ndim > 1 or not array.size:
        raise SrfuncError(f"{name} must be a number or a flat list with at least one; got the shape {array.shape}.")
    return array.astype(float).ravel().tolist()


def _solve(method: str, gas: ModifiedGas) -> tuple[Solution | None, list[Warning | str]]:
    """With its warnings, so that one which many gases share is given once."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SrfuncWarning)
        solution = SOLVERS[method].solve(gas)
    return solution, [warning.message for warning in caught]


def _solutions(gases: Sequence[ModifiedGas], method: str, jobs: int, progress: bool) -> dict[ModifiedGas, Solution]:
    """Those that exist."""
    results = Workers(jobs, progress).map(_solve, [(method, gas) for gas in gases], f"Electron gas, {method.upper()}")
    for message in {str(message): message for _, messages in results for message in messages}.values():
        warnings.warn(message, stacklevel=4)
    return {gas: solution for gas, (solution, _) in zip(gases, results, strict=True) if solution}


def solve_all(
    gases: Sequence[ModifiedGas], method: str, jobs: int, progress: bool
) -> tuple[list[GasPoint], list[ModifiedGas]]:
    """The points that have a solution, and the gases that have none. At least one must."""
    coulomb = {gas: replace(gas, mu=math.inf) for gas in gases}
    found = _solutions(list(dict.fromkeys([*gases, *coulomb.values()])), method, jobs, progress)
    solved = {gas: gas in found and coulomb[gas] in found for gas in gases}
    if not any(solved.values()):
        raise SOLVERS[method].failure(coulomb[gases[-1]] if gases[-1] in found else gases[-1])
    points = [
        GasPoint(gas.rs, gas.mu, found[gas].energy, found[coulomb[gas]].energy, getattr(found[gas], "direct", None))
        for gas in gases
        if solved[gas]
    ]
    return points, [gas for gas in gases if not solved[gas]]


def warn_of_unsolved(gases: Sequence[ModifiedGas], method: str) -> None:
    """One warning, which explains the first of them."""
    if gases:
        places = ", ".join(f"({gas.rs:g}, {gas.mu:.4g})" for gas in gases[:6]) + ", ..." * (len(gases) > 6)
        reason = SOLVERS[method].failure(gases[0])
        warn(f"Left out {len(gases)} of the points (rs, μ): {places}. {reason}")


def correlation_sweep(
    rs: Value,
    mu: Value,
    interaction: str | Interaction = "erf",
    method: str = "ccd",
    *,
    jobs: int = 1,
    progress: bool = True,
) -> list[GasPoint]:
    """The energies by "ccd" or "fhnc" at every pair of an `rs` and a `mu`, in `jobs` processes.

    Points where the gas is unstable are left out, with a warning. If that is all of them, it is an error.
    """
    method = names.choose(method, "method", SOLVERS)
    values = read_list(math.inf if mu is None else without_units(mu), "mu")
    gases = [ModifiedGas.read(radius, value, interaction) for radius in read_list(rs, "rs") for value in values]
    points, unsolved = solve_all(gases, method, jobs, progress)
    warn_of_unsolved(unsolved, method)
    return points


def critical_mu(rs: float, interaction: str | Interaction, method: str = "ccd") -> float:
    """The μ below which the gas is unstable, or 0 if v(q) is nowhere attractive.

    For "ccd" that is where 1 − vχ₀ first vanishes. For "fhnc" it is where the solutions end, to about 0.3 %.
    "state-averaged" is the estimate of Eq. D5 of Toulouse, Savin, Flad 2004.
    """
    return _BOUNDARIES[names.choose(method, "method", _BOUNDARIES)](ModifiedGas.read(rs, None, interaction))
