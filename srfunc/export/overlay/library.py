"""The overlay as a shared library: the C sources beside this file, a generated table, and machine code."""

from __future__ import annotations

import math
import platform
from collections.abc import Sequence
from pathlib import Path

from srfunc.compiler.c_backend import literal
from srfunc.export.interface import Argument, derivative_entries
from srfunc.export.machine import toolchain
from srfunc.export.machine.code import MachineCode, generator_version, table
from srfunc.export.overlay.replacement import Replacement
from srfunc.export.text import braced, string_literal
from srfunc.functional.ingredients import layout
from srfunc.support import cache, progress

SOURCES = Path(__file__).with_name("c")
_FLAGS = {"lapl": "LAPLACIAN", "tau": "TAU"}
_LINKING = ("-shared", "-fvisibility=hidden", "-pthread", "-Wl,-z,nodelete", "-Wl,-z,noexecstack", "-ldl", "-lm")


def _flags(ingredients: Sequence[str] | str) -> str:
    return " | ".join(flag for name, flag in _FLAGS.items() if name in ingredients) or "0"


def _fields(r: Replacement, index: int, order: int) -> dict[str, object]:
    f, inputs = r.functional, r.slot.inputs
    fields = {
        "slot": string_literal(r.slot.name),
        "number": r.slot.number,
        "name": string_literal(r.name),
        "note": string_literal(r.note),
        "order": order,
        "threshold": literal(f.threshold),
        "follows_mu": int(f.follows_mu),
        "allows_zero_mu": int(f.coulomb_limit),
        "mu": literal(math.nan if r.mu is None else r.mu),
        "published_mu": literal(r.published_mu or 0),
        "vv10": braced(map(literal, r.vv10)),
        "reads": _flags(f.reads),
        "family_inputs": len(inputs),
        "inputs": len(f.reads),
        "input": braced(map(inputs.index, f.reads)),
        "outputs": f"outputs{index}",
        "outputs_by": f"outputs_by{index}",
    }
    if r.slot.is_hybrid:
        (short, long), mu, interaction = r.exact
        fields |= {"short_range": literal(short), "long_range": literal(long), "exchange_mu": literal(mu)}
        fields["interaction"] = string_literal(interaction.name)
    return fields


def tables(replacements: Sequence[Replacement], order: int) -> tuple[str, list[Path]]:
    """The generated C, and the object files that it refers to."""
    declarations, objects, lines, rows = [], [], [], []
    for index, r in enumerate(replacements):
        highest = min(order, *(leaf.definition.max_order for leaf in r.functional.leaves))
        arrays: list[Argument] = derivative_entries(r.slot.inputs, layout.MAX_ORDER)[-1].outputs
        code = MachineCode(r.functional, r.functional.reads)
        outputs = [code.output(array, highest) for array in progress.track(arrays, f"Compiling {r.name}")]
        lines.append(table(f"outputs{index}", outputs))
        lines.append(f"static const int outputs_by{index}[] = {braced(_flags(array.name) for array in arrays)};")
        rows.append(braced(f".{key} = {value}" for key, value in _fields(r, index, highest).items()))
        declarations += code.declarations
        objects += code.objects
    lines += [f"const Replacement replacements[] = {braced(rows)};", f"const int replacement_count = {len(rows)};\n"]
    return "\n".join(['#include "overlay.h"', *dict.fromkeys(declarations), *lines]), list(dict.fromkeys(objects))


def build(replacements: Sequence[Replacement], order: int) -> Path:
    """The library in the cache. The table names the machine code by its content, so it identifies the whole."""
    text, objects = tables(replacements, order)
    system = generator_version(), platform.machine(), platform.libc_ver()

    def runtime() -> bytes:
        return toolchain.link({}, ["-fvisibility=hidden", *sorted(SOURCES.glob("*.c")), "-r", "-nostdlib"])

    def whole() -> bytes:
        parts = cache.cached(f"runtime_{cache.digest(system)}.o", runtime), *objects
        return toolchain.link({"table.c": text}, [f"-I{SOURCES}", *parts, *_LINKING])

    return cache.cached(f"overlay_{cache.digest(text, system)}.so", whole)
