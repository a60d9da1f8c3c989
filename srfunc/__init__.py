"""Short-range exchange-correlation functionals and kernels for range-separated DFT. Hartree atomic units."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from srfunc import moved
from srfunc.errors import SrfuncError, SrfuncWarning
from srfunc.functional import Functional
from srfunc.functional.array_functional import ArrayFunctional
from srfunc.functional.formula import Formula
from srfunc.functional.hybrid import Hybrid
from srfunc.functional.ingredients.density import Density
from srfunc.functional.lookup import get_functional, list_functionals
from srfunc.functional.nonlocal_parts import Correction, ExactExchange
from srfunc.functional.parameters import derivatives_by
from srfunc.functional.registration import register, register_plugin, unregister
from srfunc.interaction import Interaction, get_interaction, list_interactions
from srfunc.registry.entry import Citation
from srfunc.registry.hookspecs import hookimpl
from srfunc.registry.options import Option

if TYPE_CHECKING:
    from srfunc.checks import check
    from srfunc.kernel import Kernel, get_kernel, list_kernels

__version__ = "0.2.0"

__all__ = [
    "ArrayFunctional",
    "Citation",
    "Correction",
    "Density",
    "ExactExchange",
    "Formula",
    "Functional",
    "Hybrid",
    "Interaction",
    "Kernel",
    "Option",
    "SrfuncError",
    "SrfuncWarning",
    "check",
    "derivatives_by",
    "get_functional",
    "get_interaction",
    "get_kernel",
    "hookimpl",
    "list_functionals",
    "list_interactions",
    "list_kernels",
    "register",
    "register_plugin",
    "unregister",
]

# Imported on first use, which keeps `import srfunc` quick.
_LAZY = {"check": "checks", "Kernel": "kernel", "get_kernel": "kernel", "list_kernels": "kernel"}
_SUBMODULES = ("atoms", "comparison", "export", "gas", "hosts", "kernel", "maths", "reference", "reproduce", "uniform")


def __getattr__(name: str) -> Any:
    if name in _LAZY:
        return getattr(importlib.import_module(f"srfunc.{_LAZY[name]}"), name)
    if name in _SUBMODULES or f"srfunc.{name}" in moved.HOMES:
        return importlib.import_module(f"srfunc.{name}")
    raise AttributeError(f"module 'srfunc' has no attribute {name!r}")
