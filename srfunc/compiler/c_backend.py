"""Write graphs as a C99 function of one point. It needs <math.h> alone, and is valid C++ too."""

from __future__ import annotations

import math
from collections.abc import Sequence

from srfunc.compiler import backends, special
from srfunc.compiler.graph import Node
from srfunc.compiler.lowering import lower

_TESTS = {"lt": "{} < {}", "le": "{} <= {}", "eq": "{} == {}", "and": "{} && {}", "or": "{} || {}", "not": "!{}"}
_ARITHMETIC = {
    "add": "{} + {}",
    "sub": "{} - {}",
    "mul": "{} * {}",
    "div": "{} / {}",
    "neg": "-{}",
    "fma": "{} * {} + {}",  # fma() would be a slow call unless the host compiles for its own processor
    "select": "{} ? {} : {}",
    "pow": "pow({}, {})",
    **{f: f + "({})" for f in ("sqrt", "cbrt", "exp", "expm1", "log", "log1p", "atan", "erf", "erfc", "sin", "cos")},
}


def literal(number: float) -> str:
    """The same double, in a form that can stand beside any operator."""
    text = "NAN" if math.isnan(number) else repr(float(number)).replace("inf", "HUGE_VAL")
    return f"({text})" if text.startswith("-") else text


def function(name: str, inputs: Sequence[Node], outputs: Sequence[Node]) -> str:
    """`static void name(const double *x, double *y)`, where x holds the symbols `inputs` and y receives `outputs`."""
    with backends.lock:
        program = lower(outputs, special.INLINED)
    places = {symbol.value: f"x[{index}]" for index, symbol in enumerate(inputs)}
    values: list[str] = []
    lines: list[str] = []
    for op, args, value in program.steps:
        if op == "input":
            values.append(places[value])
        elif op == "const" and value != 0:  # some compilers refuse a division by a literal 0, even in a dropped branch
            values.append(literal(value))
        else:
            kind, forms = ("int", _TESTS) if op in _TESTS else ("double", _ARITHMETIC)
            expression = forms[op].format(*[values[arg] for arg in args]) if args else literal(value)
            values.append(f"t{len(lines)}")
            lines.append(f"{kind} {values[-1]} = {expression};")
    if not any(step.op == "input" for step in program.steps):
        lines.append("(void)x;")
    lines += [f"y[{index}] = {values[step]};" for index, step in enumerate(program.outputs)]
    return f"static void {name}(const double *x, double *y)\n{{\n" + "".join(f"    {line}\n" for line in lines) + "}\n"
