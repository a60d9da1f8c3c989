"""The options of a functional or kernel, and the values that they accept."""

from __future__ import annotations

import inspect
import math
import typing
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from srfunc.errors import SrfuncError
from srfunc.support import names

_TRUTH = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}


@dataclass(frozen=True)
class Option:
    """An option takes values of its default's type, or one of `choices`."""

    name: str
    default: Any
    choices: tuple[Any, ...] = ()
    kind: type | None = None

    def read(self, value: Any, owner: str) -> Any:
        """Check a value, converting it if it came as text."""
        kind = self.kind or type(self.default)
        if value is None and self.default is None:
            return None
        if self.choices:
            by_name = {names.normalise(str(choice)): choice for choice in self.choices}
            return by_name[names.choose(value, f"value of {owner}'s option {self.name}:", by_name)]
        try:
            if kind is bool:
                return _TRUTH[str(value).lower()]
            if issubclass(kind, Real):
                number = float(value)
                if not math.isfinite(number) or isinstance(value, bool):
                    raise ValueError
                return int(number) if kind is int and number.is_integer() else number
            hash(value)
        except (KeyError, TypeError, ValueError, OverflowError):
            wanted = "true or false" if kind is bool else "a finite number" if issubclass(kind, Real) else "immutable"
            raise SrfuncError(f"The option {self.name} of {owner} must be {wanted}; got {value!r}.") from None
        return value


def options_of(function: Callable[..., Any]) -> dict[str, Option]:
    """One option for each keyword-only parameter. A `Literal` annotation gives its choices."""
    try:
        hints = typing.get_type_hints(function)
    except (NameError, TypeError):  # annotations are optional, and may name what is not imported
        hints = {}
    options = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.KEYWORD_ONLY:
            if parameter.default is parameter.empty:
                raise SrfuncError(f"The option {name} of {function.__name__} needs a default value.")
            hint = hints.get(name)
            members = (hint, *typing.get_args(hint))
            literals = [member for member in members if typing.get_origin(member) is typing.Literal]
            choices = tuple(choice for literal in literals for choice in typing.get_args(literal))
            kind = next((kind for kind in (bool, float, int) if kind in members), None)
            options[name] = Option(name, parameter.default, choices, kind)
    return options


def settle(declared: Mapping[str, Option], given: Mapping[str, Any], owner: str) -> dict[str, Any]:
    """A checked value for every declared option."""
    by_name = {name.lower(): option for name, option in declared.items()}
    values = {name: option.default for name, option in declared.items()}
    for name, value in given.items():
        option = declared.get(name) or by_name.get(name.lower())
        if option is None:
            raise names.unknown(f"option of {owner}:", name, declared)
        values[option.name] = option.read(value, owner)
    return values


def merge(in_text: Mapping[str, str], by_keyword: Mapping[str, Any]) -> dict[str, Any]:
    """Options written in a name together with those given by keyword."""
    for name in in_text.keys() & by_keyword.keys():
        if names.normalise(in_text[name]) != names.normalise(str(by_keyword[name])):
            raise SrfuncError(f"{name} is {in_text[name]} in the name but {by_keyword[name]} by keyword. Give it once.")
    return {**in_text, **by_keyword}
