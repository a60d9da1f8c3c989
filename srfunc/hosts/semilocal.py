"""What the adapters share whose hosts pass a density and its gradient, and nothing else."""

from __future__ import annotations

import importlib
from types import ModuleType

from srfunc.errors import SrfuncError
from srfunc.extras import MissingExtra
from srfunc.functional import Functional
from srfunc.functional.lookup import as_functional


def read_functional(functional: Functional | str, host: str) -> tuple[Functional, bool]:
    """The functional, and whether it needs the gradient."""
    f = as_functional(functional)
    if f.needs == "mgga":
        raise SrfuncError(
            f"{f.name} needs the Laplacian of the density, which {host} cannot pass. Use an LDA or a GGA."
        )
    return f, f.needs == "gga"


def import_host(module: str) -> ModuleType:
    host = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtra(f"srfunc.hosts.{host} needs that program: run pip install {host}. ({error})") from error
