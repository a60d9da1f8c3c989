"""Write exported files without losing anybody's work. Each holds a checksum of the rest of it."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path

from srfunc.errors import SrfuncError
from srfunc.support import cache


def _with_mark(path: Path, body: bytes) -> bytes:
    mark = f"Written by srfunc export, format 1, checksum {hashlib.sha256(body).hexdigest()[:16]}"
    return (f"! {mark}\n" if path.suffix == ".f90" else f"/* {mark} */\n").encode() + body


def _is_unchanged_export(path: Path) -> bool:
    if not path.is_file():
        return False
    if path.suffix == ".o":
        return cache.is_intact(path.read_bytes())
    content = path.read_bytes().replace(b"\r\n", b"\n")  # version control may have changed the line ends
    return content == _with_mark(path, content.partition(b"\n")[2])


def write_all(texts: Mapping[Path, str | bytes]) -> None:
    """Write every file, or none if one of them is in the way."""
    try:
        for path in texts:
            if os.path.lexists(path) and not _is_unchanged_export(path):
                raise SrfuncError(
                    f"{path} exists, and srfunc did not write it or it was edited since. Nothing was written. "
                    f"Move it away, or choose another folder or prefix."
                )
        for path, text in texts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(cache.sealed(text) if isinstance(text, bytes) else _with_mark(path, text.encode()))
    except OSError as error:
        raise SrfuncError(f"Cannot export to {path.parent}: {error.strerror}. Choose a writable folder.") from error
