"""From a user's file to its text, whatever saved it."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from srfunc.atoms.readers import formats
from srfunc.errors import SrfuncError

MOST_BYTES = 50_000_000
_SAMPLE_BYTES = 100_000
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# What word processors and old editors leave: byte-order marks, zero-width and hard spaces, Ctrl-Z, minus signs.
_PLAIN = str.maketrans(
    {**dict.fromkeys("\ufeff\u200b\x1a"), **dict.fromkeys("\xa0\u2009\u202f\f", " "), **dict.fromkeys("−–", "-")}
)


def read_text(path: Path) -> str:
    """The file's text, with plain spaces and minus signs, and `\\n` at the end of each line."""
    data = _read_bytes(path)
    if refusal := formats.unread(str(path), data):
        raise refusal
    text = _decoded(data)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        problem = f"this is binary data, not text. {formats.READ}"
        raise formats.unread_binary(str(path)) or at_line(str(path), line, problem)
    if not text.strip():
        raise SrfuncError(f"{path} is empty.")
    return text


def at_line(name: str, line: int, problem: str) -> SrfuncError:
    return SrfuncError(f"{name}, line {line}: {problem}")


def quoted(text: str) -> str:
    """A piece of a file, short enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(_SAMPLE_BYTES)
            if path.stat().st_size <= MOST_BYTES:
                data += file.read(MOST_BYTES + 1 - len(data))  # a pipe has no size to ask for
                if len(data) <= MOST_BYTES:
                    return data
    except OSError as error:
        raise SrfuncError(f"Cannot read {path}: {error.strerror}.") from None
    except ValueError:
        raise SrfuncError(f"{str(path)!r} is no name of a file.") from None
    name, text = str(path), _decoded(data[:_SAMPLE_BYTES])
    refusal = formats.unread(name, data) or (
        formats.unread_binary(name) if "\0" in text else formats.unread(name, text)
    )
    raise refusal or SrfuncError(
        f"{path} is too large: the size limit is {MOST_BYTES // 10**6} MB. A few thousand rows describe an atom "
        f"fully, and a Molden file needs only its occupied orbitals."
    )


def _decoded(data: bytes) -> str:
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8", errors="replace" if encoding else "strict")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")  # digits are the same in every code page
    return re.sub(r"\r\r?\n|\r", "\n", text.translate(_PLAIN))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: every other byte of Latin text is zero.
    start = data[:2000]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and start.count(0) < 0.6 * len(start):
            return encoding
    return None
