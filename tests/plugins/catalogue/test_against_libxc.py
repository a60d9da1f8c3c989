"""Each name of Libxc's gives Libxc's numbers, and the faults that the docs list are real."""

import numpy as np
import pytest

import pointwise
import printed_catalogue
from catalogue_points import ROWS, with_tau
from srfunc import get_functional, uniform
from srfunc_plugins.catalogue.pieces import PIECES

pytest.importorskip("pyscf")

PARTNERS = [name for piece in PIECES for name in piece.aliases if name.isupper() and name not in ROWS]


def ordinary(spins, count=20):
    """Where Libxc keeps its digits: n from 1e-3 to 100, s from 0.7 to 4. At s = 0.47 its HSE is off by 2e-9."""
    random = np.random.default_rng(spins)
    rho = 10 ** random.uniform(-2.5, 2, (count, 1)) * random.uniform(0.3, 1, (count, spins))
    gradient = 2 * (3 * np.pi**2 * spins * rho) ** (1 / 3) * rho * random.uniform(0.7, 4, rho.shape)
    excess = 10 ** random.uniform(-1.5, 1, rho.shape)
    if spins == 1:
        return with_tau(rho[:, 0], gradient[:, 0] ** 2, excess[:, 0])
    cosines = np.where([0, 1, 0], random.uniform(-1, 1, (count, 1)), 1)
    return with_tau(rho, gradient[:, [0, 0, 1]] * gradient[:, [0, 1, 1]] * cosines, excess)


def worst_error(ours, theirs, spins, order=2):
    inputs = {name: values for name, values in ordinary(spins).items() if name in ours.ingredients}
    found, expected = ours.evaluate(**inputs, order=order), theirs.evaluate(**inputs, order=order)
    errors = []
    for i in range(len(inputs["rho"])):
        row = {name: np.ravel(values[i]) for name, values in inputs.items()}
        row["expected"] = {key: np.ravel(expected[key][i]) for key in found}
        errors += pointwise.errors(row, {key: values[i] for key, values in found.items()}).values()
    return np.max(errors)


def pair(name, scale=1.0):
    mu = scale * float(ROWS[name]["mu"]) if name in ROWS else None
    return get_functional(name, mu), get_functional(f"libxc:{name}", mu)


@pytest.mark.parametrize("name", [*ROWS, *PARTNERS])
def test_energy_and_potential(name, monkeypatch):
    monkeypatch.setenv("SRFUNC_BACKEND", "numpy")  # quicker for a single call
    assert worst_error(*pair(name), spins=2, order=1) < 1e-9


@pytest.mark.slow
@pytest.mark.parametrize("spins", [1, 2])
@pytest.mark.parametrize("name", [*ROWS, *PARTNERS])
def test_second_order_as_machine_code(name, spins):
    assert worst_error(*pair(name), spins) < 1e-9


@pytest.mark.parametrize("name", ["HSE03", "HSE06", "CAM_B3LYP", "LRC_WPBEH", "WB97X", "LC_BLYPR", "CAM_QTP_01"])
def test_mu_moves_every_piece(name):
    assert worst_error(*pair(f"HYB_GGA_XC_{name}", scale=1.7), spins=1, order=1) < 1e-9


@pytest.mark.parametrize("name", [name for name, row in ROWS.items() if row["vv10"]])
def test_vv10_has_libxcs_parameters(name):
    ours, theirs = pair(name)
    assert ours.corrections == theirs.corrections != ()


@pytest.mark.parametrize(
    ("name", "options", "libxc_options"),
    [
        ("GGA_X_ITYH_PBE", {"kappa": 1.245, "b": 0.2}, {"kappa": 1.245, "libxc_mu": 0.2}),
        ("GGA_C_LYP", {"a": 0.05, "d": 0.4}, {"a": 0.05, "d": 0.4}),
        ("GGA_C_N12_SX", {"css1": 0.5, "cos4": -2}, {"css1": 0.5, "cos4": -2}),
    ],
)
def test_options(name, options, libxc_options):
    mu = 0.3 if name in ROWS else None
    ours, theirs = get_functional(name, mu, **options), get_functional(f"libxc:{name}", mu, **libxc_options)
    assert worst_error(ours, theirs, spins=2, order=1) < 1e-9


def at(name, n, s, mu=None, key="zk"):
    sigma = (2 * (3 * np.pi**2 * n) ** (1 / 3) * n * s) ** 2
    return get_functional(name, mu).evaluate([n], [sigma])[key][0]


def test_libxcs_short_range_optx_is_not_optx_at_mu_zero():
    optx = at("libxc:GGA_X_OPTX", 1.0, 0.5)
    assert at("ityh-optx-x", 1.0, 0.5, mu=0) == pytest.approx(optx, rel=1e-13)
    assert at("libxc:GGA_X_ITYH_OPTX", 1.0, 0.5, mu=0) < 2.3 * optx


def test_libxcs_whpbe0_lacks_half_of_the_exchange():
    """In the uniform gas, the semilocal exchange must be what the exact exchange leaves: ¾ at μ = 0."""
    exchange, correlation = uniform.exchange(uniform.seitz_radius(1.0)), at("pbe-c", 1.0, 0.0)
    assert (at("whpbe0", 1.0, 0.0, mu=0) - correlation) / exchange == pytest.approx(0.75, abs=1e-4)
    assert (at("libxc:HYB_GGA_XC_WHPBE0", 1.0, 0.0, mu=0) - correlation) / exchange == pytest.approx(0.25, abs=1e-4)


def test_the_floor_of_the_hjs_hole_spoils_vsigma():
    below, above = (at("libxc:GGA_X_HJS_PBE", 1.0, s, 0.3, "vsigma") for s in (0.006, 0.008))
    assert abs(below) < 0.1 * abs(above)
    assert at("hjs-pbe-x", 1.0, 0.006, 0.3, "vsigma") == pytest.approx(below, rel=1e-9)


@pytest.mark.parametrize(
    ("piece", "name", "n", "s", "mu", "loss"),
    [("wpbeh-x", "GGA_X_WPBEH", 1.0, 0.01, 0.0, 1e-8), ("hjs-pbe-x", "GGA_X_HJS_PBE", 1e-10, 1.0, 10.0, 1e-8)],
)
def test_where_libxc_loses_digits(piece, name, n, s, mu, loss):
    sigma = (2 * (3 * np.pi**2 * n) ** (1 / 3) * n * s) ** 2
    (exact,) = printed_catalogue.expected_values(piece, {"rho": [n], "sigma": [sigma], "tau": [1]}, mu, {})["zk"]
    assert abs(at(name, n, s, mu) / exact - 1) < 1e-13
    assert abs(at(f"libxc:{name}", n, s, mu) / exact - 1) > loss
