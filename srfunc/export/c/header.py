"""The C header of an exported functional."""

from __future__ import annotations

from string import Template

from srfunc.compiler.c_backend import literal
from srfunc.export.interface import Entry, Interface
from srfunc.export.text import comment, listing

_HEADER = Template("""\
/*
$description
 */
#ifndef SRFUNC_${PREFIX}_H
#define SRFUNC_${PREFIX}_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The settings that it was exported with, to pass as arguments, and what the host adds. */
$constants

/* What the functions return. After a bad argument, no output has been touched. */
enum {
$statuses
};

/* A status in words. */
const char *${prefix}_message(int status);

$prototypes

#ifdef __cplusplus
}
#endif

#endif
""")


def signature(interface: Interface, entry: Entry) -> str:
    inputs = listing((f"const double *{array.name}" for array in interface.inputs), 4)
    outputs = listing((f"double *{array.name}" for array in entry.outputs), 4)
    scalars = "int nspin, size_t np, double mu, double threshold"
    return f"int {interface.prefix}_{entry.name}(\n    {scalars}, {inputs},\n    {outputs})"


def _usage(interface: Interface) -> list[str]:
    prefix, entry = interface.prefix, interface.derivative_entries[:2][-1]
    arrays = ", ".join(array.name for array in [*interface.inputs, *entry.outputs])
    source = f"Compile {prefix}.c as C99 or C++, without -ffast-math, and link"
    return [
        "",
        f"{f'Link {prefix}.o' if interface.is_object else source} with -lm. Then:",
        f"  int status = {prefix}_{entry.name}(nspin, np, mu, {prefix.upper()}_THRESHOLD, {arrays});",
        f"  if (status != {prefix.upper()}_OK) puts({prefix}_message(status));",
        "Any output may be NULL, and a call costs only what its highest remaining order costs. The functions keep "
        "no state, so threads may call them at once.",
    ]


def text(interface: Interface) -> str:
    upper = interface.prefix.upper()
    statuses = (f"    /* {message} */\n    {upper}_{name.upper()}" for name, message in interface.statuses.items())
    return _HEADER.substitute(
        prefix=interface.prefix,
        PREFIX=upper,
        description=comment([*interface.description(), *_usage(interface)], " *"),
        constants="\n".join(f"#define {upper}_{key.upper()} {literal(x)}" for key, x in interface.constants.items()),
        statuses=",\n".join(f"{status} = {number}" for number, status in enumerate(statuses)),
        prototypes="\n\n".join(f"{signature(interface, entry)};" for entry in interface.entries),
    )
