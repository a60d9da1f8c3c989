"""What the adapters share whose hosts add neither exact exchange nor dispersion."""

from __future__ import annotations

import importlib
from collections.abc import Collection
from types import ModuleType

from srfunc.errors import SrfuncError
from srfunc.extras import MissingExtra
from srfunc.functional import Functional
from srfunc.functional.hosting import require_ingredients, warn_of_missing
from srfunc.functional.lookup import as_functional


def read_functional(functional: Functional | str, host: str, passed: Collection[str]) -> Functional:
    """A functional that reads only the ingredients that the host passes."""
    f = as_functional(functional)
    require_ingredients(f, passed, host)
    if f.is_hybrid and any(f.exact_exchange):
        raise SrfuncError(
            f"{f.name} has exact exchange ({f.exact_exchange}), which {host} would leave out here. For the semilocal "
            f"part alone, pass f - f.exact_exchange."
        )
    warn_of_missing(f, (), host)
    return f


def import_host(module: str) -> ModuleType:
    host = module.partition(".")[0]
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtra(f"srfunc.hosts.{host} needs that program: run pip install {host}. ({error})") from error
