"""Which functional is best, over a set of systems."""

from __future__ import annotations

import functools
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from srfunc.comparison.candidates import Entrant, select
from srfunc.comparison.curves import PARTS, WHOLE
from srfunc.comparison.energies import distinct_mu
from srfunc.comparison.leaderboard import Board, Score, boards_of, draw_boards
from srfunc.comparison.scoring import Benchmark, Grids, Targets
from srfunc.errors import SrfuncError
from srfunc.interaction import Interaction
from srfunc.support import plotting
from srfunc.support.arrays import Array
from srfunc.support.units import read_mu
from srfunc.support.workers import Workers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DEFAULT_MU = (0.0, 0.25, 0.5, 1.0, 2.0, 4.0)
# Each task carries all the grids, so there should not be many.
_MOST_TASKS = 24


@dataclass(frozen=True, eq=False, repr=False)
class Ranking:
    """What `rank` returns. Each of `boards` holds the `scores` that compete with one another."""

    interaction: str
    systems: tuple[str, ...]
    boards: tuple[Board, ...]
    remarks: tuple[str, ...]

    @property
    def scores(self) -> list[Score]:
        return [score for board in self.boards for score in board.scores]

    def records(self, details: bool = False) -> list[dict[str, Any]]:
        """One dictionary for each functional, part and μ, in hartree, ready for pandas."""
        keys = ("functional", "part", "mu", "mean_absolute_error", "largest_error")
        more = ("rank", "uncertainty", "mean_error", "worst_system") * details
        return [{key: getattr(score, key) for key in keys + more} for score in self.scores]

    def best(self, part: str, mu: float | str | None = None) -> list[str]:
        """Those that none beats by more than the references' uncertainty. Without `mu`, of hybrids at their own."""
        boards = [board for board in self.boards if board.scores[0].part == part]
        column = None if mu is None else read_mu(mu)
        found = [score for board in boards for score in board.columns.get(column, [])]
        if not found:
            raise SrfuncError(f"The ranking has no scores for the part {part!r} with mu={mu!r}.")
        return [score.functional for score in found if score.rank == 1]

    def plot(self, path: str | os.PathLike[str] | None = None, top: int | None = None) -> Figure:
        """A heat map of functional against μ, as a Matplotlib figure. With a path, it is saved too."""
        figure = draw_boards(self.boards, f"{len(self.systems)} system{'s' * (len(self.systems) > 1)}", top)
        if path is not None:
            plotting.save(figure, path)
        return figure

    def __repr__(self) -> str:
        count = len({score.functional for score in self.scores})
        return f"<Ranking of {count} functionals on {', '.join(self.systems)}, with {self.interaction}>"


def rank(
    systems: Any = None,
    functionals: Any = None,
    mu: ArrayLike | None = None,
    interaction: str | Interaction | None = None,
    part: str = "xc",
    *,
    jobs: int = 1,
    scheduler: Any = None,
    progress: bool = False,
) -> Ranking:
    """Score functionals by their mean absolute error over systems, on the references' own densities.

    `systems` are names of atoms, or connections from `srfunc.reference`; the default is all that are shipped.
    `functionals` default to all that fit, the catalogue included. Short-range exchange and correlation are scored at
    each μ. A hybrid is scored by its whole exchange-correlation energy, at its own μ unless `mu` is given.
    """
    values, workers = distinct_mu(DEFAULT_MU if mu is None else mu), Workers(jobs, progress, scheduler)
    selection = select(functionals, values, interaction, part, ranked=True, own_mu=mu is None)
    benchmark, remarks = Benchmark.of(systems, selection.interaction), list(selection.remarks)
    targets = functools.cache(lambda part, mu: _targets(benchmark, part, mu))
    entrants = []
    for entrant in selection.entrants:
        try:
            entrants.append((entrant, targets(entrant.part, (0.0,) if entrant.part == WHOLE else tuple(entrant.mu))))
        except SrfuncError as error:
            if entrant.asked:
                raise
            remarks.append(f"Left out: the {PARTS[entrant.part]}. {error}")
    size = math.ceil(len(entrants) / _MOST_TASKS) or 1
    tasks = [([e for e, _ in entrants[i : i + size]], benchmark.grids) for i in range(0, len(entrants), size)]
    semilocal = [found for batch in workers.map(_semilocal, tasks, "Functionals") for found in batch]
    scores: dict[str, list[Score]] = {}
    for (entrant, target), energies in zip(entrants, semilocal, strict=True):
        if isinstance(energies, str):
            remarks.append(energies)
            continue
        errors = energies + benchmark.beyond_semilocal(entrant.functional, entrant.mu) - target.energy
        scores.setdefault(entrant.part, []).extend(_scores(entrant, list(benchmark.subjects), errors, target))
    if not scores:
        raise SrfuncError(" ".join(["There is no functional to rank.", *dict.fromkeys(remarks)]))
    boards = boards_of(scores, selection.interaction.name, own_mu=mu is None)
    return Ranking(selection.interaction.name, tuple(benchmark.subjects), boards, tuple(dict.fromkeys(remarks)))


def _targets(benchmark: Benchmark, part: str, mu: Sequence[float]) -> Targets:
    targets = benchmark.targets(part, np.array(mu))
    if targets.elsewhere:
        raise SrfuncError(
            f"The accurate correlation of {', '.join(targets.elsewhere)} stands on another density than the one given. "
            f"Give the atom by name, or rank the exchange alone."
        )
    return targets


def _semilocal(entrants: Sequence[Entrant], grids: Grids) -> list[Array | str]:
    """The energies of each, or why it is left out."""
    found: list[Array | str] = []
    for entrant in entrants:
        try:
            found.append(grids.energies(entrant.functional, entrant.mu))
        except SrfuncError as error:
            if entrant.asked:
                raise
            found.append(f"Left out: {error}")
    return found


def _scores(entrant: Entrant, systems: Sequence[str], errors: Array, targets: Targets) -> list[Score]:
    part, doubts = "xc" if entrant.part == WHOLE else entrant.part, targets.uncertainty.mean(axis=0)
    columns = zip(
        entrant.mu.tolist(), errors.T.tolist(), np.broadcast_to(doubts, len(entrant.mu)).tolist(), strict=True
    )
    return [Score(entrant.label, part, mu, dict(zip(systems, e, strict=True)), doubt) for mu, e, doubt in columns]
