"""Names as users write them."""

from __future__ import annotations

import difflib
import re
from collections.abc import Collection, Iterable

from srfunc.errors import SrfuncError

_MOST_CHOICES = 40


def normalise(name: str) -> str:
    """The one spelling of a name: lower case, `-` for `_`, `mu` for `μ`."""
    return name.strip().casefold().replace("_", "-").replace("μ", "mu")  # casefold also turns the micro sign into μ


def loose(name: str) -> str:
    """Aliases and the catalogue's names match with or without hyphens, and with ω for w."""
    return normalise(name).replace("ω", "w").replace("²", "2").replace("-", "")


def split_options(text: object, kind: str) -> tuple[str, dict[str, str]]:
    """Split `name:option=value,option=value`. The name and the values may hold colons."""
    if not isinstance(text, str):
        raise SrfuncError(f"The name of the {kind} must be text, not {type(text).__name__}: got {text!r}.")
    name, *settings = re.split(r"[:,](?=[^:,=]*=)", text)
    options: dict[str, str] = {}
    for setting in settings:
        key, _, value = (piece.strip() for piece in setting.partition("="))
        key = normalise(key).replace("-", "_")
        if not key or not value or "," in value:
            raise SrfuncError(f"Cannot read {setting!r} in {text!r}. Write options as name:option=value,option=value.")
        if key in options:
            raise SrfuncError(f"{text!r} sets {key} twice. Keep one.")
        options[key] = value
    return name.strip(), options


def unknown(what: str, name: object, known: Iterable[str], aliases: Iterable[str] = ()) -> SrfuncError:
    """The error for a name that is not among `known`, with the nearest ones."""
    known = list(known)
    nearest = difflib.get_close_matches(normalise(str(name)), [*known, *aliases], n=3)
    guess = f" Did you mean {' or '.join(map(repr, nearest))}?" if nearest else ""
    shown = known if len(known) <= _MOST_CHOICES else [*known[: _MOST_CHOICES // 2], "and more in `srfunc list`"]
    choices = f" Choose from: {', '.join(shown)}." if known else " There are none."
    return SrfuncError(f"Unknown {what} {name!r}.{guess}{choices}")


def choose(value: object, what: str, choices: Collection[str]) -> str:
    """The one of `choices` that `value` spells."""
    chosen = normalise(str(value))
    if chosen not in choices:
        raise unknown(what, value, choices)
    return chosen


def read_part(part: object) -> str:
    chosen = normalise(str(part))
    if chosen not in ("x", "c", "xc"):
        raise SrfuncError(f'Unknown part {part!r}. Use "x" for exchange, "c" for correlation or "xc" for both.')
    return chosen
