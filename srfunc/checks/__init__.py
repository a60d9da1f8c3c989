"""Checks of a functional, an interaction or a kernel, for their authors."""

from __future__ import annotations

from typing import Any

from srfunc.checks import functionals, interactions, kernels
from srfunc.checks.report import CheckFailed, Outcome, Report
from srfunc.errors import SrfuncError
from srfunc.functional import Functional
from srfunc.registry import KINDS, registry
from srfunc.registry.entry import Entry
from srfunc.support import names

__all__ = ["CheckFailed", "Outcome", "Report", "check", "run_checks"]

_CHECKERS = {"functional": functionals.report, "interaction": interactions.report, "kernel": kernels.report}


def check(subject: str | Functional | Entry, *, kind: str | None = None, **settings: Any) -> Report:
    """Check a functional, interaction or kernel, by name or as an object. Raises `CheckFailed` unless it passes.

    `settings` are the keywords of `get_functional` or `get_kernel`. A functional also takes `order`, the highest
    derivative to check. `kind` is needed only for a name that, say, a functional and a kernel share.
    """
    __tracebackhide__ = True  # pytest then shows the author's line and the report, not this function
    report = run_checks(subject, kind=kind, **settings)
    if not report.passed:
        raise CheckFailed(report)
    return report


def run_checks(subject: str | Functional | Entry, *, kind: str | None = None, **settings: Any) -> Report:
    """As `check`, but a failure is only reported."""
    if kind is not None and kind not in KINDS:
        raise names.unknown("kind", kind, KINDS)
    if isinstance(subject, type) and issubclass(subject, Entry):
        subject = subject()
    if isinstance(subject, str):
        return _CHECKERS[kind or _kind_of_name(subject)](subject, **settings)
    if not isinstance(subject, Functional | Entry):
        raise SrfuncError(
            f"Cannot check {subject!r}. Pass the name or the object of a functional, an interaction or a kernel; "
            f"a bare formula needs @srfunc.register or srfunc.Formula first."
        )
    own_kind = subject.kind if isinstance(subject, Entry) else "functional"
    if kind not in (None, own_kind):
        raise SrfuncError(f"{subject!r} is no {kind}. Leave out kind.")
    return _CHECKERS[own_kind](subject, **settings)


def _kind_of_name(text: str) -> str:
    name, _ = names.split_options(text, "functional")
    for kind in registry.kinds_of(name):
        return kind
    try:
        registry.get("functional", name)
    except SrfuncError:
        if ":" in name:  # the plugin behind the prefix knows best what is wrong
            raise
        known = [other for kind in KINDS for other in registry.names(kind)]
        error = names.unknown("functional, interaction or kernel", name, known)
        raise SrfuncError(f"{error} A plugin must be installed before it is checked.") from None
    return "functional"
