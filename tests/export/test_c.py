import ctypes
import math

import numpy as np
import pytest

import srfunc
from exported import STRICT, Library, largest_error, points, run_program
from srfunc import get_functional, maths
from srfunc.export import export_functional


def every_operation(d, mu):
    x = mu / (mu + d.kf)
    smooth = np.sin(x) + np.cos(x) + maths.erfc(x) + np.expm1(x) + np.log(2 + x) + (1 + x) ** math.pi
    smooth += maths.erfcx(3 * x - 1) + maths.scaled_exp1(0.1 + 3 * x) + maths.exp1(0.1 + x)
    return -d.kf * np.where((x < 0.1) | ~(x <= 0.7) | (x == 0.5), smooth, 2 * smooth)


CASES = {
    "gws-pbe": (get_functional("gws-pbe"), 2),
    "fourth order": (get_functional("mu-lda", part="x"), 4),
    "third order": (get_functional("mu-pbe", part="c"), 3),
    "options": (get_functional("local-mu-lda:local=fermi", interaction="erfgau"), 1),
    "laplacian": (get_functional("mu-gea-lap", part="x"), 1),
    "tau, in a hybrid": (get_functional("wb97m-v", part="x"), 1),
    "special functions": (get_functional("GGA_X_WPBEH"), 0),
    "sum": (get_functional("mu-pbe", part="x") - 0.8 * get_functional("pmgb-lda", mu=0, part="c"), 1),
    "screened hole": (get_functional("wpbeh-x"), 1),
    "every operation": (get_functional(srfunc.Formula("zoo", exchange=every_operation)), 1),
}


@pytest.fixture(scope="module")
def libraries(tmp_path_factory):
    return {case: Library(f, tmp_path_factory.mktemp("c"), order=order, dmu=True) for case, (f, order) in CASES.items()}


@pytest.mark.parametrize("spins", [1, 2])
@pytest.mark.parametrize("case", CASES)
def test_c_equals_python(libraries, case, spins):
    (f, highest), inputs = CASES[case], points(spins)
    for mu in [0, 1e-3, 0.5, 30, math.inf][case == "laplacian" :]:
        expected = f.evaluate(**inputs, order=highest, mu=mu, dmu=True)
        for order in [*range(highest + 1), "vmu"]:
            assert largest_error(libraries[case].evaluate(inputs, mu, order), expected, inputs, mu) < 1e-11


def test_a_trace_of_one_spin_and_another_threshold(libraries):
    inputs = {"rho": np.array([[0.3, 5e-16], [1e-20, 2.0], [3e-7, 3e-7]]), "sigma": np.full((3, 3), 1e-45)}
    for threshold in (1e-15, 1e-6):
        expected = CASES["gws-pbe"][0].with_threshold(threshold).evaluate(**inputs, order=2, mu=0.5)
        found = libraries["gws-pbe"].evaluate(inputs, 0.5, 2, threshold)
        assert largest_error(found, expected, inputs, 0.5) < 1e-11
        assert (found["zk"][2] == 0) == (threshold == 1e-6)


@pytest.mark.parametrize("kept", range(6))
def test_any_output_may_be_null(libraries, kept):
    inputs, library = points(2, 5), libraries["gws-pbe"]
    expected = list(library.evaluate(inputs, 0.5, 2).values())[kept]
    outputs = [np.full_like(expected, np.nan) if index == kept else None for index in range(6)]
    assert library.call("exc_vxc_fxc", 2, len(expected), 0.5, 1e-15, inputs["rho"], inputs["sigma"], *outputs) == 0
    np.testing.assert_array_equal(outputs[kept], expected)


@pytest.mark.parametrize(
    ("change", "status", "message"),
    [
        ({"spins": 0}, 1, b"nspin"),
        ({"count": -1}, 1, b"np"),
        ({"mu": -1}, 2, b"mu must be 0 or more"),
        ({"mu": math.nan}, 2, b"mu"),
        ({"threshold": -1}, 3, b"threshold"),
        ({"sigma": None}, 4, b"missing"),
        ({"rho": np.array([1, math.inf])}, 4, b"NaN or infinity"),
        ({"count": 0, "rho": None, "sigma": None}, 0, b"no error"),
    ],
)
def test_a_bad_argument_gives_a_status_and_touches_nothing(libraries, change, status, message):
    library, zk = libraries["gws-pbe"], np.full(2, 7.0)
    arguments = {"spins": 1, "count": 2, "mu": 0.5, "threshold": 0, "rho": np.ones(2), "sigma": np.ones(2), **change}
    assert library.call("exc", *arguments.values(), zk) == status
    assert zk.tolist() == [7, 7]
    library.library.gws_pbe_message.restype = ctypes.c_char_p
    assert message in library.library.gws_pbe_message(status)


def test_a_mu_that_python_refuses_is_refused(libraries, tmp_path):
    one = np.ones(1)
    assert libraries["laplacian"].call("exc", 1, 1, 0, 0, one, one, one, np.empty(1)) == 2
    two_ranges = get_functional("mu-lda", mu=0.3, part="x") + get_functional("mu-lda", mu=0.7, part="c")
    library = Library(two_ranges, tmp_path, order=0)
    assert library.call("exc", 1, 1, 0.3, 0, one, np.empty(1)) == 2
    assert library.evaluate({"rho": one}, 0, 0)["zk"] == pytest.approx(
        two_ranges.evaluate(one, order=0)["zk"], rel=1e-11
    )


def test_a_result_that_is_not_finite_is_reported(tmp_path):
    library = Library(get_functional(srfunc.Formula("pole", exchange=lambda d: 1 / (d.n - 1))), tmp_path, order=0)
    zk = np.empty(2)
    assert library.call("exc", 1, 2, 0, 0, np.array([1.0, 2.0]), zk) == 5
    assert zk[1] == 1


@pytest.mark.slow
@pytest.mark.parametrize("compiler", [("gcc", "-std=c99"), ("g++", "-x", "c++")], ids=["c", "c++"])
def test_two_functionals_in_one_optimised_program(tmp_path, compiler):
    f = get_functional("mu-lda", mu=0.5)
    sources = [export_functional(f.only(part), tmp_path, order=1)[1] for part in "xc"]
    (tmp_path / "main.c").write_text(
        """#include <stdio.h>
        #include "mu_lda_x.h"
        #include "mu_lda_c.h"
        int main(void) {
            double rho[] = {0.3, 0.1}, x, c;
            int status = mu_lda_x_exc_vxc(2, 1, MU_LDA_X_MU, MU_LDA_X_THRESHOLD, rho, &x, NULL);
            status += mu_lda_c_exc(2, 1, MU_LDA_C_MU, MU_LDA_C_THRESHOLD, rho, &c);
            printf("%.17g", x + c);
            return status;
        }
        """
    )
    run_program(*compiler, *STRICT, "-O2", "main.c", *sources, "-o", "main", "-lm", folder=tmp_path)
    expected = f.evaluate([[0.3, 0.1]], order=0)["zk"][0]
    assert float(run_program("./main", folder=tmp_path)) == pytest.approx(expected, rel=1e-11)
