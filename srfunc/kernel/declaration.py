"""What a kernel's class says about itself: its options, and the variables that its methods take."""

from __future__ import annotations

import collections.abc
import dataclasses
import inspect
import typing
from collections.abc import Collection
from typing import Any

from srfunc.errors import SrfuncError
from srfunc.registry.options import Option, options_of

#: The variables that each method of an author's may ask for, by name.
VARIABLES = {
    "reduced": ("rs", "Q", "w", "mu"),
    "transform": ("rs", "r", "w", "mu"),
    "corner": ("rs", "mu"),
    "doubt": ("rs", "mu"),
}


class _ChoiceOrFunction(Option):
    def read(self, value: Any, owner: str) -> Any:
        return value if callable(value) else super().read(value, owner)


def _hints(cls: type) -> dict[str, Any]:
    try:
        return typing.get_type_hints(cls)
    except (NameError, TypeError):  # annotations may name what is not imported
        return {name: Any for base in reversed(cls.__mro__) for name in inspect.get_annotations(base)}


def declared_options(cls: type, reserved: Collection[str]) -> dict[str, Option]:
    """One option for each annotated class attribute. A `Literal` gives its choices, and `| Callable` admits code."""
    hints = {
        name: hint
        for name, hint in _hints(cls).items()
        if name not in reserved and not name.startswith("_") and typing.get_origin(hint) is not typing.ClassVar
    }
    for name in hints:
        if not hasattr(cls, name) or not isinstance(getattr(cls, name), collections.abc.Hashable):
            raise SrfuncError(f"The option {name} of {cls.__name__} needs an immutable default value.")
    fields = [(name, hint, getattr(cls, name)) for name, hint in hints.items()]
    options = options_of(dataclasses.make_dataclass(cls.__name__, fields, kw_only=True))
    for name, hint in hints.items():
        if any((typing.get_origin(member) or member) is collections.abc.Callable for member in typing.get_args(hint)):
            options[name] = _ChoiceOrFunction(**vars(options[name]))
    return options


def variables_of(cls: type, method: str) -> tuple[str, ...]:
    """The variables that a method asks for; none if the class lacks it."""
    if not hasattr(cls, method):
        return ()
    asked = tuple(inspect.signature(getattr(cls, method)).parameters)
    if not asked or asked[0] in VARIABLES[method] or not set(asked[1:]) <= set(VARIABLES[method]):
        raise SrfuncError(
            f"{cls.__name__}.{method} must take `self` and then any of {', '.join(VARIABLES[method])}, by those "
            f"names; got ({', '.join(asked)}). Options are annotated class attributes, such as `alpha: float = 0.5`."
        )
    return asked[1:]
