"""Figures in one style, drawn without a screen and without touching Matplotlib's global state."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from srfunc.errors import SrfuncError
from srfunc.support.files import writable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart. Black is kept for reference curves.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7F7F7F")
_DASHES = ("-", "--", "-.", ":")
REFERENCE_STYLE: dict[str, Any] = {"color": "black", "linewidth": 2.2, "zorder": 1.9}
_SUFFIXES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg")


def style(index: int) -> dict[str, Any]:
    """Colour and dashes of the index-th curve. Curves that coincide stay visible."""
    return {"color": _COLOURS[index % len(_COLOURS)], "linestyle": _DASHES[index % len(_DASHES)], "linewidth": 1.6}


def plain(text: str) -> str:
    """A user's text as a label: Matplotlib would read `$` as the start of a formula."""
    return text.replace("$", r"\$")


def new_figure(rows: int = 1, columns: int = 1, **keywords: Any) -> tuple[Figure, Any]:
    """A figure and its axes, always as a (rows, columns) array. Keywords go to `Figure.subplots`."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(0.6 + 4.8 * columns, 0.4 + 3.6 * rows), dpi=110, layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False, **keywords)
    for panel in axes.flat:
        panel.grid(alpha=0.25)
    return figure, axes


def check_target(path: str | os.PathLike[str]) -> Path:
    """Refuse a file that cannot be drawn to. Call it before the work, so that no result is lost."""
    target = Path(path)
    if target.suffix.lower() not in _SUFFIXES:
        raise SrfuncError(f"Cannot draw to {target}: the name must end in one of {', '.join(_SUFFIXES)}.")
    return writable(target)


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    figure.savefig(check_target(path))
