"""Writing files without losing work."""

from __future__ import annotations

import os
import uuid
from pathlib import Path

from srfunc.errors import SrfuncError


def writable(path: str | os.PathLike[str]) -> Path:
    """Refuse a file that cannot be written. Call it before the work, so that no result is lost."""
    if not isinstance(path, str | os.PathLike):
        raise SrfuncError(f"The output must be the name of a file; got {type(path).__name__}.")
    target = Path(path)
    if not target.parent.is_dir():
        raise SrfuncError(f"Cannot write {target}: the folder {target.parent} does not exist.")
    if target.is_dir():
        raise SrfuncError(f"Cannot write {target}: it is a folder.")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise SrfuncError(f"Cannot write {target}: there is no permission.")
    return target


def replace(path: Path, content: bytes) -> None:
    """Write in one step. An interruption leaves the old file, and a process that has that loaded keeps it."""
    target = path.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise SrfuncError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)
