"""What a fit aims at: one target for each system, part and μ."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from srfunc.comparison.fitting.target_file import COLUMNS, read_target_file
from srfunc.comparison.subjects import Source, read_systems
from srfunc.errors import SrfuncError
from srfunc.reference import Connection
from srfunc.support import names
from srfunc.support.arrays import Array, read_number, real_array
from srfunc.support.units import read_mu


class Target(NamedTuple):
    """An `energy` of None stands for the reference."""

    system: Source
    part: str
    mu: float
    energy: float | None = None
    weight: float = 1.0


def sources(systems: Any) -> list[Source]:
    return read_systems(systems, None)[0]


def name_of(source: Source) -> str:
    return source if isinstance(source, str) else (source.density if isinstance(source, Connection) else source).name


def systems_of(targets: Iterable[Target]) -> list[Source]:
    return list(dict.fromkeys(target.system for target in targets))


def own_targets(given: Any, systems: Any, mu: Array | None, own_mu: float | None) -> list[Target]:
    """From a file, records, {system: energies} or an array [system, μ]. `systems` stand in for their names."""
    chosen = [] if systems is None else sources(systems)
    values = [own_mu] if mu is None else mu.tolist()
    if isinstance(given, str | os.PathLike):
        records = read_target_file(Path(given).expanduser())
    elif hasattr(given, "columns"):  # a data frame
        records = given.to_dict("records")
    elif isinstance(given, list | tuple) and given and all(isinstance(record, Mapping) for record in given):
        records = list(given)
    else:
        rows = list(given) if isinstance(given, Mapping) else chosen
        table = _table(list(given.values()) if isinstance(given, Mapping) else given, len(rows), len(values))
        cells = (
            (system, *cell) for system, row in zip(rows, table, strict=True) for cell in zip(values, row, strict=True)
        )
        records, mu = [dict(zip(COLUMNS, cell, strict=False)) for cell in cells], None
    if mu is not None and (len(mu) > 1 or all("mu" in record for record in records)):
        raise SrfuncError("Each of these targets has one μ. Give it in the column mu, or give one mu for all.")
    known: dict[Any, Source] = {name_of(source): source for source in chosen}
    found = [_target({"mu": values[0], **record}, known) for record in records]
    for source in (source for source in chosen if source not in systems_of(found)):
        raise SrfuncError(f"There is no target for {name_of(source)}.")
    # An array of weights runs along `systems`, whatever the order of the targets.
    return sorted(found, key=lambda target: chosen.index(target.system) if target.system in chosen else len(chosen))


def _table(given: Any, systems: int, values: int) -> Array:
    table = real_array(given, "targets")
    is_line = table.ndim < 2 and table.size == systems * values and 1 in (systems, values)
    if not systems or not (table.shape == (systems, values) or is_line):
        raise SrfuncError(
            f"The targets need a row for each of the {systems} systems given, and a column for each of the {values} "
            f"values of mu; got the shape {table.shape}."
        )
    return table.reshape(systems, values)


def _target(record: Mapping[str, Any], known: dict[Any, Source]) -> Target:
    for key in record.keys() - set(COLUMNS):
        raise names.unknown("key of a target:", key, COLUMNS)
    for key in (key for key in COLUMNS[:3] if record.get(key) is None):
        raise SrfuncError(f"Each target needs its {key}, but one has none.")
    given, energy = record["system"], read_number(record["energy"], "A target's energy")
    if not np.isfinite(energy):
        raise SrfuncError(f"A target's energy must be finite; got {energy}.")
    handle = given if isinstance(given, str | os.PathLike) else id(given)
    if handle not in known:  # a file is read once
        first, *others = sources([given])
        if others:
            raise SrfuncError(f"A target is for one system, not for {given}.")
        known[handle] = known.get(first, first) if isinstance(first, str) else first
    part, weight = names.read_part(record.get("part", "xc")), read_number(record.get("weight", 1), "A target's weight")
    return Target(known[handle], part, read_mu(record["mu"]), energy, weight)


def weighted(targets: Sequence[Target], weights: Any, mu: Array | None) -> list[Target]:
    """`weights` are {name: weight}, one for each system, or an array [system, μ]. They multiply the targets' own."""
    systems = systems_of(targets)
    values = list(dict.fromkeys([*([] if mu is None else mu.tolist()), *(target.mu for target in targets)]))
    if isinstance(weights, Mapping):
        known = [name_of(system) for system in systems]
        by_name: dict[str, Any] = {}
        for key, value in weights.items():
            for name in [key] if key in known else map(name_of, sources([key])):
                if name not in known:
                    raise names.unknown("system among the weights:", name, known)
                if name in by_name:
                    raise SrfuncError(f"{name} has two weights. Keep one.")
                by_name[name] = value
        weights = [by_name.get(name, 1) for name in known]
    table = real_array(1 if weights is None else weights, "weights")
    try:
        table = np.broadcast_to(table[:, None] if table.ndim == 1 else table, (len(systems), len(values)))
    except ValueError:
        raise SrfuncError(
            f"weights needs one number for each of the {len(systems)} systems, or the shape "
            f"{len(systems), len(values)} of [system, μ]; got the shape {table.shape}."
        ) from None
    factors = [float(table[systems.index(target.system), values.index(target.mu)]) for target in targets]
    for weight in (w for w in (*factors, *(target.weight for target in targets)) if not 0 <= w < np.inf):
        raise SrfuncError(f"A weight must be finite and not negative; got {weight}.")
    return [target._replace(weight=target.weight * factor) for target, factor in zip(targets, factors, strict=True)]
