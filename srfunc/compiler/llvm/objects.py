"""A routine as an object file, for a linker.

Its one symbol is `i32 NAME(i64 count, i64 padded, ptr out, ptr inputs, ptr scalars)`: the `run` of `ir`, with the
arguments in two arrays. The symbol is weak and hidden, so equal code may be linked twice and no library exports it.
"""

from __future__ import annotations

from srfunc.compiler.llvm import backend
from srfunc.compiler.llvm.ir import assembly
from srfunc.compiler.program import Program
from srfunc.compiler.routine import Routine


def _entry(routine: Routine, symbol: str) -> str:
    lines = [f"define weak_odr hidden i32 @{symbol}(i64 %count, i64 %padded, ptr %out, ptr %in, ptr %scalar) #0 {{"]
    arguments = []
    for array, kind, count in ("in", "ptr", len(routine.inputs)), ("scalar", "double", len(routine.scalars)):
        for i in range(count):
            lines.append(f"%{array}{i}.place = getelementptr {kind}, ptr %{array}, i64 {i}")
            lines.append(f"%{array}{i} = load {kind}, ptr %{array}{i}.place")
            arguments.append(f"{kind} %{array}{i}")
    lines.append(f"%finite = call i32 @run(i64 0, i64 %count, i64 %padded, ptr %out, {', '.join(arguments)})")
    return "\n".join(["", *lines, "ret i32 %finite", "}"])


def object_code(routine: Routine, program: Program, processor: backend.Processor, width: int, symbol: str) -> bytes:
    """Position-independent code for `width` points at a time. `program` computes the routine's roots."""
    text = assembly(routine, program, width, processor.lanes).replace("define i32 @run", "define internal i32 @run")
    return backend.generate(text + _entry(routine, symbol), processor, jit=False)
