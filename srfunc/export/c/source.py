"""The C source of an exported functional: the formulas for one point, and one loop that checks and calls them."""

from __future__ import annotations

from string import Template

from srfunc.compiler import c_backend
from srfunc.export.c.header import signature
from srfunc.export.interface import VMU, Argument, Entry, Interface
from srfunc.export.text import braced, listing
from srfunc.functional.routines import build_routine

_SOURCE = Template("""\
/* See $prefix.h for what this computes and how to call it. */
#include "$prefix.h"

#include <fenv.h>
#include <math.h>

enum { INPUTS = $inputs };
static const size_t input_width[INPUTS][2] = {$input_widths};

$loop

static int check(int nspin, size_t np, double mu, double threshold, const double *const *in)
{
    if (nspin != 1 && nspin != 2) return ${PREFIX}_BAD_SHAPE;
    if (np > (size_t)-1 / 2) return ${PREFIX}_BAD_SHAPE; /* a negative count, converted */
    if (!($mu_test)) return ${PREFIX}_BAD_MU;
    if (!(threshold >= 0 && isfinite(threshold))) return ${PREFIX}_BAD_THRESHOLD;
    for (int a = 0; a < INPUTS; a++)
        for (size_t i = 0; i < np * input_width[a][nspin - 1]; i++)
            if (!in[a] || !isfinite(in[a][i])) return ${PREFIX}_BAD_INPUT;
    return ${PREFIX}_OK;
}

static int evaluate(int nspin, size_t np, double mu, double threshold, const double *const *in,
                    double *const *out, const Output *outputs, int count)
{
    /* A formula computes both sides of a choice, and the dropped one may overflow: keep that from the host's traps. */
    fenv_t environment;
    feholdexcept(&environment);
    int status = check(nspin, np, mu, threshold, in);
    if (status == ${PREFIX}_OK) status = loop(nspin - 1, np, mu, threshold, in, out, outputs, count);
    fesetenv(&environment);
    return status;
}

const char *${prefix}_message(int status)
{
    switch (status) {
$messages
    default: return "unknown status";
    }
}

$entries
$formulas""")

_LOOP = Template("""\
/* One point. x holds the inputs, then mu and the threshold; y receives the outputs. */
typedef void Formula(const double *x, double *y);

/* For one and two spins: the values of an output at a point, and the cheapest formula that gives them. */
typedef struct {
    size_t width[2];
    Formula *formula[2];
} Output;

static Formula $formula_names;

enum { X_SIZE = $x_size, Y_SIZE = $y_size };
$tables

static int loop(int s, size_t np, double mu, double threshold, const double *const *in,
                double *const *out, const Output *outputs, int count)
{
    int status = ${PREFIX}_OK;
    while (count > 0 && !out[count - 1]) count--;
    for (size_t p = 0; count > 0 && p < np; p++) {
        double x[X_SIZE], y[Y_SIZE], *next = x;
        for (int a = 0; a < INPUTS; a++)
            for (size_t width = input_width[a][s], i = 0; i < width; i++) *next++ = in[a][p * width + i];
        next[0] = mu;
        next[1] = threshold;
        outputs[count - 1].formula[s](x, y);
        next = y;
        for (int a = 0; a < count; a++) {
            const size_t width = outputs[a].width[s];
            for (size_t i = 0; out[a] && i < width; i++) {
                out[a][p * width + i] = next[i];
                if (!isfinite(next[i])) status = ${PREFIX}_NOT_FINITE;
            }
            next += width;
        }
    }
    return status;
}""")

_ENTRY = Template("""\
$signature
{
    const double *const in[] = {$inputs};
    double *const out[] = {$outputs};
    return evaluate(nspin, np, mu, threshold, in, out, $table, $count);
}
""")


def _formula_name(output: Argument, spins: int) -> str:
    level = "mu_derivative" if output in VMU.outputs else f"order{output.order}"
    return f"{level}_{'polarised' if spins == 2 else 'unpolarised'}"


def table_name(entry: Entry) -> str:
    return "by_mu" if entry is VMU else "by_density"


def _table(entry: Entry) -> str:
    rows = "".join(
        f"    {{{braced(array.widths)}, {braced(_formula_name(array, spins) for spins in (1, 2))}}},"
        f" /* {array.name} */\n"
        for array in entry.outputs
    )
    return f"static const Output {table_name(entry)}[] = {{\n{rows}}};"


def _entry(interface: Interface, entry: Entry) -> str:
    return _ENTRY.substitute(
        signature=signature(interface, entry),
        inputs=", ".join(array.name for array in interface.inputs),
        outputs=listing((array.name for array in entry.outputs), 27),
        table=table_name(entry),
        count=len(entry.outputs),
    )


def _formulas(interface: Interface) -> dict[str, str]:
    f, formulas = interface.functional, {}
    for entry in interface.entries:
        for spins in (1, 2):
            routine = build_routine(f.terms, f.ingredients, spins, entry.outputs[-1].order, dmu=entry is VMU)
            symbols = [*(symbol for columns in routine.inputs.values() for symbol in columns), *routine.scalars]
            results = [node for array in entry.outputs for node in routine.outputs[array.name]]
            name = _formula_name(entry.outputs[-1], spins)
            formulas[name] = c_backend.function(name, symbols, results)
    return formulas


def around(interface: Interface, loop: str, formulas: str = "") -> str:
    """The header's functions, given C that defines `Output`, a table for each widest entry, and `loop`."""
    upper = interface.prefix.upper()
    return _SOURCE.substitute(
        prefix=interface.prefix,
        PREFIX=upper,
        inputs=len(interface.inputs),
        input_widths=", ".join(braced(array.widths) for array in interface.inputs),
        loop=loop,
        mu_test=interface.mu_rule[0],
        messages="\n".join(f'    case {upper}_{key.upper()}: return "{m}";' for key, m in interface.statuses.items()),
        entries="\n".join(_entry(interface, entry) for entry in interface.entries),
        formulas=formulas,
    )


def text(interface: Interface) -> str:
    formulas = _formulas(interface)
    loop = _LOOP.substitute(
        PREFIX=interface.prefix.upper(),
        formula_names=listing(formulas, 15),
        x_size=sum(array.widths[1] for array in interface.inputs) + 2,
        y_size=sum(array.widths[1] for array in interface.derivative_entries[-1].outputs),
        tables="\n".join(map(_table, interface.widest_entries)),
    )
    return around(interface, loop, "\n".join(formulas.values()))
