"""What the names mean, and that they yield to a user's own."""

import pickle
import subprocess
import sys
import types
from pathlib import Path

import numpy as np
import pytest

import srfunc
from catalogue_points import ROWS
from srfunc import SrfuncError, get_functional, uniform
from srfunc.registry import registry
from srfunc_plugins.catalogue.hybrids import HYBRIDS

N, SIGMA = np.array([0.01, 0.5]), np.array([1e-4, 0.3])


def energy(f):
    return f.evaluate(N, SIGMA, order=0)["zk"]


@pytest.mark.parametrize("row", ROWS.values(), ids=ROWS)
def test_what_each_declares(row):
    f = get_functional(row["libxc"])
    assert f.interaction == row["interaction"] and f.citations
    assert any(correction.kind == "vv10" for correction in f.corrections) == bool(row["vv10"])
    if row["short_range"]:
        assert f.mu == float(row["mu"])
        assert [*f.exact_exchange] == pytest.approx([float(row["short_range"]), float(row["long_range"])], abs=1e-15)
    else:
        assert f.mu is None


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("hse06", ["HSE06", "HYB_GGA_XC_HSE06", "catalogue:hse06"]),
        ("cam-b3lyp", ["CAMB3LYP", "cam_b3lyp"]),
        ("lc-wpbe", ["LC-ωPBE"]),
        ("wb97x-d", ["ωB97X-D", "wB97XD"]),
        ("wr2scan", ["ωr²SCAN"]),
        ("gws-pbe", ["srPBE", "sr-PBE"]),
        ("pmgb-lda", ["srLDA"]),
    ],
)
def test_spellings(name, spellings):
    assert {registry.get("functional", spelling).name for spelling in spellings} == {name}


@pytest.mark.parametrize(
    ("whole", "exchange", "correlation"),
    [("m11", "HYB_MGGA_X_M11", "MGGA_C_M11"), ("n12-sx", "HYB_GGA_X_N12_SX", "GGA_C_N12_SX")],
)
def test_the_usual_name_has_the_correlation_too(whole, exchange, correlation):
    f, parts = get_functional(whole), get_functional(exchange) + get_functional(correlation)
    assert f.leaves == parts.leaves and (f.mu, f.exact_exchange) == (parts.mu, parts.exact_exchange)


@pytest.mark.parametrize(("name", "kind"), [("wb97x-d", "chg"), ("wb97x-d3", "d3zero")])
def test_dispersion_is_declared(name, kind):
    assert [correction.kind for correction in get_functional(name).corrections] == [kind]


def test_a_bare_piece_asks_for_mu():
    with pytest.raises(SrfuncError, match=r"mu|μ"):
        energy(get_functional("GGA_X_HJS_PBE"))


class Mine(srfunc.Interaction):
    """Twice as short in range as the catalogue's."""

    name = "yukawa"

    def fourier(self, q, mu):
        return 16 * np.pi * mu**2 / (q**2 * (q**2 + 4 * mu**2))


def halved(d):
    return uniform.exchange(d.rs) / 2


@pytest.mark.parametrize("as_plugin", [False, True])
def test_a_users_names_keep_their_meaning_and_change_no_hybrid(as_plugin, monkeypatch):
    monkeypatch.setenv("SRFUNC_BACKEND", "numpy")
    shipped = {name: energy(get_functional(name)) for name in ("hse06", "lcy-pbe")}
    doubled = energy(get_functional("mu-lda", 1.0, "yukawa", "x"))
    formulas = [srfunc.Formula(name, exchange=halved) for name in ("hse06", "GGA_C_PBE", "pbe-c", "srPBE")]
    if as_plugin:
        monkeypatch.setattr(registry, "__dict__", vars(type(registry)()))
        hooks = {"srfunc_functionals": lambda: formulas, "srfunc_interactions": lambda: [Mine()]}
        plugin = types.ModuleType("users_plugin")
        vars(plugin).update({name: srfunc.hookimpl(hook) for name, hook in hooks.items()})
        srfunc.register_plugin(plugin)
    else:
        for entry in (*formulas, Mine):
            srfunc.register(entry)
    try:
        for name in shipped:  # as in a process that has not yet looked up the pieces
            vars(registry.get("functional", f"catalogue:{name}")).pop("terms")
        for formula in formulas:
            assert registry.get("functional", formula.name) is formula
        assert energy(get_functional("mu-lda", 0.5, "yukawa", "x")) == pytest.approx(doubled, rel=1e-10)
        assert np.array_equal(energy(get_functional("HYB_GGA_XC_HSE06")), shipped["hse06"])
        assert np.array_equal(energy(get_functional("lcy-pbe")), shipped["lcy-pbe"])
        assert get_functional("lcy-pbe").interaction is srfunc.get_interaction("catalogue:yukawa")
    finally:
        for entry in () if as_plugin else (*formulas, Mine):
            srfunc.unregister(entry.name)


@pytest.mark.parametrize("name", ["lcy-pbe", "wb97x-c:cos1=2"])
def test_pickles(name, monkeypatch):
    monkeypatch.setenv("SRFUNC_BACKEND", "numpy")
    f = get_functional(name)
    assert np.array_equal(energy(pickle.loads(pickle.dumps(f))), energy(f))


def test_it_loads_only_when_asked_for_and_needs_no_libxc():
    script = """
import sys
sys.modules["pyscf"] = sys.modules["pylibxc"] = None
import srfunc
srfunc.get_functional("gws-pbe", 0.5)
assert "srfunc_plugins.catalogue.pieces" not in sys.modules
assert srfunc.get_functional("hse06").evaluate([1.0], [1.0])["zk"][0] < 0
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_docs_name_every_hybrid():
    page = (Path(__file__).parents[3] / "docs/catalogue.md").read_text(encoding="utf-8")
    assert [hybrid.name for hybrid in HYBRIDS if hybrid.name.islower() and f"`{hybrid.name}`" not in page] == []
