"""Scores in order, as tables and as a heat map."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from srfunc.comparison.curves import PARTS, WHOLE, title_of
from srfunc.comparison.verdict import places, shared, twins
from srfunc.errors import SrfuncError
from srfunc.support import plotting

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: A value of μ, or None for hybrids that each stand at their own.
Column = float | None


@dataclass(frozen=True, eq=False)
class Score:
    """One part of one functional at one μ. `errors` are its energy less the reference, by system, in hartree.

    `uncertainty` is the mean of the references'. `rank` counts only rivals that are better by more than that.
    """

    functional: str
    part: str
    mu: float
    errors: dict[str, float]
    uncertainty: float
    rank: int = 1

    @property
    def mean_absolute_error(self) -> float:
        return float(np.mean(np.abs(list(self.errors.values()))))

    @property
    def mean_error(self) -> float:
        return float(np.mean(list(self.errors.values())))

    @property
    def worst_system(self) -> str:
        return max(self.errors, key=lambda name: abs(self.errors[name]))

    @property
    def largest_error(self) -> float:
        return abs(self.errors[self.worst_system])


@dataclass(frozen=True, eq=False)
class Board:
    """The scores of one part. In each of `columns` they are rivals, the best first."""

    title: str
    columns: dict[Column, list[Score]]

    @property
    def scores(self) -> list[Score]:
        return [score for column in self.columns.values() for score in column]

    def rows(self, top: int | None = None) -> dict[str, dict[Column, Score]]:
        """A row for each functional, which twins share. With `top`, the first so many and any that wins a column.

        Those with more values of μ lead, and then those with the smaller geometric mean of the errors.
        """
        if top is not None and not (isinstance(top, int) and top > 0):
            raise SrfuncError(f"top must be a whole number above 0; got {top!r}.")
        by_name: dict[str, dict[Column, Score]] = {}
        for column, scores in self.columns.items():
            for score in scores:
                by_name.setdefault(score.functional, {})[column] = score
        groups = twins({name: {s.mu: list(s.errors.values()) for s in row.values()} for name, row in by_name.items()})

        def order(group: list[str]) -> tuple[int, float]:
            row = by_name[group[0]].values()
            return -len(row), sum(math.log(score.mean_absolute_error or 1e-300) for score in row)

        winners = {scores[0].functional for scores in self.columns.values()}
        kept = (g for i, g in enumerate(sorted(groups, key=order)) if top is None or i < top or winners.intersection(g))
        return {shared(group): by_name[group[0]] for group in kept}


def boards_of(scores: Mapping[str, Sequence[Score]], interaction: str, own_mu: bool) -> tuple[Board, ...]:
    boards = []
    for part in (part for part in PARTS if part in scores):
        columns: dict[Column, list[Score]] = {}
        for score in sorted(scores[part], key=lambda score: score.mu):
            columns.setdefault(None if own_mu and part == WHOLE else score.mu, []).append(score)
        boards.append(Board(title_of(part, interaction), {mu: _ranked(rivals) for mu, rivals in columns.items()}))
    return tuple(boards)


def _ranked(rivals: list[Score]) -> list[Score]:
    """Twins keep the order in which they came, and count as one rival."""
    groups = twins({str(i): {1: list(score.errors.values())} for i, score in enumerate(rivals)})
    members = sorted(([rivals[int(i)] for i in group] for group in groups), key=lambda m: m[0].mean_absolute_error)
    ranks = places([group[0].mean_absolute_error for group in members], rivals[0].uncertainty)
    return [
        dataclasses.replace(score, rank=rank) for group, rank in zip(members, ranks, strict=True) for score in group
    ]


def draw_boards(boards: Sequence[Board], systems: str, top: int | None) -> Figure:
    """The colour is the error over the least in its column, which is what compares across μ."""
    from matplotlib.colors import LogNorm
    from matplotlib.figure import Figure

    tables = [board.rows(top) for board in boards]
    longest = max(map(len, tables))
    widths = [0.62 * len(board.columns) + 0.4 for board in boards]
    labels = sum(0.065 * max(map(len, rows)) + 0.9 for rows in tables)
    figure = Figure(figsize=(max(sum(widths) + labels + 1, 7), 0.22 * longest + 2.2), dpi=110, layout="constrained")
    axes, norm = figure.subplots(1, len(boards), squeeze=False, width_ratios=widths)[0], LogNorm(1, 100, clip=True)
    for panel, board, rows in zip(axes, boards, tables, strict=True):
        image = _draw_board(panel, board, rows, norm)
        panel.set_ylim(longest - 0.5, -0.5)
    figure.colorbar(image, ax=axes, label="error over the least at that μ", fraction=0.02, aspect=max(longest, 10))
    note = "Bold: best, within the references' uncertainty (±)"
    figure.suptitle(f"Mean absolute error over {systems}, in millihartree\n{note}", fontsize="medium")
    return figure


def _draw_board(panel: Any, board: Board, rows: Mapping[str, Mapping[Column, Score]], norm: Any) -> Any:
    ratios = np.full((len(rows), len(board.columns)), np.nan)
    for i, row in enumerate(rows.values()):
        for j, (column, (best, *_)) in enumerate(board.columns.items()):
            if score := row.get(column):
                floor = max(best.mean_absolute_error, best.uncertainty, 1e-12)
                ratios[i, j] = max(score.mean_absolute_error / floor, 1)
                style = {
                    "color": "white" if ratios[i, j] > 12 else "black",
                    "weight": "bold" if score.rank == 1 else None,
                }
                panel.text(j, i, millihartree(score.mean_absolute_error), ha="center", va="center", size=8, **style)
    image = panel.imshow(ratios, cmap="YlGnBu", norm=norm, aspect="auto")
    heads = [f"{'own' if mu is None else f'{mu:g}'}\n±{1000 * s[0].uncertainty:.1g}" for mu, s in board.columns.items()]
    names = [name + (f" (μ = {row[None].mu:.3g})" if None in row else "") for name, row in rows.items()]
    panel.set_xticks(range(len(heads)), heads, size=8)
    panel.set_yticks(range(len(rows)), map(plotting.plain, names), size=8)
    panel.tick_params(length=0, labeltop=True, labelbottom=False)
    panel.spines[:].set_visible(False)
    panel.set_title(plotting.plain(board.title.replace(" of ", "\nof ") + "\nμ (1/bohr)"), fontsize="small")
    return image


def millihartree(energy: float) -> str:
    """With three digits, or more before the point."""
    return format(1000 * energy, ".0f" if abs(energy) >= 0.1 else ".1f" if abs(energy) >= 0.01 else ".2f")
