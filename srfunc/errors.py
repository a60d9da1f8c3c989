"""The error and the warning that srfunc gives its users."""

import inspect
import warnings


class SrfuncError(ValueError):
    """Bad input. The message names the cause and the cure."""


class SrfuncWarning(UserWarning):
    """A result that stands but deserves a look, or a plugin that was left out."""


def warn(message: str) -> None:
    """Points at the first line outside srfunc, however deep the call."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in ("srfunc", "srfunc_plugins"):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, SrfuncWarning, stacklevel=level)
