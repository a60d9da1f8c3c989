"""From a name and settings to a kernel."""

from __future__ import annotations

from typing import Any

from srfunc.errors import SrfuncError
from srfunc.kernel import arguments
from srfunc.kernel.base import Kernel
from srfunc.registry import registry
from srfunc.registry.options import merge
from srfunc.support import names


def list_kernels() -> list[str]:
    return registry.names("kernel")


def get_kernel(name: str | Kernel, mu: float | None = None, **options: Any) -> Kernel:
    """A kernel of the unpolarised gas, by name or from another `Kernel`.

    With `mu` it is that of the long-range `interaction` (erf unless given), and with `complement=True` besides it is
    Coulomb's less that one. `static=True` freezes it at u = 0. Any keyword can also stand in the name, as in
    "toulouse:mu=1,route=fit".
    """
    in_text: dict[str, str] = {}
    if isinstance(name, Kernel):
        kernel = name
    else:
        text, in_text = names.split_options(name, "kernel")
        kernel = registry.get("kernel", text)
        if not isinstance(kernel, Kernel):
            raise SrfuncError(f"The kernel {text} must be a subclass of srfunc.Kernel.")
    if mu is not None:
        options["mu"] = arguments.read_mu(mu)
        if "mu" in in_text:
            in_text["mu"] = str(arguments.read_mu(in_text["mu"]))
    changes = merge(in_text, options)
    return kernel.with_options(**changes) if changes else kernel
