import pickle

import numpy as np
import pytest

import stored_objects
from srfunc import SrfuncError, atoms, gas
from srfunc.atoms.interpolation import LogSpline, Samples

R = np.geomspace(1e-3, 9, 40)
BETWEEN = np.array([0.3, 1.0, 2.5])


def stored(thing):
    data = pickle.dumps(thing)
    assert b"scipy" not in data
    return pickle.loads(data)


def test_a_table_is_stored_without_scipy(tmp_path):
    (tmp_path / "he.dat").write_text(stored_objects.table_text())
    table = atoms.load(tmp_path / "he.dat")
    assert stored(table).density_at(BETWEEN).lapl.tolist() == table.density_at(BETWEEN).lapl.tolist()


def test_a_tabulated_slope_and_tau_are_stored_too():
    n = np.exp(-2 * R)
    spline = stored(LogSpline(Samples(R, n, -2 * n, tau=n / 2)))
    density, slope, _ = spline(BETWEEN)
    assert np.array([density, slope, spline.tau(BETWEEN, density)]) == pytest.approx(
        np.outer([1, -2, 0.5], np.exp(-2 * BETWEEN))
    )


def test_an_fhnc_result_is_stored_without_scipy():
    found = gas.fhnc(2, 1.0)
    copy = stored(stored(found))
    assert copy.structure_factor(BETWEEN).tolist() == found.structure_factor(BETWEEN).tolist()
    assert copy.jastrow_exponent(BETWEEN).tolist() == found.jastrow_exponent(BETWEEN).tolist()


def test_a_newer_format_is_refused():
    spline = LogSpline(Samples(R, np.exp(-R)))
    with pytest.raises(SrfuncError, match="format 2, by a newer srfunc"):
        spline.__setstate__({**spline.__getstate__(), "format": 2})
