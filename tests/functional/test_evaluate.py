import numpy as np
import pytest

import srfunc
from pointwise import random_arrays
from srfunc import SrfuncError

GGA, LDA = srfunc.get_functional("mu-pbe", mu=0.5), srfunc.get_functional("mu-lda", mu=0.5)


def assert_same(found, expected):
    for key in expected:
        np.testing.assert_array_equal(found[key], expected[key], err_msg=key)


def test_keys_and_shapes_are_libxcs(monkeypatch):
    monkeypatch.setenv("SRFUNC_BACKEND", "numpy")
    widths = {"vrho": 2, "vsigma": 3, "v2rho2": 3, "v2rhosigma": 6, "v2sigma2": 6, "v3rho3": 4, "v3rho2sigma": 9}
    widths |= {"v3rhosigma2": 12, "v3sigma3": 10, "v4rho4": 5, "v4rho3sigma": 12, "v4rho2sigma2": 18}
    widths |= {"v4rhosigma3": 20, "v4sigma4": 15}
    two, one = (GGA.with_mu(1).evaluate(*random_arrays(5, spins), order=4) for spins in (2, 1))
    assert {key: values.shape for key, values in two.items()} == {"zk": (5,), **{k: (5, w) for k, w in widths.items()}}
    assert {key: values.shape for key, values in one.items()} == dict.fromkeys(two, (5,))
    assert list(LDA.evaluate([1.0])) == ["zk", "vrho"]
    assert list(LDA.evaluate([1.0], order=0, dmu=True)) == ["zk", "vmu"]


@pytest.mark.parametrize("spins", [1, 2])
def test_lower_orders_do_not_depend_on_the_order_asked_for(spins):
    rho, sigma = random_arrays(300, spins)
    highest = GGA.evaluate(rho, sigma, 3, dmu=True)
    for order in range(3):
        assert_same(highest, GGA.evaluate(rho, sigma, order))


def test_any_real_array_works_and_is_left_alone():
    rho, sigma = np.array([[1.0, 2], [3, 0], [4, 4]]), np.array([[1.0, 0, 2], [5, 0, 0], [1, 1, 1]])
    expected = GGA.evaluate(rho, sigma)
    assert all(values.flags.c_contiguous and values.flags.writeable for values in expected.values())

    def read_only(array):
        return np.broadcast_to(array.copy(), array.shape)

    def unaligned(array):
        return np.frombuffer(b"." + array.tobytes(), offset=1).reshape(array.shape)

    converters = [np.ndarray.tolist, np.asfortranarray, read_only, unaligned, lambda a: a.repeat(2, axis=0)[::2]]
    converters += [lambda a, kind=kind: a.astype(kind) for kind in (np.float32, int, np.uint8, ">f8", object)]
    for convert in converters:
        given = convert(rho), convert(sigma)
        assert_same(GGA.evaluate(*given), expected)
        assert np.array_equal(given[0], rho) and np.array_equal(given[1], sigma)


def test_scalars_and_no_points():
    assert_same(GGA.evaluate(1, 2), GGA.evaluate([1.0], [2.0]))
    assert_same(GGA.evaluate([1, 2], 0), GGA.evaluate([1, 2], [0, 0]))
    assert GGA.evaluate([], [])["vrho"].shape == (0,)
    assert GGA.evaluate(np.empty((0, 2)), np.empty((0, 3)), mu=[])["vsigma"].shape == (0, 3)


def test_an_lda_ignores_sigma():
    assert_same(LDA.evaluate([1, 2], [np.nan, 1, 2]), LDA.evaluate([1, 2]))


def test_a_part_needs_only_what_it_reads():
    found = srfunc.get_functional("local-mu-lda", 0.5, part="x").evaluate([0.3])
    assert found["zk"] == LDA.only("x").evaluate([0.3])["zk"] and found["vsigma"] == 0


def test_mu_per_point():
    mu = [0, 0.3, 2, np.inf]
    found = LDA.evaluate([0.1] * 4, mu=mu, dmu=True)
    for index, value in enumerate(mu):
        assert_same({key: values[index] for key, values in found.items()}, LDA.evaluate(0.1, mu=value, dmu=True))
    assert not any(values[3] for values in found.values())


def test_the_threshold_can_be_set():
    rho = [1e-20, 1e-16, 1e-9, 1e-7]
    for threshold, alive in ((1e-15, 2), (1e-8, 1), (1e-18, 3), (0, 4)):
        f = srfunc.get_functional("mu-lda", 0.5, threshold=threshold)
        assert np.count_nonzero(f.evaluate(rho)["zk"]) == alive
        assert f == LDA.with_threshold(threshold)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rho": np.ones((2, 5)), "sigma": np.ones((3, 5))}, r"PySCF's layout \(2, N\).*rho.T"),
        ({"rho": np.ones((4, 9))}, "PySCF's layout, with gradient rows"),
        ({"rho": np.ones((2, 4, 9))}, "PySCF's layout, with gradient rows"),
        ({"rho": np.ones((7, 3))}, r"\(N, 2\) for two spins; got \(7, 3\)"),
        ({"rho": np.ones((5, 2)), "sigma": np.ones((3, 5))}, r"shape \(5, 3\).*sigma.T"),
        ({"rho": np.ones((5, 2)), "sigma": np.ones(5)}, r"sigma must have the shape \(5, 3\)"),
        ({"sigma": [1, 2]}, r"sigma must have the shape \(3,\)"),
        ({"sigma": None}, "mu-pbe needs sigma"),
        ({"rho": None}, "rho must hold real numbers"),
        ({"rho": [1j, 1, 1]}, "real numbers, not complex"),
        ({"rho": ["a", "b", "c"]}, "real numbers"),
        ({"rho": [[1, 2], [3]]}, "rows of equal length"),
        ({"rho": np.ma.masked_less([1, 2, 3], 2)}, "masked"),
        ({"rho": [1, np.nan, 1]}, r"rho\[1\] is NaN"),
        ({"rho": [1, 1, -np.inf]}, r"rho\[2\] is infinite"),
        ({"rho": [0, 0, 0], "sigma": [1, 1, np.nan]}, r"sigma\[2\] is NaN"),
        ({"sigma": [1, -0.5, 1]}, r"sigma\[1\] is -0.5.*square"),
        ({"rho": [[1, 1]], "sigma": [[1, 0, -2]]}, r"sigma\[0, 2\] is -2.*square"),
        ({"mu": -1}, "negative"),
        ({"mu": np.nan}, "NaN"),
        ({"mu": "much"}, "one real number"),
        ({"mu": [1, -2, 1]}, r"mu\[1\] is -2"),
        ({"mu": [1, 1, np.nan]}, r"mu\[2\] is nan"),
        ({"mu": [1, 2]}, r"one per point, of shape \(3,\)"),
        *[({"order": order}, "order must be a whole number from 0 to 4") for order in (5, -1, 1.5, "2", True)],
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(SrfuncError, match=message):
        GGA.evaluate(**{"rho": [1, 1, 1], "sigma": [1, 1, 1], **arguments})


def test_mu_has_no_default():
    with pytest.raises(ValueError, match="no default μ"):
        srfunc.get_functional("mu-lda").evaluate(1)


def test_the_laplacian_functional_needs_its_laplacian_and_a_positive_mu():
    f = srfunc.get_functional("mu-gea-lap", mu=1)
    with pytest.raises(SrfuncError, match="needs lapl"):
        f.evaluate(1, 1)
    with pytest.raises(SrfuncError, match="undefined at μ = 0"):
        f.evaluate([1, 1], [1, 1], lapl=[1, 1], mu=[1, 0])
    with pytest.raises(SrfuncError, match="undefined at μ = 0"):
        f.with_mu(0)


def test_a_nan_from_a_formula_is_never_silent():
    f = srfunc.get_functional(srfunc.Formula("odd", exchange=lambda d: np.log(1 - d.n)))
    with pytest.raises(SrfuncError, match=r"odd gives nan for zk at index 1: rho = 2"):
        f.evaluate([0.5, 2])
