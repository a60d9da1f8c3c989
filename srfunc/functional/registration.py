"""Adding to srfunc from a script or notebook, with no packaging."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any, TypeVar, overload

from srfunc.errors import SrfuncError
from srfunc.functional.formula import Formula
from srfunc.registry import registry
from srfunc.support import names

_T = TypeVar("_T")
_PARTS = {"x": "exchange", "c": "correlation"}


@overload
def register(item: str, *, part: str, **details: Any) -> Callable[[_T], _T]: ...
@overload
def register(item: _T) -> _T: ...
def register(item: Any, *, part: str | None = None, **details: Any) -> Any:
    """Register a functional, interaction or kernel: an object, or a class below the decorator `@srfunc.register`.

    `@srfunc.register("name", part="x")` registers the formula below it as the exchange (or, with "c", the
    correlation) of the functional `name`. Other keywords go to `Formula`. Registering a name again replaces it.
    """
    if inspect.isfunction(item) or (isinstance(item, str) and part not in _PARTS):
        raise SrfuncError('Write @srfunc.register("name", part="x") above an exchange formula, or part="c".')
    if not isinstance(item, str):
        if part or details:
            raise SrfuncError(f"{item!r} carries its own settings; srfunc.register takes keywords only with a name.")
        registry.add(item)
        return item

    accepted = inspect.signature(Formula).parameters.keys() - {"name", *_PARTS.values()}
    for keyword in details.keys() - accepted:
        raise names.unknown("keyword of srfunc.register:", keyword, sorted(accepted))

    def decorate(function: _T) -> _T:
        earlier = registry.get("functional", item) if registry.origin("functional", item, catalogue=False) else None
        kept = earlier.settings() if isinstance(earlier, Formula) else {}
        registry.add(Formula(item, **{**kept, **details, _PARTS[str(part)]: function}))
        return function

    return decorate


def unregister(name: str) -> None:
    """Remove what `register` added under this name."""
    registry.remove(name)


def register_plugin(plugin: object, name: str | None = None) -> None:
    """Add a module or object that implements srfunc's hooks, as if it were installed."""
    registry.add_plugin(plugin, name or str(getattr(plugin, "__name__", type(plugin).__name__)))
