"""The hybrids and their pieces. Their names yield to anyone else's."""

from typing import Any

import srfunc


@srfunc.hookimpl
def srfunc_catalogue() -> list[Any]:
    return []
