import importlib

import pytest

import srfunc
from srfunc import atoms, comparison, moved


@pytest.mark.parametrize("old", moved.HOMES)
def test_an_old_module_has_the_names_of_its_homes(old):
    pytest.importorskip("pyscf")
    module = importlib.import_module(old)
    for home in map(importlib.import_module, moved.HOMES[old].split()):
        defined = [name for name, value in vars(home).items() if getattr(value, "__module__", "") == home.__name__]
        own = getattr(home, "__all__", defined)
        assert own and [getattr(module, name) for name in own] == [getattr(home, name) for name in own]
    with pytest.raises(AttributeError, match=f"{old}' has no attribute 'nothing'"):
        _ = module.nothing


def test_released_spellings():
    from srfunc.formula import Formula

    from srfunc.atoms import compare

    assert compare is atoms.compare is comparison.compare
    assert Formula is srfunc.formula.Formula is srfunc.Formula
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("srfunc.nothing")
