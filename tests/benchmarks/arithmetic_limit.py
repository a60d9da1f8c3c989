"""`evaluate` beside the processor's peak rate of multiplications: python tests/benchmarks/arithmetic_limit.py

The limit counts only the products and fused multiply-adds for each point. Sums, divisions, choices and memory are free.
"""

import ctypes
import functools

from functionals import MU, POINTS, best_times, random_points

import srfunc
from srfunc.cli.output import print_table
from srfunc.compiler.llvm import backend
from srfunc.compiler.llvm.elementary import INLINED
from srfunc.compiler.llvm.schedule import schedule
from srfunc.functional.routines import build_routine

# Enough independent chains to hide their latency, and few enough for the registers.
CHAINS, REPEATS = 12, 50
PEAK = """define void @peak(ptr %numbers) "prefer-vector-width"="512" "min-legal-vector-width"="512" {{
entry:
%factor = load {kind}, ptr %numbers, align 8
br label %loop
loop:
%i = phi i64 [0, %entry], [%next, %loop]
{before}
{after}
%next = add i64 %i, {lanes}
%more = icmp slt i64 %next, {turns}
br i1 %more, label %loop, label %done
done:
{stores}
ret void
}}
declare {kind} @llvm.fmuladd.v{lanes}f64({kind}, {kind}, {kind})"""
EACH_CHAIN = {
    "before": "%x{k} = phi {kind} [%factor, %entry], [%y{k}, %loop]",
    "after": "%y{k} = call {kind} @llvm.fmuladd.v{lanes}f64({kind} %x{k}, {kind} %factor, {kind} %factor)",
    "stores": "store volatile {kind} %y{k}, ptr %numbers, align 8",
}


def peak_call():
    """A call that makes CHAINS · REPEATS multiply-adds for each point, and the engine that holds its code."""
    lanes = backend.host().lanes
    sizes = {"lanes": lanes, "kind": f"<{lanes} x double>", "turns": REPEATS * POINTS}
    lines = {key: "\n".join(line.format(k=k, **sizes) for k in range(CHAINS)) for key, line in EACH_CHAIN.items()}
    text = PEAK.format(**sizes, **lines)
    engine = backend._load(backend.generate(text, backend.host()), backend.host())
    code = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(engine.get_function_address("peak"))
    return lambda: code((ctypes.c_double * lanes)(*[0.5] * lanes)), engine


def main():
    (peak, _engine), rows = peak_call(), []
    for name in ("gws-pbe", "pmgb-lda", "hse06"):
        f = srfunc.get_functional(name, mu=MU)
        for spins, order in ((1, 1), (1, 2), (2, 1), (2, 2)):
            routine = build_routine(f.terms, f.ingredients, spins, order)
            program = routine.program(INLINED)
            stages = schedule(program, {node.value for node in routine.scalars}, 1, 1).stages
            steps = [program.steps[index] for stage in stages for index in stage]
            products = sum(step.op in ("mul", "fma") for step in steps)
            others = sum(step.op not in ("neg", "input") for step in steps) - products
            times = best_times(
                {"peak": peak, "ours": functools.partial(f.evaluate, *random_points(POINTS, spins), order)}
            )
            limit = products * times["peak"] / (CHAINS * REPEATS)
            rows.append((name, spins, order, products, others, limit, times["ours"], times["ours"] / limit))
    header = "functional", "spins", "order", "products", "other steps", "limit, ns", "measured, ns", "over the limit"
    print_table(header, rows, "For one point", ".4g")


if __name__ == "__main__":
    main()
