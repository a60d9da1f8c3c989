import base64
import copy
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import srfunc
from srfunc import SrfuncError, get_functional
from srfunc.functional.functional import restore

RHO, SIGMA = np.array([0.01, 0.3, 7.0]), np.array([1e-4, 0.2, 50.0])


def values(f, **keywords):
    return np.concatenate(list(f.evaluate(RHO, SIGMA, **keywords).values()))


def slater(d, *, alpha=2 / 3):
    return -9 / 8 * alpha * (3 * d.n / np.pi) ** (1 / 3)


class Gaussian(srfunc.ArrayFunctional):
    """The energy per volume n² exp(−μ²)."""

    name, parts = "gaussian", ("c",)

    def compute(self, inputs, *, mu, **_):
        rho = inputs["rho"]
        assert rho.min() >= 0
        n = rho.reshape(len(rho), -1).sum(axis=1)
        return {"zk": n * np.exp(-(mu**2)), "vrho": (2 * n * np.ones_like(rho.T)).T * np.exp(-(mu**2))}


def test_it_knows_itself():
    f = get_functional("mu-pbe", mu=0.5, interaction="erfgau", part="c")
    assert (f.name, f.family, f.interaction.name, f.mu, f.part) == ("mu-pbe", "gga", "erfgau", 0.5, "c")
    assert f.interaction == "erfgau"
    assert "Toulouse, Colonna, Savin, J. Chem. Phys. 122, 014110 (2005)" in map(str, f.citations)
    families = {"local-mu-lda": "gga", "local-mu-lda:local=fermi": "lda", "mu-gea-lap": "mgga", "pmgb-lda": "lda"}
    assert {name: get_functional(name).family for name in families} == families


@pytest.mark.parametrize("name", ["LOCAL_MU_LDA:local=Fermi", "local-μ-lda:local=fermi", " Local-µ-LDA: local = fermi"])
def test_spellings(name):
    assert get_functional(name, 1) == get_functional("local-mu-lda", 1, local="fermi")


def test_every_keyword_can_stand_in_the_name():
    in_text = get_functional("mu-lda:mu=0.5,part=c:interaction=erfgau,fit=ccd,threshold=1e-9")
    assert in_text == get_functional("mu-lda", 0.5, "ERFGAU", "c", fit="ccd", threshold=1e-9)


@pytest.mark.parametrize(
    ("name", "keywords", "message"),
    [
        ("mu-pbee", {}, "Unknown functional 'mu-pbee'. Did you mean 'mu-pbe'"),
        (None, {}, "must be text"),
        ("mu-lda", {"interaction": "erfgua"}, "Did you mean 'erfgau'"),
        ("gws-pbe", {"interaction": "erfgau"}, "does not support the interaction erfgau.*erf"),
        ("pmgb-lda", {"interaction": "erfgau", "part": "x"}, "does not support"),
        ("local-mu-lda", {"locale": "fermi"}, "Unknown option.*'locale'. Did you mean 'local'"),
        ("gws-pbe", {"fit": "ccd"}, "Unknown option"),
        ("local-mu-lda:local=fermy", {}, "Did you mean 'fermi'"),
        ("local-mu-lda:local=", {}, "name:option=value"),
        ("local-mu-lda:local=fermi,local=gradient", {}, "twice"),
        ("local-mu-lda:local=fermi", {"local": "screening"}, "Give it once"),
        ("mu-lda", {"fit": "fhnc"}, "fit for the interaction erf.*ccd"),
        ("mu-lda", {"fit": "nonsense", "part": "x", "interaction": "erfgau"}, "nonsense"),
        ("mu-lda", {"part": "exchange"}, '"x" for exchange'),
        ("mu-lda", {"mu": -0.1}, "negative"),
        ("mu-lda", {"mu": [0.1, 0.2]}, "one real number"),
        ("mu-lda", {"threshold": -1}, "threshold"),
    ],
)
def test_bad_settings_are_named(name, keywords, message):
    with pytest.raises(SrfuncError, match=message):
        get_functional(name, **keywords)


def test_a_sum_is_the_sum_of_its_terms():
    x, c = get_functional("mu-pbe", 0.33, part="x"), get_functional("mu-pbe", 0, part="c")
    both = x + 0.8 * c
    np.testing.assert_allclose(values(both), values(x) + 0.8 * values(c), rtol=1e-13)
    np.testing.assert_allclose(values(sum([x, x]) / 4 - c), values(x) / 2 - values(c), rtol=1e-13)
    assert (both.mu, both.name) == (0.33, "mu-pbe[x] + 0.8 mu-pbe[c, mu=0]")
    assert (both.only("x"), both.only("c").mu) == (x, 0)


def test_a_full_range_term_stays_full_range_when_mu_moves():
    x, c = get_functional("mu-pbe", 0.33, part="x"), get_functional("mu-pbe", 0, part="c")
    both = (x + 0.8 * c).with_mu(0)
    for mu in (0.7, np.inf):
        np.testing.assert_allclose(values(both, mu=mu), values(x, mu=mu) + 0.8 * values(c), rtol=1e-13)
    np.testing.assert_allclose(*(f.evaluate(RHO, SIGMA, 0, mu=0.7, dmu=True)["vmu"] for f in (both, x)), rtol=1e-14)


def test_terms_with_different_mu_keep_them():
    low, high = get_functional("mu-lda", 0.2), get_functional("mu-lda", 0.9, "erfgau")
    difference = low - high
    np.testing.assert_allclose(values(difference), values(low) - values(high), rtol=1e-13)
    assert difference.mu is None and difference.interaction is None
    for keywords in ({"mu": 1}, {"dmu": True}):
        with pytest.raises(SrfuncError, match="different μ"):
            values(difference, **keywords)


def test_an_lda_and_a_gga_add_to_a_gga():
    assert (get_functional("mu-lda", part="x") + get_functional("mu-pbe", part="c")).family == "gga"


def test_a_formula_without_mu_is_full_range():
    f = get_functional(srfunc.Formula("slater", exchange=slater), alpha="0.7")
    np.testing.assert_allclose(values(f), 1.05 * values(get_functional("mu-lda", 0, part="x")), rtol=1e-14)
    with pytest.raises(SrfuncError, match="full-range"):
        f.with_mu(0.4)
    with pytest.raises(SrfuncError, match="no separate part 'c'"):
        f.only("c")


def test_a_functional_with_its_own_arrays():
    f, mu = 2 * get_functional(Gaussian()), np.array([0.5, 0, 0.5, np.inf])
    found = f.evaluate([[1, 2], [3, -1e-20], [0, 0], [1, 1]], mu=mu, dmu=True)
    np.testing.assert_allclose(found["zk"], [6 * np.exp(-0.25), 6, 0, 0])
    np.testing.assert_allclose(found["vmu"], [-18 * np.exp(-0.25), 0, 0, 0], atol=1e-9)
    lda = get_functional("mu-lda")
    np.testing.assert_allclose(values(f + lda, mu=1), values(f, mu=1) + values(lda, mu=1), rtol=1e-14)
    with pytest.raises(SrfuncError, match="up to order 1"):
        f.evaluate(1, order=2, mu=1)


def test_it_is_immutable():
    with pytest.raises(AttributeError):
        get_functional("mu-lda", 1).mu = 2


def test_pickles_and_copies():
    f = get_functional("local-mu-lda", 0.4, "erfgau", local="fermi") + get_functional(
        srfunc.Formula("s", exchange=slater)
    )
    expected = values(f)
    for twin in (pickle.loads(pickle.dumps(f)), copy.deepcopy(f)):
        np.testing.assert_array_equal(values(twin), expected)
        assert twin.name == f.name


STORED = """
gASVigEAAAAAAACMD3NyZnVuYy5waWNrbGluZ5SMB3Jlc3RvcmWUk5R9lCiMB3ZlcnNpb26USwGMBXRlcm1zlF2UKH2UKIwKZGVmaW5pdGlvbpSMBm11
LXBiZZSMBHBhcnSUjAF4lIwLaW50ZXJhY3Rpb26UjBJzcmZ1bmMuaW50ZXJhY3Rpb26UjA9nZXRfaW50ZXJhY3Rpb26Uk5SMBmVyZmdhdZSFlFKUjAdv
cHRpb25zlH2UjANmaXSUTnOMBndlaWdodJRHP/AAAAAAAACMCGZpeGVkX211lE51fZQoaAiMDGxvY2FsLW11LWxkYZRoCowBeJRoDGgPjANlcmaUhZRS
lGgTfZQojAVsb2NhbJSMBWZlcm1plGgVTnVoFkc/6ZmZmZmZmmgXRwAAAAAAAAAAdX2UKGgIaBloCowBY5RoDGgdaBN9lChoH2ggaBVOdWgWRz/pmZmZ
mZmaaBdHAAAAAAAAAAB1ZYwCbXWURz/VHrhR64UfjAl0aHJlc2hvbGSURzzSA6+e51YWdYWUUpQu
"""


def test_a_pickle_of_format_1_opens():
    expected = get_functional("mu-pbe", 0.33, "erfgau", "x") + 0.8 * get_functional("local-mu-lda", 0, local="fermi")
    assert pickle.loads(base64.b64decode(STORED)) == expected
    with pytest.raises(SrfuncError, match="newer srfunc"):
        restore({**expected.__reduce__()[1][0], "version": 99})


def test_threads_may_share_one_that_is_not_yet_compiled():
    f = 1.2345 * get_functional("mu-pbe")
    with ThreadPoolExecutor(6) as pool:
        found = list(pool.map(lambda k: values(f, mu=0.1 * k, order=k % 2), range(24)))
    for k, result in enumerate(found):
        np.testing.assert_array_equal(result, values(f, mu=0.1 * k, order=k % 2))
