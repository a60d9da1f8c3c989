import pickle

import numpy as np
import pytest

import srfunc
from srfunc import Correction, ExactExchange, Hybrid, SrfuncError, get_functional


def fractions(f):
    return pytest.approx(tuple(f.exact_exchange))


def test_fractions_add_and_scale():
    hse, lc = get_functional("hse06", mu=0.2), get_functional("lc-wpbe", mu=0.2)
    assert fractions(0.4 * hse + 0.6 * lc) == (0.1, 0.6)
    assert fractions(2 * (hse + ExactExchange(0.1, 0.2)) - ExactExchange(0, 0.4)) == (0.7, 0)
    assert fractions(hse + get_functional("mu-lda", 0.2)) == (0.25, 0)
    assert fractions(0.5 * get_functional("mu-lda")) == (0, 1)
    assert (fractions(hse.only("x")), fractions(hse.only("c"))) == ((0.25, 0), (0, 0))


def test_a_plugins_hybrid_is_the_sum_of_its_pieces():
    pieces = {"GGA_X_HJS_PBE": 0.8, "GGA_C_PBE": 1}
    mine = Hybrid("mine", pieces, mu="0.2/bohr", exact_exchange=(0.2, 1), corrections=Correction("vv10", b=6, C=0.01))
    f = pickle.loads(pickle.dumps(get_functional(mine)))
    assert (f.mu, tuple(f.exact_exchange), f.corrections[0].parameters) == (0.2, (0.2, 1), {"b": 6, "C": 0.01})
    for mu in (0.2, 0.5):
        expected = sum(
            w * get_functional(name, mu * ("X" in name)).evaluate(0.3, 0.2)["vrho"] for name, w in pieces.items()
        )
        assert f.with_mu(mu).evaluate(0.3, 0.2)["vrho"] == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    ("pieces", "settings", "message"),
    [
        ({"no-such": 1}, {}, "In the pieces of bad: Unknown"),
        ({"pbe-c": "1"}, {}, "names with weights"),
        ({"pbe-c": 1}, {"mu": 0.3}, "nothing in it depends on μ"),
        ({"pbe-c": 1}, {"exact_exchange": 0.25}, "two fractions"),
        ({"lda-erf-x": 1, "lda-yukawa-x": 1}, {}, "interactions"),
    ],
)
def test_mistakes_in_a_hybrid(pieces, settings, message):
    with pytest.raises(SrfuncError, match=message):
        get_functional(Hybrid("bad", pieces, **settings))


def _meta(d):
    return -d.kf * d.tau_uniform / (d.tau_uniform + d.tau)


def test_tau_is_an_ingredient_like_the_others():
    f = get_functional(srfunc.Formula("meta", exchange=_meta))
    assert (f.family, f.ingredients) == ("mgga", ("rho", "sigma", "tau"))
    rho, sigma, tau = np.array([[0.3, 0.1]]), np.array([[0.1, 0.02, 0.03]]), np.array([[0.4, 0.2]])
    out = f.evaluate(rho, sigma, 4, tau=tau)
    kf = np.cbrt(6 * np.pi**2 * rho)
    uniform = 0.3 * kf**2 * rho
    assert out["vtau"] == pytest.approx(rho * kf * uniform / (uniform + tau) ** 2, rel=1e-13)
    assert out["v4tau4"][:, [0, 4]] == pytest.approx(-24 * rho * kf * uniform / (uniform + tau) ** 5, rel=1e-12)
    with pytest.raises(SrfuncError, match="tau"):
        f.evaluate(rho, sigma)
    srfunc.check(f)
