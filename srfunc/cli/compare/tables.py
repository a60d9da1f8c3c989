"""What srfunc compare prints."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from srfunc.atoms.system import System
from srfunc.cli.arguments import Format
from srfunc.cli.output import print_records, print_table, remark
from srfunc.comparison.curves import EXACT, PARTS, Curve
from srfunc.comparison.profiles import ProfileComparison
from srfunc.comparison.results import Comparison

_MEAN = "mean |error|"


def _describe(name: str, system: System) -> str:
    return f"{name}: {system.electrons:.6f} electrons. Density: {system.origin}."


def _describe_reference(curve: Curve) -> str:
    """On which density a reference stands, and how good it is."""
    text = f"Density of the exact {PARTS[curve.part]} of {curve.system}: {curve.density}."
    return text if curve.uncertainty is None else f"{text} It is good to {curve.uncertainty.max():.1g} hartree."


def _describe_grid_error(comparison: Comparison, name: str) -> str:
    curves = [curve for curve in comparison.curves if curve.system == name and curve.functional != EXACT]
    largest = max((curve.uncertainty.max() for curve in curves if curve.uncertainty is not None), default=0)
    return f"Grid error: at most about {max(largest, 1e-12):.0e} hartree."


def print_energies(comparison: Comparison, format: Format, details: bool) -> None:
    for text in comparison.remarks:
        remark(text)
    if format is Format.table and not details:
        _print_tables(comparison)
        return
    for name, system in comparison.systems.items():
        remark(f"{_describe(name, system)} {_describe_grid_error(comparison, name)}")
        for curve in comparison.curves:
            if (curve.system, curve.functional) == (name, EXACT) and curve.density != system.origin:
                remark(_describe_reference(curve))
    print_records(comparison.records(details), format)


def _print_tables(comparison: Comparison) -> None:
    for name, system in comparison.systems.items():
        print(_describe(name, system), _describe_grid_error(comparison, name), end="\n\n")
        for (owner, part), curves in comparison.groups().items():
            if owner == name:
                _print_part(
                    f"{name}, short-range {PARTS[part]}, {comparison.interaction}", comparison.mu.tolist(), curves
                )


def _print_part(title: str, mu: Sequence[float], curves: Sequence[Curve]) -> None:
    energies = {curve.functional: dict(zip(curve.mu, curve.energy, strict=True)) for curve in curves}
    print_table(["mu", *energies], _rows(mu, energies), f"{title} (hartree)", "z.6f")
    errors = {c.functional: dict(zip(c.mu, 1000 * c.error, strict=True)) for c in curves if c.error is not None}
    if errors:
        print(_describe_reference(curves[0]), end="\n\n")
        rows = _rows(mu, errors)
        if len(mu) > 1:
            # A mean over fewer values of μ would flatter a functional that is undefined at the hardest.
            means = [np.mean(np.abs([*by_mu.values()])) if len(by_mu) == len(mu) else None for by_mu in errors.values()]
            rows.append([_MEAN, *means])
        print_table(["mu", *errors], rows, f"{title}: functional - exact (millihartree)", "z.3f")
    print()


def _rows(keys: Sequence[float], columns: Mapping[str, Mapping[float, float]], form: str = ".10g") -> list[list[Any]]:
    return [[format(key, form), *(column.get(key) for column in columns.values())] for key in keys]


def print_profiles(comparison: ProfileComparison, format: Format, rows: int | None) -> None:
    """With `rows`, a table has only about that many of the radii."""
    for text in comparison.remarks:
        remark(text)
    for name, system in comparison.systems.items():
        (print if format is Format.table else remark)(_describe(name, system))
    if format is not Format.table:
        print_records(comparison.records(), format)
        return
    quantity = "4πr²nε (hartree/bohr)" if comparison.kind == "energy" else "potential (hartree)"
    for (name, mu, spin, part), curves in comparison.groups().items():
        r = curves[-1].r
        columns = {curve.functional: dict(zip(curve.r, curve.values, strict=True)) for curve in curves}
        table = _rows(r[:: len(r) // (rows or len(r))].tolist(), columns, ".6g")
        what = f"{name}, short-range {PARTS[part]}" + f", spin {spin}" * bool(spin)
        title = f"\n{what}, {comparison.interaction}, mu = {mu:g}: {quantity}"
        print_table(["r", *columns], table, title, "z.6f")
