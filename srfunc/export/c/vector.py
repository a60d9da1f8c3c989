"""The functions of the C header as an object file, with the machine code of `evaluate` behind them."""

from __future__ import annotations

from string import Template

from srfunc.export.c import header, source
from srfunc.export.interface import Interface
from srfunc.export.machine import toolchain
from srfunc.export.machine.code import MachineCode, table

_LOOP = Template("""\
#include "machine.h"

$tables

static int loop(int s, size_t np, double mu, double threshold, const double *const *in,
                double *const *out, const Output *outputs, int count)
{
    const size_t unsound = compute(processor_level(), s, np, mu, threshold, in, out, outputs, count);
    return unsound < np ? ${PREFIX}_NOT_FINITE : ${PREFIX}_OK;
}""")


def object_file(interface: Interface) -> bytes:
    toolchain.compiler()
    code, prefix = MachineCode(interface.functional, interface.functional.ingredients), interface.prefix
    tables = [table(source.table_name(entry), map(code.output, entry.outputs)) for entry in interface.widest_entries]
    loop = _LOOP.substitute(PREFIX=prefix.upper(), tables="\n".join([*code.declarations, *tables]))
    # The header gets another name, so that no prefix can hide machine.h.
    text = source.around(interface, loop).replace(f'#include "{prefix}.h"', '#include "exported.h"', 1)
    return toolchain.link(
        {"exported.h": header.text(interface), "exported.c": text}, [*code.objects, "-r", "-nostdlib"]
    )
