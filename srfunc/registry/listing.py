"""Entries in groups, as people look for them."""

from __future__ import annotations

from typing import Any, NamedTuple

from srfunc.errors import SrfuncError
from srfunc.registry.entry import Entry
from srfunc.support import names


class Group(NamedTuple):
    title: str
    is_hybrid: bool = False


GROUPS = {
    "short-range": Group("Short-range functional"),
    "screened": Group("Screened hybrid", True),
    "long-range": Group("Long-range corrected", True),
    "attenuated": Group("Other hybrid", True),
    "full-range": Group("Full-range functional"),
    "exchange": Group("Exchange piece"),
    "correlation": Group("Correlation piece"),
    "interaction": Group("Interaction"),
    "kernel": Group("Kernel"),
}


def group_of(entry: Any) -> str:
    """No formula is traced for this."""
    if entry.kind != "functional":
        return entry.kind
    try:
        short, long = entry.exact_exchange or (0, 0)
        if short or long:
            return "screened" if abs(long) < 1e-12 else "long-range" if abs(long - 1) < 1e-12 else "attenuated"
        whole = "short-range" if entry.uses_mu else "full-range"
        return {("x",): "exchange", ("c",): "correlation"}.get(tuple(entry.parts), whole)
    except SrfuncError:  # a hybrid with an unknown piece; `srfunc info` names it
        return "short-range"


def matches(entry: Entry, word: str) -> bool:
    return any(names.loose(word) in names.loose(text) for text in (*entry.all_names, entry.summary))
