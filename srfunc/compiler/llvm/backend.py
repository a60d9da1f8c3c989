"""Compile a routine to vector machine code with llvmlite, and call it."""

from __future__ import annotations

import ctypes
import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numpy as np

from srfunc.compiler.llvm import threads
from srfunc.compiler.llvm.elementary import INLINED
from srfunc.compiler.llvm.ir import assembly
from srfunc.compiler.program import Program
from srfunc.compiler.routine import Routine
from srfunc.support.arrays import Array

# Points in one piece of threaded work, and in one converted copy of an input. A multiple of every vector width.
_BLOCK = 8192
# For each number of lanes in a register: the lengths under which a program takes two registers, and four.
_SHORT_PROGRAMS = {8: (900,), 4: (2400, 380), 2: (math.inf,)}
# From this many steps on, generating code takes about 0.2 s, and it is kept on disk.
_WORTH_CACHING = 2500
_FLOAT64 = np.dtype(np.float64)
# An output's name, its shape, and its first byte in the memory that all outputs share.
_Place = tuple[str, tuple[int, ...], int]


@dataclass(frozen=True)
class Processor:
    """A target in LLVM's terms, such as ("x86_64-unknown-linux-gnu", "haswell", "+avx2,+fma")."""

    triple: str
    cpu: str
    features: str = ""

    @property
    def lanes(self) -> int:
        features = self.features.split(",")
        return 8 if "+avx512f" in features else 4 if "+avx" in features else 2

    def width(self, program: Program) -> int:
        """Points at a time. A short program takes several registers, which fill one another's waits."""
        return self.lanes << sum(len(program.steps) < limit for limit in _SHORT_PROGRAMS[self.lanes])

    def machine(self, jit: bool = True) -> Any:
        _initialise()
        target = llvm.Target.from_triple(self.triple)
        # Constants addressed relative to the code save an instruction each. Elsewhere the JIT's default is safer.
        near = not jit or (self.triple.startswith("x86_64") and "linux" in self.triple)
        addressing = {"codemodel": "small", "reloc": "pic"} if near else {}
        return target.create_target_machine(cpu=self.cpu, features=self.features, opt=1, jit=jit, **addressing)


@functools.cache
def _initialise() -> None:
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()


@functools.cache
def host() -> Processor:
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # some systems do not tell; the processor's name then implies them
        features = ""
    return Processor(llvm.get_process_triple(), llvm.get_host_cpu_name(), features)


def check_executable_memory() -> None:
    """Raise OSError on a system that forbids a JIT."""
    llvm.check_jit_execution()


@functools.cache
def generator(processor: Processor, jit: bool = True) -> Any:
    """Shared, because a machine that has generated code holds half a megabyte of tables."""
    return processor.machine(jit)


def generate(text: str, processor: Processor, form: str = "object", jit: bool = True) -> Any:
    """A module's code, as "object" or "assembly"."""
    machine = generator(processor, jit)
    # A context keeps every constant that it has seen, so each module gets its own.
    with llvm.create_context() as context, llvm.parse_assembly(text, context) as module:
        module.triple, module.data_layout = processor.triple, str(machine.target_data)
        # LLVM's scheduler would undo ours. Its switch holds for the process, which may have other users of llvmlite.
        llvm.set_option("srfunc", "-enable-misched=false")
        try:
            return getattr(machine, f"emit_{form}")(module)
        finally:
            llvm.set_option("srfunc", "-enable-misched=true")


def _emit(routine: Routine, processor: Processor, form: str) -> tuple[Any, int]:
    """The code, and its vector width."""
    program = routine.program(INLINED)
    width = processor.width(program)
    text = assembly(routine, program, width, processor.lanes)
    if form != "object" or len(program.steps) < _WORTH_CACHING:
        return generate(text, processor, form), width
    from srfunc.support import cache  # its imports would slow the first call of a short program

    # The text holds every operation and constant, so no change to a formula or to the compiler can go unseen.
    return cache.remembered((text, processor, llvmlite.__version__), lambda: generate(text, processor)), width


def machine_assembly(routine: Routine, processor: Processor) -> str:
    """The code for any processor that LLVM knows, as text."""
    return _emit(routine, processor, "assembly")[0]


def _load(code: bytes, processor: Processor) -> Any:
    """An engine that holds this object code, and frees it with itself."""
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), processor.machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine


class MachineRoutine:
    """The code lives as long as this object, which a running call holds."""

    def __init__(self, routine: Routine, processor: Processor | None = None) -> None:
        processor = processor or host()
        code, self._width = _emit(routine, processor, "object")
        self._engine = _load(code, processor)
        pointers, scalars = [ctypes.c_void_p] * (1 + len(routine.inputs)), [ctypes.c_double] * len(routine.scalars)
        signature = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_int64] * 3, *pointers, *scalars)
        self._run = signature(self._engine.get_function_address("run"))
        self._input_columns = [len(columns) for columns in routine.inputs.values()]
        self._total_columns = len(routine.roots)
        self._output_columns = {name: len(columns) for name, columns in routine.outputs.items()}
        self._record = functools.lru_cache(maxsize=64)(functools.partial(_record, self._output_columns))

    def __call__(self, inputs: list[Array], scalars: tuple[float, ...]) -> tuple[dict[str, Array], bool]:
        count = len(inputs[0])
        padded = count + -count % self._width
        memory = np.empty(padded * self._total_columns + 7)
        address = _address(memory)
        offset = -address % 64  # stores that straddle cache lines are slower
        if count <= _BLOCK:
            whole = [np.ascontiguousarray(array, _FLOAT64) for array in inputs]
            finite = self._run(0, count, padded, address + offset, *map(_address, whole), *scalars)
            # A record's fields are the cheapest views, but no record holds more than 2 GB.
            record: Any = np.ndarray((), self._record(count, padded), memory, offset)
            return {name: record[name] for name in record.dtype.names}, bool(finite)
        work = functools.partial(self._run_block, inputs, scalars, padded, address + offset)
        finite = threads.all_blocks(work, count, _BLOCK)
        places = _places(self._output_columns, count, padded)
        return {name: np.ndarray(shape, _FLOAT64, memory, offset + start) for name, shape, start in places}, finite

    def _run_block(
        self, inputs: list[Array], scalars: tuple[float, ...], padded: int, out: int, first: int, last: int
    ) -> bool:
        blocks = [np.ascontiguousarray(array[first:last], _FLOAT64) for array in inputs]
        # The code indexes from point 0, so it is told where that would lie.
        origins = [
            _address(block) - 8 * first * columns for block, columns in zip(blocks, self._input_columns, strict=True)
        ]
        return bool(self._run(first, last, padded, out, *origins, *scalars))


def _places(columns: dict[str, int], count: int, padded: int) -> Iterator[_Place]:
    start = 0
    for name, width in columns.items():
        yield name, (count,) if width == 1 else (count, width), start
        start += 8 * padded * width


def _record(columns: dict[str, int], count: int, padded: int) -> np.dtype:
    names, shapes, starts = zip(*_places(columns, count, padded), strict=True)
    return np.dtype({"names": names, "formats": [(_FLOAT64, shape) for shape in shapes], "offsets": starts})


def _address(array: Any) -> int:
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))  # several times as fast as `array.ctypes`
    except (TypeError, ValueError):  # read-only or empty
        return array.ctypes.data
