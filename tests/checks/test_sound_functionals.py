"""What is sound passes: everything that ships, and formulas as textbooks print them."""

import itertools

import numpy as np
import pytest

import srfunc
from srfunc import Formula, uniform
from srfunc.maths import erfc
from srfunc.registry import registry

SHIPPED = ("mu-lda", "local-mu-lda", "mu-gea", "mu-gea-lap", "mu-pbe", "pmgb-lda", "gws-pbe")


def shipped_settings():
    """Each distinct formula once, with every interaction and every choice of its options."""
    cases = {}
    for name, interaction in itertools.product(SHIPPED, ("erf", "erfgau", "erfgau-unscaled")):
        formula = registry.get("functional", name)
        if interaction not in (formula.interactions or [interaction]):
            continue
        cases.setdefault((formula.functions["x"], interaction), f"{name}:part=x,interaction={interaction}")
        fits = srfunc.get_interaction(interaction).correlation_fits
        choices = [[f",{key}={x}" for x in option.choices or fits] for key, option in formula.options.items()]
        for options in map("".join, itertools.product(*choices)):
            text = f"{name}:part=c,interaction={interaction}{options}"
            cases.setdefault((formula.functions["c"], interaction, options), text)
    return cases.values()


@pytest.mark.parametrize("text", shipped_settings())
def test_shipped_functionals(text, monkeypatch):
    if "erfgau" in text:  # long formulas that run once are quicker without the JIT, and so both back ends are checked
        monkeypatch.setenv("SRFUNC_BACKEND", "numpy")
    assert srfunc.check(text, order=1 if "unscaled" in text else 2).passed


def test_no_shipped_functional_is_left_out():
    """The catalogue has tests of its own."""
    listed = registry.names("functional", catalogue=False)
    assert {name for name in listed if "(srfunc)" in registry.origin("functional", name)} == {*SHIPPED}


def slater(d):
    return -0.75 * (3 / np.pi * d.n) ** (1 / 3)


def b88(d):
    x = d.gradient / 2 / (d.n / 2) ** (4 / 3)
    return slater(d) - 0.0042 * (d.n / 2) ** (1 / 3) * x * x / (1 + 0.0252 * x * np.log(x + np.sqrt(1 + x * x)))


def pbe_correlation(d):
    phi, local = ((1 + d.zeta) ** (2 / 3) + (1 - d.zeta) ** (2 / 3)) / 2, uniform.pw92(d.rs, d.zeta)
    gamma, ratio, t2 = 0.031091 * phi**3, 0.066725 / 0.031091, d.sigma / (2 * phi * d.ks * d.n) ** 2
    a_t2 = ratio / (np.exp(-local / gamma) - 1) * t2
    return local + gamma * np.log(1 + ratio * t2 * (1 + a_t2) / (1 + a_t2 + a_t2**2))


def perdew_zunger(d):
    dense = 0.0311 * np.log(d.rs) - 0.048 + 0.002 * d.rs * np.log(d.rs) - 0.0116 * d.rs
    return np.where(d.rs < 1, dense, -0.1423 / (1 + 1.0529 * np.sqrt(d.rs) + 0.3334 * d.rs))


TEXTBOOK = [
    Formula("pbe", exchange=lambda d: slater(d) * (1.804 - 0.804 / (1 + 0.273 * d.s**2)), correlation=pbe_correlation),
    Formula("b88-pz", exchange=b88, correlation=perdew_zunger),
    Formula("kinked", exchange=lambda d, mu: slater(d) * np.minimum(1 + d.s2, 1.8) * np.maximum(1 - mu / d.kf, 0)),
    Formula("linear-in-s", exchange=lambda d, mu: slater(d) * (1 + d.s / (1 + d.s)) * erfc(mu / d.kf)),
    Formula("slow-in-mu", correlation=lambda d, mu: (abs(d.zeta) - 2) / (40 + d.rs) / np.sqrt(1 + mu * d.rs)),
    Formula("no-coulomb-limit", exchange=lambda d, mu: -d.n / mu**2, coulomb_limit=False, interactions=["erfgau"]),
]


@pytest.mark.parametrize("formula", TEXTBOOK, ids=lambda formula: formula.name)
def test_textbook_formulas(formula):
    assert srfunc.check(formula).passed


def test_a_high_threshold_is_no_fault():
    assert srfunc.check("mu-lda", part="x", threshold=1e-3).passed


@pytest.mark.parametrize(
    "name",
    "LDA_X LDA_C_PZ LDA_X_ERF LDA_C_PW_ERF GGA_X_B88 GGA_C_LYP GGA_C_PBE GGA_X_HJS_PBE GGA_C_PBE_ERF_GWS".split(),  # noqa: SIM905
)
def test_libxc(name):
    pytest.importorskip("pyscf")
    assert srfunc.check(f"libxc:{name}").passed
