"""The hooks of a plugin. A plugin is a module in the `srfunc` entry-point group that implements any of them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from srfunc.definition import Definition
    from srfunc.entry import Entry
    from srfunc.interaction import Interaction

hookspec = pluggy.HookspecMarker("srfunc")
hookimpl = pluggy.HookimplMarker("srfunc")


@hookspec
def srfunc_functionals() -> Iterable[Definition] | None:
    """The plugin's functionals: `Formula` and `ArrayFunctional` objects."""


@hookspec
def srfunc_interactions() -> Iterable[Interaction] | None:
    """The plugin's `Interaction` objects."""


@hookspec
def srfunc_kernels() -> Iterable[Entry] | None:
    """The plugin's kernels."""


@hookspec(firstresult=True)
def srfunc_find_functional(name: str) -> Definition | None:
    """A functional from a collection too large to list, such as `libxc:NAME`; None if the name is not the plugin's.

    `name` is as the user wrote it, without options.
    """
