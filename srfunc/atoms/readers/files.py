"""From a user's file to its text, whatever saved it."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from srfunc.errors import SrfuncError

MOST_BYTES = 50_000_000
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_BINARY = {
    b"PK\x03\x04": "a spreadsheet or a zip archive. Save the table as CSV",
    b"\xd0\xcf\x11\xe0": "a spreadsheet. Save the table as CSV",
    b"\x1f\x8b": "compressed. Unpack it with gunzip",
    b"\x93NUMPY": "a NumPy array. Write it with numpy.savetxt",
    b"\x89HDF": "an HDF5 file. Write a table or a Molden file instead",
}
# What word processors and old editors leave: byte-order marks, zero-width and hard spaces, Ctrl-Z, minus signs.
_PLAIN = str.maketrans(
    {**dict.fromkeys("\ufeff\u200b\x1a"), **dict.fromkeys("\xa0\u2009\u202f\f", " "), **dict.fromkeys("−–", "-")}
)


def read_text(path: Path) -> str:
    """The file's text, with plain spaces and minus signs, and `\\n` at the end of each line."""
    data = _read_bytes(path)
    for start, what in _BINARY.items():
        if data.startswith(start):
            raise SrfuncError(f"{path} is not text: it is {what}.")
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8", errors="replace" if encoding else "strict")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")  # digits are the same in every code page
    text = re.sub(r"\r\r?\n|\r", "\n", text.translate(_PLAIN))
    if "\0" in text:
        raise at_line(str(path), text.count("\n", 0, text.index("\0")) + 1, "this is binary data, not text.")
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
        if path.stat().st_size <= MOST_BYTES:
            with path.open("rb") as file:
                data = file.read(MOST_BYTES + 1)  # a pipe has no size to ask for
            if len(data) <= MOST_BYTES:
                return data
    except OSError as error:
        raise SrfuncError(f"Cannot read {path}: {error.strerror}.") from None
    raise SrfuncError(
        f"{path} is too large: the size limit is {MOST_BYTES // 10**6} MB. A few thousand rows describe an atom "
        f"fully, and a Molden file needs only its occupied orbitals."
    )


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
