"""What srfunc compare prints."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from srfunc.atoms.system import System
from srfunc.cli.arguments import Format
from srfunc.cli.output import UNDEFINED, print_records, print_table, remark
from srfunc.comparison.curves import EXACT, PARTS, Curve, title_of
from srfunc.comparison.profiles import ProfileComparison
from srfunc.comparison.results import Comparison
from srfunc.comparison.verdict import distinct, places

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
    for index, (name, system) in enumerate(comparison.systems.items()):
        groups = {part: curves for (owner, part), curves in comparison.groups().items() if owner == name}
        print("\n" * bool(index) + _describe(name, system), _describe_grid_error(comparison, name))
        for verdict in filter(
            None, (_verdict(part, comparison.mu.tolist(), curves) for part, curves in groups.items())
        ):
            print(verdict)
        for part, curves in groups.items():
            title = f"\n{name}, {title_of(part, comparison.interaction)}"
            full_range = 0 in comparison.mu and all(c.mu.tolist() == [0] for c in curves if c.functional != EXACT)
            mu = [0.0] if full_range and curves[-1].functional != EXACT else comparison.mu.tolist()
            if curves[0].functional == EXACT:
                _print_errors(title, mu, curves)
            else:
                columns = {label: _by_mu(curve, curve.energy) for label, curve in distinct(curves).items()}
                print_table(["mu", *columns], _rows(mu, columns), f"{title}: energies (hartree), no reference", "z.6f")
            _print_gaps(mu, curves)


def _by_mu(curve: Curve, values: Any) -> dict[float, float]:
    return (
        dict.fromkeys(curve.mu.tolist(), 0.0) if values is None else dict(zip(curve.mu.tolist(), values, strict=True))
    )


def _mean_errors(mu: Sequence[float], curves: Sequence[Curve]) -> dict[str, float]:
    """A mean over fewer values of μ would flatter a functional that is undefined at the hardest."""
    whole = {label: curve.error for label, curve in distinct(curves).items() if len(curve.mu) == len(mu)}
    return {label: float(np.mean(abs(errors))) for label, errors in whole.items() if errors is not None}


def _best(errors: Mapping[str, float], uncertainty: float) -> list[str]:
    return [
        label for label, place in zip(errors, places(list(errors.values()), uncertainty), strict=True) if place == 1
    ]


def _doubts(curves: Sequence[Curve]) -> dict[float, float]:
    """At each μ, the reference's uncertainty and the largest grid error."""
    exact, *others = (_by_mu(curve, curve.uncertainty) for curve in curves)
    return {mu: doubt + max((other.get(mu, 0) for other in others), default=0) for mu, doubt in exact.items()}


def _verdict(part: str, mu: Sequence[float], curves: Sequence[Curve]) -> str:
    if len(means := _mean_errors(mu, curves)) < 2:
        return ""
    best = _best(means, float(np.mean(list(_doubts(curves).values()))))
    least = f"{1000 * min(means.values()):.3f} millihartree"
    return f"Best {PARTS[part]} over these mu: {' and '.join(best)}{', which tie' * (len(best) > 1)} ({least})."


def _print_errors(title: str, mu: Sequence[float], curves: Sequence[Curve]) -> None:
    exact, shown, doubts = curves[0], distinct(curves), _doubts(curves)
    errors = {label: _by_mu(curve, 1000 * np.asarray(curve.error)) for label, curve in shown.items()}
    energies, rows = _by_mu(exact, exact.energy), _rows(mu, errors)
    for value, row in zip(mu, rows, strict=True):
        row.insert(1, format(energies[value], "z.6f"))
        if len(shown) > 1:
            rivals = {shown[label].functional: by_mu[value] for label, by_mu in errors.items() if value in by_mu}
            best = _best(rivals, 1000 * doubts[value]) if rivals else []
            row.append(
                ", ".join(best) if len(best) < 3 else "all tie" if len(best) == len(rivals) else f"{len(best)} tie"
            )
    if len(mu) > 1:
        means = _mean_errors(mu, curves)
        cells = [1000 * means[label] if label in means else UNDEFINED for label in shown]
        rows.append([_MEAN, None, *cells, *[None] * (len(shown) > 1)])
    headings = ["mu", "exact (hartree)", *errors, *["best"] * (len(shown) > 1)]
    print_table(headings, rows, f"{title}: functional - exact (millihartree)", "z.3f")
    if exact.uncertainty is not None or exact.density != curves[-1].density:
        print(_describe_reference(exact))


def _print_gaps(mu: Sequence[float], curves: Sequence[Curve]) -> None:
    """A twin's undefined value has no cell of its own."""
    heads = [curve.functional for curve in distinct(curves).values()]
    for curve in curves:
        if curve.functional not in (EXACT, *heads) and len(curve.mu) < len(mu) and 0 in mu and curve.mu.all():
            print(f"{curve.functional} is undefined at mu = 0.")


def _rows(keys: Sequence[float], columns: Mapping[str, Mapping[float, float]], form: str = ".10g") -> list[list[Any]]:
    return [[format(key, form), *(column.get(key, UNDEFINED) for column in columns.values())] for key in keys]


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
