"""Splines in pickles. SciPy's own stored form changes from one version to the next, so ours is plain arrays."""

from __future__ import annotations

from typing import Any, ClassVar

from srfunc.errors import SrfuncError

_FORMAT = 1
#: SciPy's classes, and the attributes that are also the arguments of their constructors.
_FIELDS = {"BSpline": ("t", "c", "k"), "PPoly": ("c", "x")}


class HoldsSplines:
    """`_SPLINES` has the kind of each attribute that is a spline or None. A `CubicSpline` comes back as a `PPoly`."""

    _SPLINES: ClassVar[dict[str, str]]

    def __getstate__(self) -> dict[str, Any]:
        return self._plain(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        from scipy import interpolate

        state = dict(state) if "format" in state else self._plain(state)  # version 0.1 stored SciPy's objects
        if (version := state.pop("format")) > _FORMAT:
            raise SrfuncError(f"This spline was stored in format {version}, by a newer srfunc. Upgrade.")
        for name, kind in self._SPLINES.items():
            state[name] = state[name] and getattr(interpolate, kind)(*state[name])
        vars(self).update(state)

    def _plain(self, state: dict[str, Any]) -> dict[str, Any]:
        splines = {name: _fields(state.get(name), kind) for name, kind in self._SPLINES.items()}
        return {**state, **splines, "format": _FORMAT}


def _fields(spline: Any, kind: str) -> list[Any] | None:
    """A spline that another SciPy stored cannot be called, but has its arrays: as `_c` in 1.17, and as `c` before."""
    if spline is None:
        return None
    held = {name.lstrip("_"): value for name, value in vars(spline).items()}
    return [held[name] if name in held else getattr(spline, name) for name in _FIELDS[kind]]
