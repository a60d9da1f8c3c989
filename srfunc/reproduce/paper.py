"""A paper's figures, as data."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from srfunc.registry.entry import Citation

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class PaperFigure:
    """`missing` names the curves of the original that are not drawn, and why."""

    number: int
    caption: str
    draw: Callable[[], Figure]
    missing: str = ""


@dataclass(frozen=True)
class Paper:
    """`left_out` gives the reason for each figure that is not drawn at all."""

    key: str
    subject: str
    citation: Citation
    figures: tuple[PaperFigure, ...]
    left_out: Mapping[int, str] = field(default_factory=dict)
