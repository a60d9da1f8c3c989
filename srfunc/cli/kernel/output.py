"""The tables and plots of `srfunc kernel`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from srfunc.cli.arguments import Format
from srfunc.cli.kernel.curves import Curve, Quantity
from srfunc.cli.output import print_records, print_table
from srfunc.support import plotting

_AXIS_KEYS = {"q": "q_over_kF", "r": "r", "u": "u", "rs": "rs"}
_AXIS_LABELS = {"q": "$q/k_F$", "r": "$r$ (bohr)", "u": "$u$ (hartree)", "rs": "$r_s$ (bohr)"}


def _captions(curves: Sequence[Curve]) -> tuple[str, list[str]]:
    """The parameters that all curves share, and a name for each curve with those that differ."""
    first = curves[0].parameters
    shared = [name for name in first if all(curve.parameters[name] == first[name] for curve in curves)]
    names = [
        " ".join([curve.kernel.label, *(f"{k}={v:g}" for k, v in curve.parameters.items() if k not in shared)])
        for curve in curves
    ]
    return ", ".join(f"{name} = {first[name]:g}" for name in shared), names


def _records(quantity: Quantity, curves: Sequence[Curve]) -> list[dict[str, Any]]:
    return [
        {
            "kernel": curve.kernel.label,
            "mu": math.inf if curve.kernel.mu is None else curve.kernel.mu,
            **curve.parameters,
            _AXIS_KEYS[quantity.axis]: point,
            **{name: column[index] for name, column in curve.columns.items()},
        }
        for curve in curves
        for index, point in enumerate(curve.points)
    ]


def print_curves(quantity: Quantity, curves: Sequence[Curve], format: Format) -> None:
    if format is not Format.table:
        print_records(_records(quantity, curves), format)
    elif quantity.name == "energy":
        headings = ("kernel", "rs", "energy", "target", "error")
        rows = [
            [record["kernel"], f"{record['rs']:g}", *(record[key] for key in headings[2:])]
            for record in _records(quantity, curves)
        ]
        print_table(headings, rows, quantity.title, ".6f")
    else:
        shared, names = _captions(curves)
        columns = [next(iter(curve.columns.values())) for curve in curves]
        rows = [list(row) for row in zip(curves[0].points, *columns, strict=True)]
        if "delta_weight" in curves[0].columns:
            rows.append(["delta", *(curve.columns["delta_weight"][0] for curve in curves)])
        title = quantity.title + (f" ({shared})" if shared else "")
        print_table([_AXIS_KEYS[quantity.axis], *names], rows, title, ".6g")


def draw(quantity: Quantity, curves: Sequence[Curve], path: Path) -> None:
    figure, ((axes,),) = plotting.new_figure()
    shared, names = _captions(curves)
    order = curves[0].points.argsort()
    for index, (curve, name) in enumerate(zip(curves, names, strict=True)):
        values, marker = next(iter(curve.columns.values())), "o" if len(order) < 10 else None
        axes.plot(
            curve.points[order], values[order], label=plotting.plain(name), marker=marker, **plotting.style(index)
        )
    axes.set(xlabel=_AXIS_LABELS[quantity.axis], ylabel=quantity.label, title=shared.replace("rs", "$r_s$"))
    axes.legend(fontsize="small")
    plotting.save(figure, path)
