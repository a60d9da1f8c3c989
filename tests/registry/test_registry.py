import sys
from types import SimpleNamespace

import numpy as np
import pytest

import srfunc
from electron_gas import Yukawa
from srfunc import SrfuncError, SrfuncWarning, uniform
from srfunc.registry import Registry

PLUGIN = """
import srfunc

@srfunc.hookimpl
def {hook}():
    return {answer}
"""


def offering(*names):
    formulas = ", ".join(f"srfunc.Formula({name!r}, exchange=lambda d: -d.n)" for name in names)
    return PLUGIN.format(hook="srfunc_functionals", answer=f"[{formulas}]")


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Put a distribution with one entry point on the path."""
    modules = []

    def add(name, source):
        folder = tmp_path / name
        (info := folder / f"{name}-1.dist-info").mkdir(parents=True)
        (info / "METADATA").write_text(f"Name: {name}\nVersion: 1\n")
        (info / "entry_points.txt").write_text(f"[srfunc]\n{name} = {name}\n")
        (folder / f"{name}.py").write_text(source)
        monkeypatch.syspath_prepend(folder)
        modules.append(name)

    yield add
    for name in modules:
        sys.modules.pop(name, None)


@pytest.mark.parametrize(
    "source",
    [
        "import a_module_that_is_missing",
        "raise SystemExit(3)",
        "def broken(:",
        "no_hooks = True",
        PLUGIN.format(hook="srfunc_functional", answer="[]"),
        PLUGIN.format(hook="srfunc_functionals", answer="1 / 0"),
        PLUGIN.format(hook="srfunc_functionals", answer="['text']"),
        offering("two words"),
    ],
)
def test_a_broken_plugin_is_named_and_the_rest_work(install, source):
    install("faulty", source)
    install("sound", offering("sound-lda"))
    with pytest.warns(SrfuncWarning, match="faulty") as caught:
        names = Registry().names("functional")
    assert len(caught) == 1 and {"mu-pbe", "sound-lda"} <= set(names)


@pytest.mark.parametrize("order", [("aaa", "zzz"), ("zzz", "aaa")])
def test_a_clash_is_settled_by_rule(install, order):
    for name in order:
        install(name, offering("MU_PBE", "shared", f"{name}-own"))
    registry = Registry()
    with pytest.warns(SrfuncWarning, match="name is taken") as caught:
        origins = [registry.origin("functional", name) for name in ("mu-pbe", "shared", "zzz-own")]
    assert origins == ["functionals (srfunc)", "aaa (aaa)", "zzz (zzz)"]
    assert len(caught) == 3 and "'shared' of the plugin zzz" in str(caught[2].message)


def test_a_plugin_object_at_run_time():
    registry, formula = Registry(), srfunc.Formula("late", exchange=lambda d: -d.n)
    registry.names("functional")
    registry.add_plugin(SimpleNamespace(srfunc_functionals=srfunc.hookimpl(lambda: [formula])), "late")
    assert registry.get("functional", "LATE") is formula


def test_the_decorator_adds_parts_and_replaces_them():
    try:
        for factor in (1, 2):
            srfunc.register("scratch", part="x")(lambda d, mu, *, k=factor: -k * d.n)
        srfunc.register("scratch", part="c")(lambda d, mu: -mu * d.n)
        assert srfunc.get_functional("scratch", mu=0.5).evaluate(2)["zk"] == -5
    finally:
        srfunc.unregister("scratch")
    assert "scratch" not in srfunc.list_functionals()


def test_registering_cannot_displace_an_installed_name():
    with pytest.raises(SrfuncError, match="taken by"):
        srfunc.register("mu-pbe", part="x")(lambda d, mu: -d.n)
    with pytest.raises(SrfuncError, match="cannot be removed"):
        srfunc.unregister("mu-pbe")
    with pytest.raises(SrfuncError, match='part="x"'):
        srfunc.register(lambda d: d.n)


def test_an_interaction_needs_only_its_two_potentials():
    rs, mu = np.array([0.2, 1, 5]), 0.8
    g = mu / uniform.fermi_wavevector(rs)
    # Robinson, Bassani, Knox, Schrieffer, Phys. Rev. Lett. 9, 215 (1962)
    factor = 1 - g**2 / 6 - 4 / 3 * g * np.arctan(2 / g) + g**2 / 2 * (1 + g**2 / 12) * np.log1p(4 / g**2)
    found = srfunc.get_functional("mu-lda", mu, Yukawa(), "x").evaluate(uniform.density(rs), order=0)["zk"]
    np.testing.assert_allclose(found, uniform.exchange(rs) * factor, rtol=1e-10)
    assert Yukawa().contact == pytest.approx(4, rel=1e-9)
    with pytest.raises(SrfuncError, match="no fit of the uniform gas's correlation"):
        srfunc.get_functional("mu-lda", mu, Yukawa())
