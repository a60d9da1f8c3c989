"""The hooks of a plugin. A plugin is a module in the `srfunc` entry-point group that implements any of them."""

from __future__ import annotations

from collections.abc import Iterable

import pluggy

from srfunc.registry.entry import Entry

hookspec = pluggy.HookspecMarker("srfunc")
hookimpl = pluggy.HookimplMarker("srfunc")


@hookspec
def srfunc_functionals() -> Iterable[Entry] | None:
    """The plugin's functionals: `Formula` and `ArrayFunctional` objects."""


@hookspec
def srfunc_interactions() -> Iterable[Entry] | None:
    """The plugin's `Interaction` objects."""


@hookspec
def srfunc_kernels() -> Iterable[Entry] | None:
    """The plugin's kernels."""


@hookspec(firstresult=True)
def srfunc_find_functional(name: str) -> Entry | None:
    """A functional from a collection too large to list, such as `libxc:NAME`; None if the name is not the plugin's.

    `name` is as the user wrote it, without options.
    """


@hookspec
def srfunc_catalogue() -> Iterable[Entry] | None:
    """Entries of any kind whose names yield to all others, and which are loaded only for a name that no other has.

    A catalogue can thus grow without taking a name from anyone. `catalogue:NAME` always means its entry.
    """
