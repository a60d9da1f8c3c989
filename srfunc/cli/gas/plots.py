"""The plots of `srfunc gas`: columns of its tables against one another."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from srfunc.cli.output import Record
from srfunc.support import plotting

_AXES = {
    "rs": "$r_s$ (bohr)",
    "mu": "μ (1/bohr)",
    "y": "$k_F u$",
    "r": "$r$ (bohr)",
    "q": "$k/k_F$",
    "k": "$k/k_F$",
    "g": "$g$",
    "g_c": "$g_c$",
    "S": "$S$",
    "S_c": "$S_c$",
    "T_c": "$T_c$ (hartree)",
    "u2": "$u_2$",
    "jastrow_factor": r"Jastrow factor $\exp\,u_2$",
    "long_range": "long-range $ε_c$ (hartree)",
    "short_range": "short-range $ε_c$ (hartree)",
    "coulomb": "$ε_c$ (hartree)",
    "critical_mu": "critical μ (1/bohr)",
    "n": "$n(k)$",
    "z_factor": "$Z_F$",
    "excited_fraction": "$ΔN/N$",
    "delta2": "$δ_2$",
    "delta4": "$δ_4$",
}
_SYMBOLS = {"rs": "$r_s$", "mu": "μ", "zeta": "ζ"}
_MOST_MARKERS, _MOST_LEGENDS = 15, 16


def _describe(record: Record, keys: Sequence[str]) -> str:
    def setting(key: str) -> str:
        if isinstance(record[key], str):
            return plotting.plain(record[key])
        return "Coulomb" if record[key] == math.inf else f"{_SYMBOLS[key]} = {record[key]:g}"

    return ", ".join(map(setting, keys))


def _split(records: Sequence[Record], keys: Sequence[str]) -> tuple[dict[str, list[Record]], str]:
    """The curves, each named by the keys that vary, and what they all share."""
    varying = [key for key in keys if len({record[key] for record in records}) > 1]
    curves: dict[tuple[Any, ...], list[Record]] = {}
    for record in records:
        curves.setdefault(tuple(record[key] for key in varying), []).append(record)
    named = {_describe(curve[0], varying): curve for curve in curves.values()}
    return named, _describe(records[0], [key for key in keys if key not in varying])


def _finish(figure: Any, title: str, path: Path) -> None:
    first = figure.axes[0]
    if 0 < len(first.get_legend_handles_labels()[1]) <= _MOST_LEGENDS:
        first.legend(fontsize="small")
    figure.suptitle(title, fontsize="medium", wrap=True)
    plotting.save(figure, path)


def draw(
    records: Sequence[Record], x: str, columns: Sequence[str], keys: Sequence[str], title: str, path: Path
) -> None:
    """One panel for each column, and one curve for each value of the keys. An infinite x is a level line."""
    curves, shared = _split(records, keys)
    figure, axes = plotting.new_figure((len(columns) + 1) // 2, min(len(columns), 2))
    for panel, column in zip(axes.flat, columns, strict=True):
        for index, (label, curve) in enumerate(curves.items()):
            points = sorted((record[x], record[column]) for record in curve)
            finite, style = [point for point in points if point[0] < math.inf], plotting.style(index)
            marker = "o" * (len(finite) <= _MOST_MARKERS)
            panel.plot([p[0] for p in finite], [p[1] for p in finite], label=label, marker=marker, **style)
            if len(finite) < len(points):
                panel.axhline(points[-1][1], color=style["color"], linewidth=0.7, label="Coulomb" * (index == 0))
        panel.set(xlabel=_AXES[x], ylabel=_AXES[column])
    _finish(figure, ": ".join(filter(None, (title, shared))), path)


def draw_fit(fit: Any, title: str, path: Path) -> None:
    """The points of an `LDAFit` as dots, and the fit as lines."""
    import numpy as np

    figure, axes = plotting.new_figure()
    panel = axes[0, 0]
    for index, rs in enumerate(sorted({point.rs for point in fit.points})):
        mu, energies = np.array([(point.mu, point.short_range) for point in fit.points if point.rs == rs]).T
        fine, style = np.geomspace(mu.min() / 2, 2 * mu.max(), 100), plotting.style(index)
        panel.plot(fine, fit.short_range(rs, fine), label=f"$r_s$ = {rs:g}", **style)
        panel.plot(mu, energies, "o", color=style["color"], markersize=4)
    panel.set(xscale="log", xlabel=_AXES["mu"], ylabel=_AXES["short_range"])
    _finish(figure, plotting.plain(title), path)
