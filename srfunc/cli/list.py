"""srfunc list"""

from __future__ import annotations

from srfunc.cli.arguments import Format, FormatOption
from srfunc.cli.output import print_records, print_table
from srfunc.registry import KINDS, registry


def command(format: FormatOption = Format.table) -> None:
    """List the functionals, interactions and kernels."""
    records = [
        {"kind": kind, "name": name, "summary": registry.get(kind, name).summary, "plugin": registry.origin(kind, name)}
        for kind in KINDS
        for name in registry.names(kind)
    ]
    if format is not Format.table:
        print_records(records, format)
        return
    for kind in KINDS:
        rows = [(record["name"], record["summary"]) for record in records if record["kind"] == kind]
        print_table((kind.capitalize(), "What it is"), rows)
        print()
    print("`srfunc info NAME` says more. With PySCF or pylibxc, libxc:NAME is any LDA or GGA of Libxc.")
