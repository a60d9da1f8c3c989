"""Built files on disk. Each ends in a checksum and appears in one step, so any number of jobs can share the folder."""

from __future__ import annotations

import atexit
import functools
import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from srfunc.support.files import replace

_MARK = b"\nsrfunc binary, format 1, checksum "


def digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def sealed(content: bytes) -> bytes:
    """Linkers and loaders ignore what follows an object's last section."""
    return content + _MARK + hashlib.sha256(content).hexdigest().encode()


def is_intact(content: bytes) -> bool:
    return content == sealed(content.rpartition(_MARK)[0])


@functools.cache
def _temporary_folder() -> Path:
    made = tempfile.mkdtemp(prefix="srfunc-")
    atexit.register(shutil.rmtree, made, ignore_errors=True)
    return Path(made)


def folder() -> Path:
    """SRFUNC_CACHE, or else srfunc in the user's cache. If that cannot be written, one that lasts for this process."""
    base = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    wanted = Path(os.environ.get("SRFUNC_CACHE") or Path(base, "srfunc")).absolute()
    try:
        wanted.mkdir(parents=True, exist_ok=True)
    except OSError:
        return _temporary_folder()
    return wanted if os.access(wanted, os.W_OK) else _temporary_folder()


def cached(name: str, build: Callable[[], bytes]) -> Path:
    """The file of that name, built if it is missing or damaged. The name must cover all that its content depends on."""
    path = folder() / name
    try:
        if is_intact(path.read_bytes()):
            return path
    except OSError:
        pass
    replace(path, sealed(build()))
    return path
