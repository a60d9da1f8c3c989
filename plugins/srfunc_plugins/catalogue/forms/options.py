"""A form's constants as the options of a formula."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from srfunc.maths import Value


def with_options(formula: Any, model: Callable[..., Value], defaults: Mapping[str, float]) -> Callable[..., Value]:
    """Give `formula`, which takes any keywords, the arguments of `model` and these options as its signature."""
    arguments = [p for p in inspect.signature(model).parameters.values() if p.kind is p.POSITIONAL_OR_KEYWORD]
    options = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=x) for name, x in defaults.items()]
    formula.__signature__ = inspect.Signature([*arguments, *options])
    return formula
