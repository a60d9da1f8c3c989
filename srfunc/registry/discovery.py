"""The plugins, and the functionals, interactions and kernels that they bring. Nothing loads before it is asked for."""

from __future__ import annotations

import re
import threading
from collections.abc import Iterable
from typing import Any

import pluggy

from srfunc.errors import SrfuncError, SrfuncWarning, warn
from srfunc.registry import hookspecs
from srfunc.registry.entry import Entry
from srfunc.support import names

KINDS = ("functional", "interaction", "kernel")
_OWN_CODE = "your own code"
_CATALOGUE = "catalogue"


def as_entry(item: Any, kinds: Iterable[str]) -> Any:
    """An entry of one of these kinds, from itself or its class."""
    entry = item() if isinstance(item, type) and issubclass(item, Entry) else item
    if not isinstance(entry, Entry) or entry.kind not in kinds:
        raise SrfuncError(f"{item!r} is no {' or '.join(kinds)} of srfunc.")
    for name in entry.all_names:
        if not isinstance(name, str) or not re.fullmatch(r"[^\s:,=]+", name):
            raise SrfuncError(f"The {entry.kind} needs a name without spaces, colons, commas or `=`; got {name!r}.")
    return entry


class Registry:
    """A clash of names is settled by a rule, not by the order of loading: srfunc's own plugins come first, then the
    other distributions alphabetically, then plugins registered at run time. Aliases follow, and catalogues last.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._manager: pluggy.PluginManager | None = None
        self._plugins: list[str] = []
        self._asked: set[tuple[str, str]] = set()
        self._entries: dict[str, dict[str, tuple[Entry, str]]] = {kind: {} for kind in KINDS}
        self._catalogued: dict[str, dict[str, tuple[Entry, str]]] = {kind: {} for kind in KINDS}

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
                    warn(f"The plugin {label} failed to load and is left out: {type(error).__name__}: {error}")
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

    def _table(self, kind: str, catalogue: bool = False) -> dict[str, tuple[Entry, str]]:
        hook = _CATALOGUE if catalogue else f"{kind}s"
        with self._lock:
            self._load()
            for label in self._plugins:
                if (hook, label) not in self._asked:
                    self._asked.add((hook, label))
                    self._collect(hook, KINDS if catalogue else [kind], label)
            return (self._catalogued if catalogue else self._entries)[kind]

    def _collect(self, hook: str, kinds: Iterable[str], label: str) -> None:
        try:
            answer = self._call(label, f"srfunc_{hook}") or ()
            items = answer if isinstance(answer, Iterable) else [answer]
            entries = [as_entry(item, kinds) for item in items]
        except Exception as error:
            warn(f"The plugin {label} failed to give its {hook}, which are left out: {type(error).__name__}: {error}")
            return
        for entry in entries:
            table = (self._catalogued if hook == _CATALOGUE else self._entries)[entry.kind]
            for key in map(names.loose, entry.all_names) if hook == _CATALOGUE else [names.normalise(entry.name)]:
                holder, origin = table.setdefault(key, (entry, label))
                if holder is not entry:
                    what = f"The {entry.kind} {entry.name!r} of the plugin {label}"
                    warn(f"{what} is left out: the name is taken by {origin}.")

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

    def entries(self, kind: str, catalogue: bool = True) -> dict[str, Any]:
        """Each entry once, under a name that leads to it."""
        found = {name: entry for name, (entry, _) in self._table(kind).items()}
        for entry in dict.fromkeys(entry for entry, _ in self._table(kind, True).values()) if catalogue else ():
            free = (name for name in entry.all_names if self._listed(kind, name)[0] is entry)
            found[names.normalise(next(free, f"{_CATALOGUE}:{entry.name}"))] = entry
        return found

    def names(self, kind: str, catalogue: bool = True) -> list[str]:
        return list(self.entries(kind, catalogue))

    def _listed(self, kind: str, name: str, catalogue: bool = True) -> tuple[Any, str | None]:
        """The entry of that name and its origin, or two Nones. Without `catalogue`, aliases do not count either."""
        prefix, _, rest = name.partition(":")
        if names.normalise(prefix) == _CATALOGUE and rest:
            return self._table(kind, True).get(names.loose(rest), (None, None))
        table = self._table(kind)
        if names.normalise(name) in table or not catalogue:
            return table.get(names.normalise(name), (None, None))
        for entry, origin in reversed(table.values()):
            if names.loose(name) in map(names.loose, entry.all_names[1:]):
                return entry, origin
        return self._table(kind, True).get(names.loose(name), (None, None))

    def origin(self, kind: str, name: str, catalogue: bool = True) -> str | None:
        """The plugin behind a listed name."""
        return self._listed(kind, name, catalogue)[1]

    def kinds_of(self, name: str) -> list[str]:
        """The kinds that have an entry of this name. The catalogue yields here too."""
        own, listed = ([kind for kind in KINDS if self.origin(kind, name, wide)] for wide in (False, True))
        return own or listed

    def lasting_name(self, entry: Entry) -> str | None:
        """The name by which another process would find this very entry, if there is one."""
        for name in (entry.name, f"{_CATALOGUE}:{entry.name}"):
            holder, origin = self._listed(entry.kind, name, catalogue=False)
            if holder is entry:
                return None if origin == _OWN_CODE else name
        return None

    def is_from_plugin(self, entry: Entry) -> bool:
        return self.lasting_name(entry) is not None

    def get(self, kind: str, name: str, catalogue: bool = True) -> Any:
        found = self._listed(kind, name, catalogue=False)[0]
        for label in self._plugins if kind == "functional" else ():
            try:
                found = self._call(label, "srfunc_find_functional", name=name) if found is None else found
            except (SrfuncError, SrfuncWarning):
                raise
            except Exception as error:
                warn(f"The plugin {label} failed while looking for {name!r}: {type(error).__name__}: {error}")
        if found is None and (found := self._listed(kind, name, catalogue)[0]) is None:
            raise names.unknown(kind, name, self.names(kind, catalogue), self.aliases(kind) if catalogue else ())
        return found

    def aliases(self, kind: str) -> list[str]:
        return [names.normalise(name) for entry in self.entries(kind).values() for name in entry.all_names[1:]]


registry = Registry()
