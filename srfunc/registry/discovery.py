"""The plugins, and the functionals, interactions and kernels that they bring. Nothing loads before it is asked for."""

from __future__ import annotations

import re
import threading
import warnings
from collections.abc import Iterable
from typing import Any

import pluggy

from srfunc.errors import SrfuncError, SrfuncWarning
from srfunc.registry import hookspecs
from srfunc.registry.entry import Entry
from srfunc.support import names

KINDS = ("functional", "interaction", "kernel")
_OWN_CODE = "your own code"


def _warn(message: str) -> None:
    warnings.warn(message, SrfuncWarning, stacklevel=2)


def as_entry(item: Any, kinds: Iterable[str]) -> Any:
    """An entry of one of these kinds, from itself or its class."""
    entry = item() if isinstance(item, type) and issubclass(item, Entry) else item
    if not isinstance(entry, Entry) or entry.kind not in kinds:
        raise SrfuncError(f"{item!r} is no {' or '.join(kinds)} of srfunc.")
    if not isinstance(entry.name, str) or not re.fullmatch(r"[^\s:,=]+", entry.name):
        raise SrfuncError(f"The {entry.kind} needs a name without spaces, colons, commas or `=`; got {entry.name!r}.")
    return entry


class Registry:
    """A clash of names is settled by a rule, not by the order of loading: srfunc's own plugins come first, then the
    other distributions alphabetically, then plugins registered at run time.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._manager: pluggy.PluginManager | None = None
        self._plugins: list[str] = []
        self._asked: set[tuple[str, str]] = set()
        self._entries: dict[str, dict[str, tuple[Entry, str]]] = {kind: {} for kind in KINDS}

    def _load(self) -> pluggy.PluginManager:
        if self._manager is None:
            from importlib import metadata

            self._manager = pluggy.PluginManager("srfunc")
            self._manager.add_hookspecs(hookspecs)
            points = [(p.dist.name if p.dist else "", p.name, p) for p in metadata.entry_points(group="srfunc")]
            for distribution, name, point in sorted(points, key=lambda item: (item[0] != "srfunc", *item[:2])):
                label = f"{name} ({distribution})"
                try:
                    self.add_plugin(point.load(), label)
                except (Exception, SystemExit) as error:
                    _warn(f"The plugin {label} failed to load and is left out: {type(error).__name__}: {error}")
        return self._manager

    def add_plugin(self, plugin: object, label: str) -> None:
        with self._lock:
            manager = self._load()
            if manager.is_registered(plugin) or manager.has_plugin(label):
                raise SrfuncError(f"The plugin {label} is already registered.")
            try:
                manager.register(plugin, label)
                manager.check_pending()
                if not manager.get_hookcallers(plugin):
                    raise SrfuncError(f"The plugin {label} implements no hook. Mark its hooks with @srfunc.hookimpl.")
            except (pluggy.PluginValidationError, SrfuncError) as error:
                manager.unregister(name=label)
                raise SrfuncError(str(error)) from None
            self._plugins.append(label)

    def _call(self, label: str, hook: str, **arguments: Any) -> Any:
        """One plugin's answer alone, so that its failure costs no other."""
        for implementation in getattr(self._load().hook, hook).get_hookimpls():
            if implementation.plugin_name == label:
                return implementation.function(*[arguments[name] for name in implementation.argnames])
        return None

    def _table(self, kind: str) -> dict[str, tuple[Entry, str]]:
        with self._lock:
            self._load()
            for label in self._plugins:
                if (kind, label) not in self._asked:
                    self._asked.add((kind, label))
                    self._collect(kind, label)
            return self._entries[kind]

    def _collect(self, kind: str, label: str) -> None:
        try:
            answer = self._call(label, f"srfunc_{kind}s") or ()
            items = answer if isinstance(answer, Iterable) else [answer]
            entries = [as_entry(item, [kind]) for item in items]
        except Exception as error:
            _warn(f"The plugin {label} failed to give its {kind}s, which are left out: {type(error).__name__}: {error}")
            return
        for entry in entries:
            holder, origin = self._entries[kind].setdefault(names.normalise(entry.name), (entry, label))
            if holder is not entry:
                _warn(f"The {kind} {entry.name!r} of the plugin {label} is left out: the name is taken by {origin}.")

    def add(self, item: Any) -> None:
        """Register one entry at run time. It may replace an earlier one of that origin, as a notebook cell does."""
        entry = as_entry(item, KINDS)
        with self._lock:
            table, name = self._table(entry.kind), names.normalise(entry.name)
            if name in table and table[name][1] != _OWN_CODE:
                raise SrfuncError(f"The {entry.kind} name {name!r} is taken by {table[name][1]}. Choose another.")
            table[name] = (entry, _OWN_CODE)

    def remove(self, name: str) -> None:
        key = names.normalise(name)
        with self._lock:
            tables = [table for table in self._entries.values() if key in table and table[key][1] == _OWN_CODE]
            if not tables:
                raise SrfuncError(f"{name!r} was not added with srfunc.register, so it cannot be removed.")
            for table in tables:
                del table[key]

    def names(self, kind: str) -> list[str]:
        return list(self._table(kind))

    def origin(self, kind: str, name: str) -> str | None:
        """The plugin behind a listed name."""
        return self._table(kind).get(names.normalise(name), (None, None))[1]

    def is_from_plugin(self, entry: Entry) -> bool:
        """Whether another process would find this very entry by its name."""
        holder, origin = self._table(entry.kind).get(names.normalise(entry.name), (None, _OWN_CODE))
        return holder is entry and origin != _OWN_CODE

    def get(self, kind: str, name: str) -> Any:
        table = self._table(kind)
        if names.normalise(name) in table:
            return table[names.normalise(name)][0]
        for label in self._plugins if kind == "functional" else ():
            try:
                found = self._call(label, "srfunc_find_functional", name=name)
            except (SrfuncError, SrfuncWarning):
                raise
            except Exception as error:
                _warn(f"The plugin {label} failed while looking for {name!r}: {type(error).__name__}: {error}")
            else:
                if found is not None:
                    return found
        raise names.unknown(kind, name, table)


registry = Registry()
