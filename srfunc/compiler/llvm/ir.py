"""A routine as LLVM assembly on explicit vectors.

The entry point is `i32 run(i64 first, i64 last, i64 padded, ptr out, ptr inputs..., double scalars...)`. It works
on the points first ≤ i < last, where `first` is a multiple of the vector width. The output arrays lie one behind
the other in `out`, each `padded` points long, so the last vector is stored whole. It returns 1 if all were finite.
"""

from __future__ import annotations

import functools
import itertools
import struct
from collections.abc import Iterable

from srfunc.compiler.llvm.schedule import schedule
from srfunc.compiler.program import Program, Step
from srfunc.compiler.routine import Routine

_ARITHMETIC = {"add": "fadd", "sub": "fsub", "mul": "fmul", "div": "fdiv"}
_COMPARISONS = {"lt": "olt", "le": "ole", "eq": "oeq"}
_CONDITIONS = {*_COMPARISONS, "and", "or", "not"}
_ON_BITS = {"iadd": "add", "isub": "sub", "iand": "and", "ior": "or", "shl": "shl", "shr": "lshr"}
# The name in LLVM, and the number of operands.
_INTRINSICS = {
    "fma": ("fmuladd", 3),
    "sqrt": ("sqrt", 1),
    "abs": ("fabs", 1),
    "copysign": ("copysign", 2),
    "sin": ("sin", 1),
    "cos": ("cos", 1),
}
# Wider rows are transposed by a loop: LLVM is slow to compile long shuffles.
_MOST_SHUFFLED_COLUMNS = 6


class _Writer:
    def __init__(self, routine: Routine, program: Program, width: int, lanes: int) -> None:
        self.routine, self.program = routine, program
        self.set_width(width)
        self.plan = schedule(program, {node.value for node in routine.scalars}, width, max(1, width // lanes))
        self.lines: list[str] = []
        self.names: dict[int, str] = {}
        self.count = 0

    def set_width(self, width: int) -> None:
        self.width, self.alignment = width, 8 * min(width, 8)
        self.real, self.bits, self.mask = (f"<{width} x {kind}>" for kind in ("double", "i64", "i1"))

    def let(self, instruction: str) -> str:
        self.count += 1
        self.lines.append(f"%v{self.count} = {instruction}")
        return f"%v{self.count}"

    def splat(self, kind: str, literal: object) -> str:
        return "<" + ", ".join([f"{kind} {literal}"] * self.width) + ">"

    def shuffle(self, length: int, a: str, b: str, lanes: Iterable[int]) -> str:
        indices = [f"i32 {lane}" for lane in lanes]
        kind = f"<{length} x double>"
        return self.let(f"shufflevector {kind} {a}, {kind} {b}, <{len(indices)} x i32> <{', '.join(indices)}>")

    def instruction(self, step: Step, args: list[str]) -> str:
        op, real, bits, mask = step.op, self.real, self.bits, self.mask
        if op in _ARITHMETIC:
            return self.let(f"{_ARITHMETIC[op]} {real} {args[0]}, {args[1]}")
        if op in _INTRINSICS:
            operands = ", ".join([f"{real} {arg}" for arg in args])
            return self.let(f"call {real} @llvm.{_INTRINSICS[op][0]}.v{self.width}f64({operands})")
        if op in _COMPARISONS:
            return self.let(f"fcmp {_COMPARISONS[op]} {real} {args[0]}, {args[1]}")
        if op in _ON_BITS:
            integers = [self.let(f"bitcast {real} {arg} to {bits}") for arg in args]
            other = integers[1] if step.value is None else self.splat("i64", step.value)
            return self.let(f"bitcast {bits} {self.let(f'{_ON_BITS[op]} {bits} {integers[0]}, {other}')} to {real}")
        match op:
            case "const":
                return self.splat("double", "0x" + struct.pack(">d", step.value).hex())
            case "neg":
                return self.let(f"fneg {real} {args[0]}")
            case "select":
                return self.let(f"select {mask} {args[0]}, {real} {args[1]}, {real} {args[2]}")
            case "not":
                return self.let(f"xor {mask} {args[0]}, {self.splat('i1', 'true')}")
        return self.let(f"{op} {mask} {args[0]}, {args[1]}")

    def row_address(self, base: str, columns: int, point: str | int = "%i") -> str:
        return self.let(f"getelementptr [{columns} x double], ptr {base}, i64 {point}")

    def load(self, base: str, columns: int) -> list[str]:
        length = self.width * columns
        rows = self.let(f"load <{length} x double>, ptr {self.row_address(base, columns)}, align 8")
        if columns == 1:
            return [rows]
        return [self.shuffle(length, rows, "poison", range(column, length, columns)) for column in range(columns)]

    def store(self, base: str, columns: list[str]) -> None:
        address, width, count = self.row_address(base, len(columns)), self.width, len(columns)
        if count > _MOST_SHUFFLED_COLUMNS:
            for index, column in enumerate(columns):
                slot = self.let(f"getelementptr {self.real}, ptr %scratch, i64 {index}")
                self.lines.append(f"store {self.real} {column}, ptr {slot}, align 8")
            self.lines.append(f"call void @transpose(ptr %scratch, ptr {address}, i64 {count})")
            return
        pieces, length = columns, width
        while len(pieces) > 1:
            pairs = zip(pieces[::2], [*pieces[1::2], "poison"], strict=False)
            pieces = [self.shuffle(length, a, b, range(2 * length)) for a, b in pairs]
            length *= 2
        lanes = [column * width + point for point in range(width) for column in range(count)]
        rows = self.shuffle(length, pieces[0], "poison", lanes) if count > 1 else pieces[0]
        self.lines.append(f"store <{width * count} x double> {rows}, ptr {address}, align 8")

    def pointers(self, prefix: str = "in") -> str:
        return ", ".join(f"ptr %{prefix}{i}" for i in range(len(self.routine.inputs)))

    def parameters(self, prefix: str = "in") -> str:
        return ", ".join([self.pointers(prefix), *(f"double %scalar{i}" for i in range(len(self.routine.scalars)))])

    def slot(self, index: int) -> str:
        """Its address and alignment. A uniform result is one number."""
        if index in self.plan.shared:
            return self.let(f"getelementptr double, ptr %shared, i64 {self.plan.shared[index]}") + ", align 8"
        address = self.let(f"getelementptr {self.real}, ptr %carried, i64 {self.plan.carried[index]}")
        return f"{address}, align {self.alignment}"

    def operand(self, index: int) -> str:
        """A step's result in the function that is being written."""
        if index not in self.names:
            step = self.program.steps[index]
            if step.op == "const":
                name = self.instruction(step, [])
            else:  # as an invariant, it is loaded again and never spilled
                length = 1 if index in self.plan.shared else self.width
                name = self.let(f"load <{length} x double>, ptr {self.slot(index)}, !invariant.load !{{}}")
                name = name if length == self.width else self.shuffle(1, name, "poison", [0] * self.width)
            if step.op in _CONDITIONS:
                bits = self.let(f"bitcast {self.real} {name} to {self.bits}")
                name = self.let(f"icmp slt {self.bits} {bits}, zeroinitializer")
            self.names[index] = name
        return self.names[index]

    def write_steps(self, indices: list[int], symbols: dict[str, str]) -> None:
        self.names = {}
        for index in indices:
            step = self.program.steps[index]
            args = list(map(self.operand, step.args))
            name = self.names[index] = symbols[step.value] if step.op == "input" else self.instruction(step, args)
            if index in self.plan.shared or index in self.plan.carried:
                kind = self.real
                if step.op in _CONDITIONS:
                    kind, name = self.bits, self.let(f"sext {self.mask} {name} to {self.bits}")
                self.lines.append(f"store {kind} {name}, ptr {self.slot(index)}")

    def output_arrays(self) -> list[tuple[str, int]]:
        """The address at which each has point `shift`, and its number of columns."""
        sizes = list(map(len, self.routine.outputs.values()))
        starts = (self.row_address("%out", sum(sizes[:k]), "%padded") for k in range(len(sizes)))
        return [(self.row_address(start, size, "%shift"), size) for start, size in zip(starts, sizes, strict=True)]

    def prefetch(self, arrays: list[tuple[str, int]], stage: int) -> None:
        """This stage's share of the next batch. The first and last stages would else wait for memory in bursts."""
        lines = [(base, columns, k) for base, columns in arrays for k in range(0, self.width * columns, 8)]
        for base, columns, k in lines[stage :: len(self.plan.stages)] if self.width > 1 else ():
            address = self.row_address(self.row_address(base, columns), 1, self.width * self.plan.batch * columns + k)
            self.lines.append(f"call void @llvm.prefetch.p0(ptr {address}, i32 0, i32 2, i32 1)")

    def write_stage(self, number: int) -> None:
        """One vector of points, read from point i and written at point i + shift. Returns the sum of both.

        It is a function of its own because LLVM would copy a loop's constants to the stack, a vector each.
        """
        routine, write = self.routine, self.lines.append
        shared = f"ptr noalias align 8 dereferenceable({8 * len(self.plan.shared) + 8})"
        carried = f"ptr noalias align {self.alignment} dereferenceable({8 * self.width * self.plan.slots})"
        parameters = f"{shared} %shared, {carried} %carried, i64 %i, {_OUTPUT}, {self.pointers()}"
        write(f"define internal double @stage{number}({parameters}) #1 {{")
        write(f"%scratch = alloca {self.real}, i64 {max(map(len, routine.outputs.values()))}, align 64")
        inputs = [(f"%in{i}", len(columns)) for i, columns in enumerate(routine.inputs.values())]
        outputs = self.output_arrays()
        self.prefetch(outputs + inputs, number)
        symbols: dict[str, str] = {}
        for array, columns in zip(inputs, routine.inputs.values(), strict=True) if number == 0 else ():
            symbols.update(zip([node.value for node in columns], self.load(*array), strict=True))
        checked = [self.sum(list(symbols.values()))] if symbols else []
        self.write_steps(self.plan.stages[number], symbols)
        results = iter(self.program.outputs)
        for base, count in outputs if number == len(self.plan.stages) - 1 else ():
            values = [self.operand(next(results)) for _ in range(count)]
            checked = [self.sum([*checked, *dict.fromkeys(values)])]
            self.store(base, values)
        lanes_sum = f"call reassoc double @llvm.vector.reduce.fadd.v{self.width}f64(double -0.0, {self.real} {{}})"
        write(f"ret double {self.let(lanes_sum.format(*checked)) if checked else 0.0}\n}}")

    def write_loop(self) -> None:
        """`whole_vectors`: the uniform steps, then batch after batch through all stages."""
        plan, write, width = self.plan, self.lines.append, self.width
        slots, count = plan.slots, len(plan.stages)
        write(f"define internal i32 @whole_vectors(i64 %first, i64 %last, {_OUTPUT}, {self.parameters()}) #1 {{")
        write("entry:")
        write(f"%shared = alloca double, i64 {len(plan.shared) + 1}, align 64")
        write(f"%batch = alloca {self.real}, i64 {slots * plan.batch}, align 64")
        self.set_width(1)
        scalars = [self.let(f"bitcast double %scalar{i} to {self.real}") for i in range(len(self.routine.scalars))]
        self.write_steps(plan.uniform, {node.value: x for node, x in zip(self.routine.scalars, scalars, strict=True)})
        self.set_width(width)
        write(_BATCH_START.format(points=width * plan.batch, count=count))
        for k in range(count):
            write(_STAGE_LOOP.format(k=k, next=k + 1, width=width, slots=slots, pointers=self.pointers()))
        write(_BATCH_END.format(count=count))

    def sum(self, values: list[str]) -> str:
        return functools.reduce(lambda a, b: self.instruction(Step("add", ()), [a, b]), values)

    def write_entry(self) -> None:
        """`run`: the whole vectors, then the remaining points from zero-filled copies."""
        write, width = self.lines.append, self.width
        write(f"define i32 @run(i64 %first, i64 %last, i64 %padded, ptr %out, {self.parameters()}) #0 {{")
        write("entry:")
        sizes = [len(columns) for columns in self.routine.inputs.values()]
        for i, columns in enumerate(sizes):
            write(f"%copy{i} = alloca <{width * columns} x double>, align 64")
        write(_ENTRY_MIDDLE.format(width=width, parameters=self.parameters()))
        for i, columns in enumerate(sizes):
            source, size = self.row_address(f"%in{i}", columns, "%whole"), self.let(f"mul i64 %rest, {8 * columns}")
            write(f"store <{width * columns} x double> zeroinitializer, ptr %copy{i}, align 64")
            write(f"call void @llvm.memcpy.p0.p0.i64(ptr %copy{i}, ptr {source}, i64 {size}, i1 false)")
        write(_ENTRY_END.format(parameters=self.parameters("copy")))

    def module(self) -> str:
        for number in range(len(self.plan.stages)):
            self.write_stage(number)
        self.write_loop()
        self.write_entry()
        for width, (name, arity) in itertools.product(sorted({1, self.width}), _INTRINSICS.values()):
            real = f"<{width} x double>"
            self.lines.append(f"declare {real} @llvm.{name}.v{width}f64({', '.join([real] * arity)})")
        self.lines.append(_HELPERS.format(width=self.width))
        return "\n".join(self.lines)


_OUTPUT = "i64 %shift, i64 %padded, ptr %out"

_BATCH_START = """br label %batches
batches:
%start = phi i64 [%first, %entry], [%end, %before{count}]
%total0 = phi double [0.0, %entry], [%total{count}, %before{count}]
%full = add i64 %start, {points}
%more = icmp slt i64 %full, %last
%end = select i1 %more, i64 %full, i64 %last
br label %before0"""

_STAGE_LOOP = """before{k}:
br label %loop{k}
loop{k}:
%i{k} = phi i64 [%start, %before{k}], [%next{k}, %loop{k}]
%so_far{k} = phi double [%total{k}, %before{k}], [%total{next}, %loop{k}]
%place{k} = sub i64 %i{k}, %start
%own{k} = getelementptr [{slots} x double], ptr %batch, i64 %place{k}
%sum{k} = call double @stage{k}(ptr %shared, ptr %own{k}, i64 %i{k}, i64 %shift, i64 %padded, ptr %out, {pointers})
%total{next} = fadd double %so_far{k}, %sum{k}
%next{k} = add i64 %i{k}, {width}
%again{k} = icmp slt i64 %next{k}, %end
br i1 %again{k}, label %loop{k}, label %before{next}"""

# x − x is NaN for NaN and infinity alone, and a sum that holds either is one of them.
_BATCH_END = """before{count}:
br i1 %more, label %batches, label %done
done:
%residue = fsub double %total{count}, %total{count}
%finite = fcmp ord double %residue, 0.0
%status = zext i1 %finite to i32
ret i32 %status
}}"""

_ENTRY_MIDDLE = """%rest = urem i64 %last, {width}
%whole = sub i64 %last, %rest
%any_whole = icmp slt i64 %first, %whole
br i1 %any_whole, label %bulk, label %between
bulk:
%bulk_status = call i32 @whole_vectors(i64 %first, i64 %whole, i64 0, i64 %padded, ptr %out, {parameters})
br label %between
between:
%status = phi i32 [1, %entry], [%bulk_status, %bulk]
%any_rest = icmp ne i64 %rest, 0
br i1 %any_rest, label %tail, label %done
done:
ret i32 %status
tail:"""

_ENTRY_END = """%tail_status = call i32 @whole_vectors(i64 0, i64 1, i64 %whole, i64 %padded, ptr %out, {parameters})
%both = and i32 %status, %tail_status
ret i32 %both
}}"""

_HELPERS = """define internal void @transpose(ptr %columns, ptr %rows, i64 %count) noinline #0 {{
entry:
br label %row
row:
%point = phi i64 [0, %entry], [%next_point, %row_done]
%row_start = mul i64 %point, %count
br label %cell
cell:
%column = phi i64 [0, %row], [%next_column, %cell]
%source = getelementptr [{width} x double], ptr %columns, i64 %column, i64 %point
%value = load double, ptr %source
%position = add i64 %row_start, %column
%target = getelementptr double, ptr %rows, i64 %position
store double %value, ptr %target
%next_column = add i64 %column, 1
%more_columns = icmp slt i64 %next_column, %count
br i1 %more_columns, label %cell, label %row_done
row_done:
%next_point = add i64 %point, 1
%more_points = icmp slt i64 %next_point, {width}
br i1 %more_points, label %row, label %done
done:
ret void
}}
declare void @llvm.prefetch.p0(ptr, i32, i32, i32)
declare double @llvm.vector.reduce.fadd.v{width}f64(double, <{width} x double>)
declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)
attributes #0 = {{ nounwind "prefer-vector-width"="512" "min-legal-vector-width"="512" }}
attributes #1 = {{ nounwind noinline "prefer-vector-width"="512" "min-legal-vector-width"="512" }}"""


def assembly(routine: Routine, program: Program, width: int, lanes: int) -> str:
    """The module's text, for `width` points at a time in registers of `lanes`. `program` computes the roots."""
    return _Writer(routine, program, width, lanes).module()
