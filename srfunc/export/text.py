"""Names, comments and lists for generated code. Whatever a user's text holds, it stays text."""

from __future__ import annotations

import hashlib
import re
import textwrap
import unicodedata
from collections.abc import Iterable

from srfunc.errors import SrfuncError

# Fortran allows 63 characters in a name, and the endings take the rest.
_LONGEST = 40
_WIDTH = 110
# A header of such a name would hide the system's.
_SYSTEM_HEADERS = re.compile(
    "assert|complex|ctype|errno|features|fenv|float|inttypes|limits|locale|math|signal|string|time|unistd|wchar"
    "|std(arg|bool|def|int|io|lib)"
)


def _is_prefix(text: str) -> bool:
    shaped = re.fullmatch("[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*", text)
    return bool(shaped) and len(text) <= _LONGEST and not _SYSTEM_HEADERS.fullmatch(text.lower())


def read_prefix(prefix: object) -> str:
    if not isinstance(prefix, str) or not _is_prefix(prefix):
        raise SrfuncError(
            f"The prefix {prefix!r} cannot start names in C and Fortran. Use up to {_LONGEST} ASCII letters, digits "
            f"and single underscores, such as my_pbe, that begin with a letter and name no standard header."
        )
    return prefix


def prefix_from(name: str) -> str:
    """A prefix that resembles `name`. Where part of the name is lost, a hash keeps it apart from others."""
    spelt = re.sub("(?<=[ =])-|^-", " minus ", unicodedata.normalize("NFKC", name).lower().replace("μ", "mu"))
    plain = "_".join(re.findall("[a-z0-9]+", spelt))
    if _is_prefix(plain) and spelt.isascii():
        return plain
    start = (plain if plain[:1].isalpha() else f"xc_{plain}")[: _LONGEST - 7].rstrip("_")
    return f"{start}_{hashlib.sha256(ascii(name).encode()).hexdigest()[:6]}"


def comment(paragraphs: Iterable[str], margin: str) -> str:
    """Lines that start with `margin`, and can neither end a comment nor upset a preprocessor."""
    lines = []
    for paragraph in paragraphs:
        printable = "".join(character if character.isprintable() else " " for character in paragraph)
        inert = re.sub(r"(\*(?=/)|/(?=\*)|\?(?=\?))", r"\1 ", printable)
        indent = " " * (len(inert) - len(inert.lstrip()))
        lines += textwrap.wrap(inert, _WIDTH, subsequent_indent=indent + "  " * bool(indent)) or [""]
    # A backslash at the end would join the next line to this one.
    return "\n".join(f"{margin} {line}".rstrip() + " ." * line.endswith("\\") for line in lines)


def listing(items: Iterable[str], indent: int, continuation: str = "") -> str:
    """Items between commas, in lines that are broken only between two of them."""
    text = ", ".join(item.replace(" ", "\0") for item in items)
    lines = textwrap.wrap(text, _WIDTH - indent, break_long_words=False, break_on_hyphens=False)
    return f"{continuation}\n{' ' * indent}".join(lines).replace("\0", " ")


def braced(items: Iterable[object]) -> str:
    return "{" + ", ".join(map(str, items)) + "}"


def string_literal(text: str) -> str:
    """A C string that prints as one line."""
    printable = "".join(character if character.isprintable() else " " for character in text).encode()
    return '"' + re.sub(rb"[^\w .,:=()+-]", lambda found: b"\\%03o" % found[0][0], printable).decode() + '"'
