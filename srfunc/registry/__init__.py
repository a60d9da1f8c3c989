"""The hooks, and the entries that plugins bring through them."""

from srfunc.registry.discovery import KINDS, Registry, as_entry, registry

__all__ = ["KINDS", "Registry", "as_entry", "registry"]
