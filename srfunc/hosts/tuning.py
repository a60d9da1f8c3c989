"""Optimal tuning, in any host: the μ at which the highest level is minus the ionisation energy.

Stein, Kronik, Baer, J. Am. Chem. Soc. 131, 2818 (2009).
"""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from scipy import optimize

from srfunc.errors import SrfuncError, warn
from srfunc.functional import Functional
from srfunc.functional.nonlocal_parts import ExactExchange
from srfunc.support import plotting
from srfunc.support.arrays import read_number
from srfunc.support.units import read_mu_values

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BOUNDS = (0.02, 5.0)
_USUAL_MU, _STRIDE, _TOLERANCE = 0.4, 1.5, 1e-6
# A change of sign that leaves more than this, in hartree, is a jump.
_JUMP = 1e-4

#: The total energy and the highest occupied level, given a functional and the electrons added: −1, 0 or 1.
Solver = Callable[[Functional, int], tuple[float, float]]


class Step(NamedTuple):
    """One trial. The last two are None without the anion."""

    mu: float
    homo: float
    ionisation_energy: float
    anion_homo: float | None = None
    electron_affinity: float | None = None

    @property
    def errors(self) -> list[float]:
        """ε_HOMO(N) + E(N − 1) − E(N), and the same for the anion."""
        pairs = (self.homo, self.ionisation_energy), (self.anion_homo, self.electron_affinity)
        return [level + energy for level, energy in pairs if level is not None and energy is not None]

    @property
    def squared_error(self) -> float:
        return math.fsum(error**2 for error in self.errors)

    def __str__(self) -> str:
        errors = (f"{label} = {error:+.6f}" for label, error in zip(("HOMO + IP", "HOMO(anion) + EA"), self.errors))  # noqa: B905
        return f"mu = {self.mu:.6f}  {'  '.join(errors)}"


@dataclass(frozen=True)
class Tuning:
    """`functional` is ready to use: it has the tuned `mu`, and any screening. `best` is the step at that μ."""

    functional: Functional
    best: Step
    steps: tuple[Step, ...]

    @property
    def mu(self) -> float:
        return self.best.mu

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """The errors of all steps against μ."""
        return plot_steps(self.steps, path, self.mu)

    def __repr__(self) -> str:
        return f"<Tuning of {self.functional.name}: {self.best}>"


class NoOptimum(SrfuncError):
    """No μ within the bounds meets the condition. `steps` has what was tried."""

    steps: tuple[Step, ...] = ()


def plot_steps(steps: Sequence[Step], path: str | os.PathLike[str] | None = None, mu: float | None = None) -> Figure:
    figure, ((panel,),) = plotting.new_figure()
    ordered = sorted(steps)
    labels = r"$\varepsilon_\mathrm{HOMO}$ + IP", r"$\varepsilon_\mathrm{HOMO}$ of the anion + EA"
    for i, errors in enumerate(zip(*(step.errors for step in ordered), strict=True)):
        panel.plot([step.mu for step in ordered], errors, marker="o", label=labels[i], **plotting.style(i))
    panel.axhline(0, color="black", linewidth=0.8)
    if mu is not None:
        panel.axvline(mu, color="grey", linestyle=":", label=f"μ = {mu:.4f}")
    panel.set(xlabel="μ (1/bohr)", ylabel="Error (hartree)")
    panel.legend()
    if path is not None:
        plotting.save(figure, path)
    return figure


def screened(functional: Functional, dielectric: float) -> Functional:
    """A mixture with its own μ = 0, which has 1/ε of exact exchange at long range and the same as before at short."""
    epsilon = read_number(dielectric, "The dielectric constant")
    if not epsilon >= 1:
        raise SrfuncError(f"The dielectric constant must be 1 or more; got {dielectric}.")
    short, long = functional.exact_exchange
    if math.isclose(long, 1 / epsilon, abs_tol=1e-12):
        return functional
    if functional.exact_exchange.is_global or math.isclose(short, 1 / epsilon, abs_tol=1e-12):
        raise SrfuncError(
            f"{functional.name} has {functional.exact_exchange}. With 1/ε = {1 / epsilon:g} at long range, μ would "
            f"separate nothing. Choose another functional, or another short-range fraction."
        )
    share = (1 / epsilon - short) / (long - short)
    mixture = share * functional + (1 - share) * functional.with_mu(0)
    declared = mixture.exact_exchange if mixture.is_hybrid else ExactExchange()
    missing = ExactExchange(short, 1 / epsilon) - declared
    return mixture + missing if max(map(abs, missing)) > 1e-12 else mixture


class _Search:
    def __init__(self, solve: Solver, functional: Functional, anion: bool, report: Callable[[Step], object] | None):
        self._solve, self._functional, self._anion, self._report = solve, functional, anion, report
        self.steps: dict[float, Step] = {}

    def __call__(self, mu: float) -> Step:
        mu = float(mu)
        if mu not in self.steps:
            f = self._functional.with_mu(mu)
            energy, homo = self._solve(f, 0)
            step = Step(mu, homo, self._solve(f, -1)[0] - energy)
            if self._anion:
                anion_energy, anion_homo = self._solve(f, 1)
                step = step._replace(anion_homo=anion_homo, electron_affinity=energy - anion_energy)
            self.steps[mu] = step
            if self._report:
                self._report(step)
        return self.steps[mu]

    def failure(self, cause: str, cure: str) -> NoOptimum:
        error = NoOptimum(f"{self._functional.name} cannot be tuned for this system: {cause}. {cure}")
        error.steps = tuple(self.steps.values())
        return error


def _walks(search: _Search, start: float, bounds: tuple[float, float]) -> Iterator[list[float]]:
    """From the start to each bound. An error above 0 is that of too little exact exchange, so a larger μ is first."""
    for bound in bounds[:: -1 if sum(search(start).errors) > 0 else 1]:
        count = math.ceil(abs(math.log(bound / start, _STRIDE)))
        yield [start * _STRIDE ** math.copysign(k, bound - start) for k in range(count)] + [bound]


def _root(search: _Search, start: float, bounds: tuple[float, float]) -> Step:
    def error(mu: float) -> float:
        return search(mu).errors[0]

    for walk in _walks(search, start, bounds):
        for near, far in itertools.pairwise(walk):
            if error(near) * error(far) <= 0:
                best = search(optimize.brentq(error, near, far, xtol=_TOLERANCE))
                if abs(best.errors[0]) > _JUMP:
                    cause = f"ε_HOMO + IP has no root, but jumps across 0 at μ = {best.mu:.4f}, where a state changes"
                    raise search.failure(cause, "Check the spin and the stability of the system and its cation.")
                return best
    least = min(search.steps.values(), key=lambda step: step.squared_error)
    raise search.failure(
        f"ε_HOMO + IP has no root for μ from {bounds[0]:g} to {bounds[1]:g}. It is nearest to 0 at μ = {least.mu:.4g}, "
        f"with {least.errors[0]:+.2g} hartree",
        "Widen the bounds, or choose a functional with more exact exchange at long range and less at short range.",
    )


def _minimum(search: _Search, start: float, bounds: tuple[float, float]) -> Step:
    def error(mu: float) -> float:
        return search(mu).squared_error

    for walk in _walks(search, start, bounds):
        for mu in walk:
            if error(mu) > min(map(error, search.steps)):
                break
        tried = sorted(search.steps)
        place = tried.index(min(tried, key=error))
        if 0 < place < len(tried) - 1:
            break
    # The least of the coarse steps may lie on a bound although the minimum does not.
    near = tried[max(place - 1, 0)], tried[min(place + 1, len(tried) - 1)]
    best = search(optimize.minimize_scalar(error, bounds=near, options={"xatol": 30 * _TOLERANCE}).x)
    for bound in (bound for bound in bounds if abs(best.mu - bound) < 1e-3 * bound + 100 * _TOLERANCE):
        raise search.failure(f"the squared errors have no minimum, but fall up to the bound μ = {bound:g}", "Widen it.")
    if best.anion_homo is not None and best.anion_homo > 0:
        message = "The anion's highest level is above 0, so the tuned μ depends on the basis. Consider leaving it out."
        warn(message)
    return best


def tune(
    solve: Solver,
    functional: Functional,
    anion: bool = False,
    dielectric: float | None = None,
    bounds: Sequence[float | str] = BOUNDS,
    report: Callable[[Step], object] | None = None,
) -> Tuning:
    """The search starts at the functional's own μ, and takes the first optimum that it meets."""
    if not functional.follows_mu:
        raise SrfuncError(f"{functional.name} has no μ to tune. Choose a range-separated one, such as lc-wpbe.")
    ends = read_mu_values(bounds).tolist()
    if len(ends) != 2 or not 0 < ends[0] < ends[1] < math.inf:
        raise SrfuncError(f"The bounds of μ must be two finite values above 0, the lower one first; got {bounds}.")
    start = min(max(functional.mu or _USUAL_MU, ends[0]), ends[1])
    functional = functional.with_mu(start)
    functional = functional if dielectric is None else screened(functional, dielectric)
    search = _Search(solve, functional, anion, report)
    best = (_minimum if anion else _root)(search, start, (ends[0], ends[1]))
    return Tuning(functional.with_mu(best.mu), best, tuple(search.steps.values()))
