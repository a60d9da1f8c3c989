"""A functional as object files for several processors, and the tables of machine.h that describe them."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite

import srfunc
from srfunc.compiler import backends
from srfunc.compiler.llvm import backend, objects
from srfunc.compiler.llvm.elementary import INLINED
from srfunc.compiler.program import Program
from srfunc.compiler.routine import Routine
from srfunc.export.interface import VMU, Argument
from srfunc.export.text import braced
from srfunc.functional import Functional
from srfunc.functional.ingredients import layout
from srfunc.functional.routines import build_routine
from srfunc.support import cache


class Target(NamedTuple):
    """`level` is that of `processor_level` in machine.h. High orders are rare and slow to build, so few have them."""

    name: str
    level: int
    features: str
    highest_order: int
    is_scalar: bool = False


_AVX2 = "+avx,+avx2,+fma"
# The processor that stands for all of an architecture, and its targets in the order in which they are tried.
_TARGETS = {
    "x86-64": (
        Target("scalar", 1, _AVX2, 2, is_scalar=True),
        Target("avx512", 2, f"{_AVX2},+avx512f,+avx512dq", 2),
        Target("avx2", 1, _AVX2, 3),
        Target("sse2", 0, "", 4),
    ),
    "generic": (Target("scalar", 0, "", 2, is_scalar=True), Target("vector", 0, "", 4)),
}


@functools.cache
def generator_version() -> str:
    """Covers all code that turns a formula into a binary."""
    rooms = [Path(srfunc.__file__).with_name(room) for room in ("compiler", "functional", "export")]
    files = sorted(path for room in rooms for path in room.rglob("*") if path.suffix in (".py", ".c", ".h"))
    return cache.digest(llvmlite.__version__, *(path.read_bytes() for path in files))


class MachineCode:
    """Ask for rows with `output`. Then `declarations` and `objects` hold what those rows need."""

    def __init__(self, functional: Functional, ingredients: layout.Ingredients, triple: str | None = None) -> None:
        self._terms, self._ingredients, self._triple = functional.terms, ingredients, triple or backend.host().triple
        self._programs: dict[tuple[int, int, bool], tuple[Routine, Program]] = {}
        self._declared: dict[str, str] = {}
        self.objects: list[Path] = []
        formula = [self._program(spins, 1, False)[1] for spins in (1, 2)]
        self.key = cache.digest(generator_version(), self._triple, ingredients, formula)

    @property
    def declarations(self) -> list[str]:
        return list(self._declared.values())

    def output(self, array: Argument, highest_order: int = layout.MAX_ORDER) -> str:
        """An `Output`. The array may be a derivative by something that the functional does not read."""
        dmu, columns = array in VMU.outputs, []
        for spins in (1, 2):
            keys: dict[str, list[Any]] = {"zk": [()], **layout.derivatives(self._ingredients, spins, array.order)}
            before = list(keys)[: list(keys).index(array.name)] if array.name in keys else None
            columns.append(0 if dmu else -1 if before is None else sum(len(keys[key]) for key in before))
        is_built = array.order <= highest_order
        routines = [f"&{self._routine(spins, array.order, dmu)}" if is_built else "NULL" for spins in (1, 2)]
        return f"    {{{braced(array.widths)}, {braced(columns)}, {braced(routines)}}}, /* {array.name} */\n"

    def _program(self, spins: int, order: int, dmu: bool) -> tuple[Routine, Program]:
        if (spins, order, dmu) not in self._programs:
            with backends.lock:
                routine = build_routine(self._terms, self._ingredients, spins, order, dmu=dmu)
                if dmu:
                    routine = Routine(routine.inputs, routine.scalars, {"vmu": routine.outputs["vmu"]})
                self._programs[spins, order, dmu] = routine, routine.program(INLINED)
        return self._programs[spins, order, dmu]

    def _routine(self, spins: int, order: int, dmu: bool) -> str:
        name = f"srfunc_{self.key}_spins{spins}_{'vmu' if dmu else f'order{order}'}"
        if name not in self._declared:
            cpu = "x86-64" if self._triple.startswith("x86_64") else "generic"
            variants = {f"{name}_{target.name}": target for target in _TARGETS[cpu] if order <= target.highest_order}
            rows = [self._variant(symbol, cpu, target, spins, order, dmu) for symbol, target in variants.items()]
            inputs = [layout.columns(ingredient, spins) for ingredient in self._ingredients]
            columns = 1 + sum(map(len, layout.derivatives(self._ingredients, spins, order).values()))
            self._declared[name] = (
                f'__attribute__((visibility("hidden"))) Code {", ".join(variants)};\n'
                f"static const Variant {name}_variants[] = {braced(rows)};\n"
                f"static const Routine {name} = {braced((len(inputs), braced(inputs), columns, f'{name}_variants'))};\n"
            )
        return name

    def _variant(self, symbol: str, cpu: str, target: Target, spins: int, order: int, dmu: bool) -> str:
        processor = backend.Processor(self._triple, cpu, target.features)
        # A cached order is not traced again, so its width cannot depend on its length.
        vector = processor.lanes if order > 1 else processor.width(self._program(spins, 1, False)[1])
        width = 1 if target.is_scalar else vector

        def build() -> bytes:
            with backends.lock:
                return objects.object_code(*self._program(spins, order, dmu), processor, width, symbol)

        self.objects.append(cache.cached(f"{symbol}.o", build))
        return braced((target.level, width, symbol))


def table(name: str, rows: Iterable[str]) -> str:
    return f"static const Output {name}[] = {{\n{''.join(rows)}}};"
