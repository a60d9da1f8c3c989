"""The hybrids, their pieces and the Yukawa interaction. Their names yield to anyone else's."""

from typing import Any

import srfunc


@srfunc.hookimpl
def srfunc_catalogue() -> list[Any]:
    # Imported here, so that a program that uses none of them does not wait for them.
    from srfunc_plugins.catalogue.ecmd import ECMD
    from srfunc_plugins.catalogue.hybrids import HYBRIDS
    from srfunc_plugins.catalogue.pieces import PIECES
    from srfunc_plugins.interactions.yukawa import YUKAWA

    return [*HYBRIDS, *PIECES, *ECMD, YUKAWA]
