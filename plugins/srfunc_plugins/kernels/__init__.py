"""The kernels, one file each."""

from __future__ import annotations

import importlib

import srfunc

_MODULES = (
    *("rpa", "alda", "toulouse", "constantin_pitarke.simple", "constantin_pitarke.general"),
    *("mcs", "cdop", "ra", "gki", "ralda", "akck", "mcp07", "rmcp07"),
)


@srfunc.hookimpl
def srfunc_kernels() -> list[srfunc.Kernel]:
    # Imported only now, so that users of functionals do not pay for them.
    return [importlib.import_module(f"{__name__}.{module}").KERNEL for module in _MODULES]
