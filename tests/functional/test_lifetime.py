"""Compiled code is freed once nothing uses it, and no sooner."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from srfunc import get_functional
from srfunc.functional import routines

RHO = np.geomspace(1e-3, 10, 50_000)


def test_code_lives_exactly_as_long_as_its_functional():
    f = 1.0625 * get_functional("mu-lda", 0.5, part="x")
    expected = f.evaluate(RHO)["vrho"]
    (code,) = map(weakref.ref, f._code.values())
    assert routines.compiled.cache_info().maxsize
    routines.compiled.cache_clear()
    gc.collect()
    assert code() is not None
    np.testing.assert_array_equal(f.evaluate(RHO)["vrho"], expected)
    del f
    assert code() is None


def test_threads_keep_their_code_while_others_drop_theirs(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    expected = get_functional("mu-lda", 0.5, part="x").evaluate(RHO)["zk"]

    def run(weight):
        found = (weight * get_functional("mu-lda", 0.5, part="x")).evaluate(RHO)["zk"]
        routines.compiled.cache_clear()
        return found / weight

    with ThreadPoolExecutor(4) as pool:
        for found in pool.map(run, range(2, 14)):
            np.testing.assert_allclose(found, expected, rtol=1e-14)
