"""Tables of a spherical density: reading anyone's, and writing our own."""

from __future__ import annotations

import dataclasses
import os
import re

import numpy as np
from numpy.typing import NDArray

from srfunc.atoms.interpolation import NOISE_FLOOR, LogSpline, Samples, SplineDensity, rounding_error
from srfunc.atoms.radial import radial_density, read_radii
from srfunc.atoms.readers.files import at_line
from srfunc.atoms.readers.table import doubts
from srfunc.atoms.readers.table.layout import QUANTITIES, Layout, TableOptions, find_layout
from srfunc.atoms.readers.table.text import Rows, read_rows
from srfunc.atoms.system import GridDensity, System
from srfunc.errors import SrfuncError, warn
from srfunc.support.arrays import Array
from srfunc.support.files import writable
from srfunc.support.units import UNITS

FORMAT_VERSION = 1
_MARK = "srfunc density table, format"
_FEWEST_ROWS = 8
# Radii with few digits, such as 0.01, 0.02, are exact, so their digits do not tell their rounding error.
_LARGEST_RADIUS_ERROR = 5e-7
_LARGEST_VALUE = 1e30


class Table(System):
    """A spherical density from a table. `origin` says how the columns were read."""

    def __init__(self, name: str, origin: str, channels: list[Samples]) -> None:
        self.name, self.origin, self._channels = name, origin, channels
        self._spline = SplineDensity(channels)
        self.density = self._spline.on_grid()

    def density_at(self, r: Array) -> GridDensity:
        return self._spline.at(read_radii(r))

    def second_grid(self) -> GridDensity:
        """From every other row, so that the estimate covers the interpolation as well as the quadrature."""
        return SplineDensity(self._channels, stride=2).on_grid(panels=437)

    def __repr__(self) -> str:
        return f"<{self.name}: {self.origin}; {self.electrons:.6f} electrons>"


def read_table(text: str, name: str, options: TableOptions) -> Table:
    version = re.search(rf"{_MARK} (\d{{1,9}})", text[:1000])
    if version and int(version[1]) > FORMAT_VERSION:
        raise SrfuncError(
            f"{name} has format {version[1]} of srfunc's tables, from a newer srfunc. Upgrade to read it."
        )
    rows = read_rows(text, name)
    layout = find_layout(rows, options, name)
    rows = _ascending(_finite(rows, layout, name), layout, name)
    channels = _channels(rows, layout, name)
    table = Table(name, _describe(layout, channels), channels)
    if version:
        table.density = _saved_grid(rows, layout, channels, table.density)
    for doubt in doubts.doubts(name, channels, table.density, layout):
        warn(doubt)
    return table


def write_table(system: System, path: str | os.PathLike[str]) -> None:
    """Write the density with its derivatives and quadrature weights, so that it loads back to the same energies."""
    density, target = radial_density(system), writable(path)
    spins = [""] if density.rho.ndim == 1 else ["_up", "_down"]
    names = ["r/bohr", *(form.format(s) for form in ("n{}", "dn{}/dr", "d2n{}/dr2") for s in spins), "weight"]
    values = np.column_stack([density.r, density.rho, density.slope, density.curvature, density.weights])  # type: ignore[list-item]
    if density.tau is not None:
        names, values = [*names, *(f"tau{s}" for s in spins)], np.column_stack([values, density.tau])
    about = " ".join(re.sub(r"[,;]", " ", f"{system.name}: {system.origin}").split())  # one line, and one cell
    separator = "," if target.suffix.lower() == ".csv" else " "
    lines = [f"# {_MARK} {FORMAT_VERSION}", f"# {about}", f"# {density.electrons:.10f} electrons"]
    lines.append(("" if separator == "," else "# ") + separator.join(names))
    lines += [separator.join(f"{value:.16e}" for value in row) for row in values]
    try:
        target.write_text("\n".join(lines) + "\n", encoding="utf-8")
    except OSError as error:
        raise SrfuncError(f"Cannot write {target}: {error.strerror}.") from None


def _finite(rows: Rows, layout: Layout, name: str) -> Rows:
    used = sorted(i for (kind, _), i in layout.index.items() if kind not in ("curvature", "weight", "tau"))
    for row, column in np.argwhere(~(abs(rows.values[:, used]) < _LARGEST_VALUE))[:1]:
        value = rows.values[row, used[column]]
        raise at_line(name, rows.lines[row], f"column {used[column] + 1} is {value}, which no density table can hold.")
    return rows


def _ascending(rows: Rows, layout: Layout, name: str) -> Rows:
    """The rows by ascending r, each radius once. A row out of order is more likely a misprint than a choice."""
    r = rows.values[:, layout.index["r", "total"]]
    if r.min() < 0:
        raise at_line(name, rows.lines[np.argmax(r < 0)], f"r is negative: {r[r < 0][0]:g}. Radii start at 0.")
    direction = -1 if np.sign(np.diff(r)).sum() < 0 else 1
    for i in np.flatnonzero(direction * np.diff(r) < 0)[:1]:
        problem = f"r = {r[i + 1]:g} follows r = {r[i]:g} on line {rows.lines[i]}"
        raise at_line(name, rows.lines[i + 1], f"{problem}. The radii must be in ascending or descending order.")
    n = rows.values[:, [i for (kind, _), i in layout.index.items() if kind == "density"]].sum(axis=1)
    differs = ~np.isclose(n[1:], n[:-1], rtol=1e-3, atol=NOISE_FLOOR * abs(n).max())
    for i in np.flatnonzero((np.diff(r) == 0) & differs & (r[1:] > 1e3 * _radius_error(r)[1:]))[:1]:
        raise at_line(name, rows.lines[i + 1], f"r = {r[i]:g} is on line {rows.lines[i]} too, with another density.")
    kept = np.unique(r, return_index=True)[1]
    return dataclasses.replace(rows, values=rows.values[kept], lines=rows.lines[kept])


def _radius_error(r: Array) -> Array:
    return np.minimum(rounding_error(r), _LARGEST_RADIUS_ERROR * np.maximum(r, 1))


def _spin_densities(rows: Rows, layout: Layout, name: str) -> dict[str, tuple[Array, Array]]:
    """The total density or both spins, as tabulated, each with its rounding error."""
    found = {spin: rows.values[:, i] for (kind, spin), i in layout.index.items() if kind == "density"}
    error = {spin: rounding_error(values) for spin, values in found.items()}
    if list(found) == ["total"] and ("magnetisation", "total") in layout.index:
        found["up"] = (found["total"] + rows.values[:, layout.index["magnetisation", "total"]]) / 2
        error["up"] = error["total"]
    if len(found) == 3:
        gap = abs(found["up"] + found["down"] - found["total"]) - 1e-3 * found["total"] - 2 * sum(error.values())
        for row in np.flatnonzero(gap > NOISE_FLOOR * found["total"].max())[:1]:
            raise at_line(name, rows.lines[row], "the two spin densities do not add up to the total.")
    for spin, other in (("up", "down"), ("down", "up")):
        if spin not in found and other in found:
            found[spin], error[spin] = found["total"] - found[other], error["total"] + error[other]
    return {spin: (found[spin], error[spin]) for spin in (("up", "down") if "up" in found else ("total",))}


def _channels(rows: Rows, layout: Layout, name: str) -> list[Samples]:
    """The densities in atomic units."""
    tabulated = rows.values[:, layout.index["r", "total"]]
    factor, power = QUANTITIES[layout.quantity]
    r, unit = tabulated * UNITS[layout.units], UNITS[layout.density_units]
    usable = r > 1e-30 if power else r >= 0  # 4πr²n says nothing of n at r = 0
    densities, channels = _spin_densities(rows, layout, name), []
    peak = max(values.max() for values, _ in densities.values())
    for spin, (values, error) in densities.items():
        _check_sign(values, peak, error, rows, name)
        n = np.maximum(values, 0)[usable] * unit ** (power - 3) / (factor * r[usable] ** power)
        noise = error / np.maximum(values, 1e-200) + power * _radius_error(tabulated) / np.maximum(tabulated, 1e-200)
        samples = Samples(r[usable], n, None, noise[usable], _tau(rows, layout, spin, usable))
        gradient = _gradient(rows, layout, spin)
        channels.append(samples if gradient is None else _with_slope(samples, gradient[usable] / unit**4))
    if (count := max(np.sum(samples.n > 0) for samples in channels)) < _FEWEST_ROWS:
        raise SrfuncError(f"{name} has only {count} rows with a density above 0; it needs at least {_FEWEST_ROWS}.")
    return channels


def _check_sign(values: Array, peak: float, error: Array, rows: Rows, name: str) -> None:
    for row in np.flatnonzero(values < -NOISE_FLOOR * abs(peak) - 2 * error * (error < 1e-6 * peak))[:1]:
        raise at_line(name, rows.lines[row], f"the density is negative: {values[row]:g}. Is it the right column?")
    between = np.minimum(values[:-2], values[2:]) > np.maximum(1e-5 * peak, 100 * error[1:-1])
    for row in np.flatnonzero(between & (values[1:-1] <= 0))[:1]:
        message = f"{name}, line {rows.lines[row + 1]}: the density is 0 between rows where it is not. It is skipped."
        warn(message)


def _tau(rows: Rows, layout: Layout, spin: str, usable: NDArray[np.bool_]) -> Array | None:
    """Only in atomic units, since a unit of length does not say that of an energy."""
    if ("tau", spin) not in layout.index or layout.density_units != "bohr":
        return None
    values = rows.values[usable, layout.index["tau", spin]]
    return values if np.all(abs(values) < _LARGEST_VALUE) else None


def _gradient(rows: Rows, layout: Layout, spin: str) -> Array | None:
    if ("slope", spin) in layout.index:
        return rows.values[:, layout.index["slope", spin]]
    return np.sqrt(abs(rows.values[:, layout.index["sigma", spin]])) if ("sigma", spin) in layout.index else None


def _with_slope(samples: Samples, gradient: Array) -> Samples:
    """|∇n| takes its sign from the density. At r = 0, where ∇n has no direction, programs write 0 for a cusp."""
    if np.sum(samples.n > 0) > 2:
        slope = LogSpline(samples)(samples.r)[1]
        gradient = np.copysign(gradient, slope) if gradient.min() >= 0 else gradient
        gradient = np.where((samples.r == 0) & (gradient == 0), slope, gradient)
    return dataclasses.replace(samples, slope=gradient)


def _describe(layout: Layout, channels: list[Samples]) -> str:
    quantity = {"n": "n", "4pir2n": "4πr²n", "r2n": "r²n"}[layout.quantity]
    spins = " for two spins" * (len(channels) == 2)
    gradient = " with its gradient" * all(samples.slope is not None for samples in channels)
    units = layout.units if layout.units == layout.density_units else f"{layout.density_units}, r in {layout.units}"
    return f"table of {quantity}{spins}{gradient}, in {units}"


def _saved_grid(rows: Rows, layout: Layout, channels: list[Samples], splined: GridDensity) -> GridDensity:
    """The grid that `write_table` stored, unless the table has been edited so that its weights no longer hold."""
    spins = ("total",) if len(channels) == 1 else ("up", "down")
    kinds = ("density", "slope", "curvature")
    needed = {("weight", "total"), *((kind, spin) for kind in kinds for spin in spins)}
    as_written = (layout.quantity, layout.units, layout.density_units) == ("n", "bohr", "bohr")
    is_sound = np.all(abs(rows.values) < _LARGEST_VALUE) and channels[0].r[0] > 1 / _LARGEST_VALUE
    if not (as_written and needed <= layout.index.keys() and is_sound):
        return splined
    rho, slope, curvature = (rows.values[:, [layout.index[kind, spin] for spin in spins]].squeeze() for kind in kinds)
    tau = None if splined.tau is None else np.array([samples.tau for samples in channels]).T.squeeze()
    weights = rows.values[:, layout.index["weight", "total"]]
    saved = GridDensity.spherical(channels[0].r, weights, rho, slope, curvature, tau)
    return saved if abs(saved.electrons / splined.electrons - 1) < 1e-7 else splined
