"""Named curves on one pair of axes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from srfunc.support import plotting

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def fill(axes: Any, x: ArrayLike, curves: Mapping[str, ArrayLike], reference: str = "", **settings: Any) -> None:
    """Draw named curves, the one called `reference` in black. Keywords go to `Axes.set`."""
    others = [name for name in curves if name != reference]
    for name, y in curves.items():
        style = plotting.REFERENCE_STYLE if name == reference else plotting.style(others.index(name))
        axes.plot(x, y, label=name, **style)
    axes.set(**settings)
    axes.legend(fontsize="small")


def one_panel(x: ArrayLike, curves: Mapping[str, ArrayLike], reference: str = "", **settings: Any) -> Figure:
    figure, axes = plotting.new_figure()
    fill(axes[0, 0], x, curves, reference, **settings)
    return figure
