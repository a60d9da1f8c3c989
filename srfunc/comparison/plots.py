"""The figures of a comparison."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from srfunc.atoms.system import System
from srfunc.comparison.curves import EXACT, PARTS, Curve, RadialCurve, grouped, title_of
from srfunc.comparison.verdict import distinct
from srfunc.errors import SrfuncError
from srfunc.support import plotting

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS = 60
_FEW_POINTS = 12


def draw_energies(every: Sequence[Curve], systems: Sequence[str], interaction: str) -> Figure:
    """A column for each part. Each system has a row of energies, and a row of errors if it has a reference."""
    groups = grouped(every, "system", "part")
    parts = [part for part in PARTS if any(key[1] == part for key in groups)]
    judged = {curve.system for curve in every if curve.error is not None}
    rows = [(name, errors) for name in systems for errors in (False, True) if name in judged or not errors]
    figure, axes = _new_figure(len(rows), len(parts))
    styles = _styles(curve.functional for curve in every)
    for (name, errors), panels in zip(rows, axes, strict=True):
        for part, panel in zip(parts, panels, strict=True):
            curves = groups.get((name, part), [])
            if errors:
                _draw_errors(panel, curves, styles)
                panel.set_title(plotting.plain(f"{name}: error of the {PARTS[part]}"), fontsize="medium")
            else:
                _draw_energies(panel, curves, styles)
                title = f"{name}: {title_of(part, interaction)}\n{_densities(curves)}"
                panel.set_title(plotting.plain(title), fontsize="medium")
            panel.set_xlabel("μ (1/bohr)")
    return figure


def draw_profiles(kind: str, every: Sequence[RadialCurve], systems: Mapping[str, System], interaction: str) -> Figure:
    """A column for each part, and a row for each system, μ and spin."""
    groups = grouped(every, "system", "mu", "spin", "part")
    rows, parts = list(dict.fromkeys(key[:3] for key in groups)), list(dict.fromkeys(key[3] for key in groups))
    figure, axes = _new_figure(len(rows), len(parts))
    styles = _styles(curve.functional for curve in every)
    for (name, mu, spin, part), curves in groups.items():
        panel = axes[rows.index((name, mu, spin)), parts.index(part)]
        for curve in curves:
            _line(panel, curve.r, curve.values, styles[curve.functional])
        what = PARTS[part] + (f", spin {spin}" if spin else "")
        title = f"{name}: {what}, {interaction}, μ = {mu:g}\ndensity: {systems[name].origin}"
        panel.set_title(plotting.plain(title), fontsize="medium")
        label = "4πr²nε (hartree/bohr)" if kind == "energy" else "potential (hartree)"
        panel.set(xscale="log", xlabel="r (bohr)", ylabel=label)
        if kind == "potential":
            _limit_to_bulk(panel, [curve.values for curve in curves])
    _add_legend(figure, styles, len(parts))
    return figure


def _new_figure(rows: int, columns: int) -> tuple[Figure, Any]:
    if rows > _MOST_ROWS:
        raise SrfuncError(f"The figure would have {rows} rows; the limit is {_MOST_ROWS}. Draw fewer systems or μ.")
    return plotting.new_figure(rows, columns)


def _styles(functionals: Iterable[str]) -> dict[str, dict[str, Any]]:
    names = list(dict.fromkeys(functionals))
    styles = {name: plotting.style(i) for i, name in enumerate(name for name in names if name != EXACT)}
    return {EXACT: plotting.REFERENCE_STYLE, **styles} if EXACT in names else styles


def _line(panel: Any, x: Any, y: Any, style: dict[str, Any]) -> None:
    order = np.argsort(x)[: np.isfinite(x).sum()]
    panel.plot(x[order], y[order], marker="o" if len(order) <= _FEW_POINTS else None, markersize=3.5, **style)


def _draw_energies(panel: Any, curves: Sequence[Curve], styles: dict[str, dict[str, Any]]) -> None:
    """Twins in one part may differ in another, so each panel has its own legend."""
    shown = {curve.functional: curve for curve in curves if curve.functional == EXACT} | distinct(curves)
    for curve in shown.values():
        _line(panel, curve.mu, curve.energy, styles[curve.functional])
    if shown:
        panel.legend(
            panel.lines, map(plotting.plain, shown), fontsize="small", frameon=False, ncols=1 + len(shown) // 13
        )
    panel.set_ylabel("energy (hartree)")


def _draw_errors(panel: Any, curves: Sequence[Curve], styles: dict[str, dict[str, Any]]) -> None:
    if not curves or curves[0].functional != EXACT:
        panel.text(0.5, 0.5, "no reference", ha="center", va="center", color="grey", transform=panel.transAxes)
        panel.set(xticks=[], yticks=[])
        return
    reference, *others = curves
    panel.set_ylabel("functional − exact (millihartree)")
    panel.axhline(0, **{**plotting.REFERENCE_STYLE, "linewidth": 1})
    if reference.uncertainty is not None:
        order = np.argsort(reference.mu)
        band = 1000 * reference.uncertainty[order]
        panel.fill_between(reference.mu[order], -band, band, color="black", alpha=0.12, linewidth=0)
    for curve in distinct(others).values():
        _line(panel, curve.mu, 1000 * np.asarray(curve.error), styles[curve.functional])


def _densities(curves: Sequence[Curve]) -> str:
    if not curves:
        return ""
    own, reference = curves[-1].density, curves[0].density
    return f"density: {own}" + f"; for exact: {reference}" * (reference != own)


def _limit_to_bulk(panel: Any, curves: Sequence[Any]) -> None:
    """Gradient terms diverge at the nucleus, and a gradient expansion's in the tail: those leave the panel."""
    middle = np.concatenate([values[len(values) // 4 : 1 + 9 * len(values) // 10] for values in curves])
    low, high = min(middle.min(), 0), max(middle.max(), 0)
    bottom, top = panel.get_ylim()
    if high > low:
        panel.set_ylim(max(bottom, low - 0.3 * (high - low)), min(top, high + 0.3 * (high - low)))


def _add_legend(figure: Figure, styles: dict[str, dict[str, Any]], columns: int) -> None:
    from matplotlib.lines import Line2D

    per_row = max(1, min(len(styles), 42 * columns // (8 + max(map(len, styles)))))
    rows = -(-len(styles) // per_row)
    handles = [Line2D([], [], **style) for style in styles.values()]
    labels = [plotting.plain(name) for name in styles]
    figure.legend(handles, labels, loc="outside upper center", ncols=-(-len(styles) // rows), frameon=False)
    figure.set_figheight(figure.get_figheight() + 0.25 * rows)
