"""A routine as an object file, for a linker.

Its one symbol is `i32 NAME(i64 count, i64 padded, ptr out, ptr inputs, ptr scalars)`: the `run` of `ir`, with the
arguments in two arrays. The symbol is weak and hidden, so equal code may be linked twice and no library exports it.
"""

from __future__ import annotations

from typing import Any

import llvmlite.binding as llvm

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
    machine: Any = backend.generator(processor, jit=False)
    text = assembly(routine, program, width) + _entry(routine, symbol)
    with llvm.create_context() as context, llvm.parse_assembly(text, context) as module:
        module.triple, module.data_layout = processor.triple, str(machine.target_data)
        module.get_function("run").linkage = "internal"
        return machine.emit_object(module)
