"""What holds for every registered functional, and for every ingredient. A new one of either is covered unasked."""

import functools
import itertools
import math
import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import srfunc
from srfunc import uniform
from srfunc.checks.points import Points
from srfunc.functional.ingredients import layout
from srfunc.registry import registry

OWN = registry.names("functional", catalogue=False)
# The rest is slow. Of the catalogue, these bring τ, the on-top pair density and a sum of pieces.
QUICK = [
    *(name for name in OWN if name not in ("mu-lda", "mu-gea", "pmgb-lda")),
    "r2scan-erf-x",
    "ecmd-pbe-ot",
    "lc-blyp",
]
EDGE_DENSITIES = [-1e-20, 0, 5e-324, 1e-300, 1e-30, 2e-23, 1e-18, 5e-16, 1e-15, 1e-12, 1e-6, 0.1, 1e3, 1e8, 1e12]
EDGE_MUS = [0, 1e-300, 1e-30, 1e-8, 0.5, 100, 1e8, 1e19, 1e200, np.inf]


def cases():
    for name in srfunc.list_functionals():
        yield pytest.param(name, marks=() if name in QUICK else pytest.mark.slow)
        definition = registry.get("functional", name)
        for other in (definition.interactions or srfunc.list_interactions()) if name in OWN else ():
            if other != (f := srfunc.get_functional(name)).interaction and _has_all_parts(f.name, other):
                yield pytest.param(f"{name}:interaction={other}", marks=pytest.mark.slow)


def _has_all_parts(name, interaction):
    try:
        return srfunc.get_functional(name, interaction=interaction)
    except srfunc.SrfuncError:  # there is no fit of the gas's correlation for it
        return False


@pytest.fixture(scope="module", params=cases())
def f(request):
    """Formulas that run a few times are quicker without the JIT. One test holds the two back ends together."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SRFUNC_BACKEND", "numpy")
        yield srfunc.get_functional(request.param)


@st.composite
def points(draw, spins, n=(-12, 6), s=(-4, 2), mu=(-4, 4), zeta=1.0):
    """One point of hypothesis's choice, which favours the ends, and 100 at random. The ranges are in decades."""
    ranges = [n, s, mu, (-zeta, zeta), (-0.99, 0.99), (-0.9, 3)]
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, s, mu, *others = (np.r_[draw(st.floats(*ends)), random.uniform(*ends, 100)] for ends in ranges)
    # Not s = 1 itself, where the published ωPBEh jumps.
    return Points.of(spins, 10**n, 0.97 * 10**s, 10**mu, *others)


def seeded(strategy):
    return lambda test: settings(max_examples=3, phases=[Phase.generate])(given(at=strategy)(test))


ONE, TWO = points(1), points(2)
ORDINARY = {"n": (-4, 3), "s": (-1, 0.7), "mu": (-1.5, 0.5), "zeta": 0.9}
SMOOTH = st.tuples(points(1, **ORDINARY), points(2, **ORDINARY))


def evaluate(f, at, order=1, **more):
    """Each output as (points, columns)."""
    found = f.evaluate(**at.inputs(f.ingredients), order=order, mu=at.mu if f.follows_mu else None, **more)
    return {key: values.reshape(len(at.mu), -1) for key, values in found.items()}


def energy(f, at):
    return at.n * evaluate(f, at)["zk"][:, 0]


def lda(at):
    return -at.n * uniform.exchange(uniform.seitz_radius(at.n))


def size(f, at):
    """What rounding is relative to. Pieces may cancel, as the gradient terms of exchange and correlation do."""
    return lda(at) + sum(abs(energy(part, at)) for part in _parts(f))


@functools.cache
def _parts(f):
    return [f] if "xc" in f.parts else [f.only(part) for part in f.parts]


def slopes(f, at, found):
    """The change of the energy with the logarithm of each input. Unlike the derivatives, these have one scale."""
    return {name: found[f"v{name}"] * at.arrays[name] for name in f.ingredients}


def require_close(found, expected, scale, tolerance):
    assert np.max((abs(found - expected).T / scale).T) <= tolerance


def along(f, at, found, direction, order):
    """That derivative of the energy along a straight line."""
    total = 0 if order else at.n * found["zk"][:, 0]
    for key, columns in layout.derivatives(f.ingredients, at.spins, order).items():
        for values, variables in zip(found[key].T, columns, strict=True):
            if len(variables) == order:
                ways = math.factorial(order) / math.prod(map(math.factorial, Counter(variables).values()))
                total += ways * values * math.prod(direction[name][:, i] for name, i in variables)
    return total


def require_slope(function, expected, scale):
    """Of several steps the best counts: a kink spoils long ones, and rounding short ones."""
    differences = [(function(step) - function(-step)) / (2 * step) for step in (1e-4, 1e-5, 1e-6)]
    assert np.max(np.min(abs(np.array(differences) - expected), axis=0) / (scale + abs(expected))) < 1e-6


def edges(spins):
    """Every pair of densities at every μ, with gradients from none to far beyond those of any tail."""
    pairs = itertools.product(EDGE_DENSITIES, repeat=spins)
    rows = itertools.product(pairs, (0, 1e-150, 1, 1e3, None), (-1, 1), EDGE_MUS)
    rho, decay, sign, mu = (np.array(column, float) for column in zip(*rows, strict=True))
    gradient = np.where(np.isnan(decay)[:, None], 1, decay[:, None] * rho)  # NaN stands for a node of an orbital
    sigma = gradient**2 if spins == 1 else gradient[:, [0, 0, 1]] * gradient[:, [0, 1, 1]]
    sigma[:, 1:2] *= sign[:, None] * (1 + 1e-15)
    others = {}
    for name, ingredient in layout.TABLE.items():
        values = abs(gradient if ingredient.columns == 2 else rho[:, :1] * rho[:, -1:])
        others[name] = 5 * values * (sign[:, None] > 0 if ingredient.least else sign[:, None])
    return Points({**others, "rho": rho, "sigma": sigma}, mu)


@pytest.mark.parametrize("spins", [1, 2])
def test_the_edges_give_finite_values(f, spins, monkeypatch):
    is_own, at = f.terms[0].definition.name in OWN, edges(spins)
    if is_own and spins == 1:
        monkeypatch.setenv("SRFUNC_BACKEND", "llvm")
    at = at.with_mu(np.maximum(at.mu, 0 if f.coulomb_limit else 1e-300))
    order = min(4 if is_own else 2, f.terms[0].definition.max_order)
    short_range = all(leaf.fixed_mu is None for leaf in f.leaves)
    vanishes = (at.n < 0.99e-15) | (np.isinf(at.mu) & short_range)
    # A copy, because a functional keeps the code that it has used.
    for values in evaluate(1 * f, at, order, dmu=f.follows_mu).values():
        assert np.isfinite(values).all()
        assert not values[vanishes].any()


@seeded(SMOOTH)
def test_derivatives_are_those_of_differences(f, at):
    for each in at:
        random = np.random.default_rng(0)
        direction = {name: x * random.uniform(-1, 1, x.shape) for name, x in each.arrays.items()}
        found, scale = evaluate(f, each, 2, dmu=f.follows_mu), size(f, each)

        @functools.cache
        def moved(step, each=each, direction=direction):
            there = Points({name: x + step * direction[name] for name, x in each.arrays.items()}, each.mu)
            lower = evaluate(f, there)
            return [along(f, there, lower, direction, order) for order in (0, 1)]

        for order in (0, 1):
            require_slope(lambda step, k=order: moved(step)[k], along(f, each, found, direction, order + 1), scale)
        if f.follows_mu:
            by_mu = found["vmu"][:, 0] * each.mu
            require_slope(lambda step, each=each: energy(f, each.with_mu(each.mu * (1 + step))), by_mu, scale)


@seeded(TWO)
def test_spins_are_interchangeable(f, at):
    swapped = Points({name: array[:, ::-1] for name, array in at.arrays.items()}, at.mu)
    require_close(energy(f, swapped), energy(f, at), size(f, at), 1e-11)
    ours, theirs = (slopes(f, each, evaluate(f, each)) for each in (at, swapped))
    for name in f.ingredients:
        require_close(theirs[name][:, ::-1], ours[name], size(f, at) + abs(ours[name]).max(axis=1), 1e-9)


@seeded(points(1, n=(-14.9, 6)))
def test_two_equal_halves_give_the_unpolarised_result(f, at):
    halves = at.mapped(**{name: [[x.share] * x.columns] for name, x in layout.TABLE.items()})
    require_close(energy(f, halves), energy(f, at), size(f, at), 1e-12)
    one, two = (slopes(f, each, evaluate(f, each)) for each in (at, halves))
    for name in f.ingredients:
        require_close(two[name].sum(axis=1), one[name][:, 0], size(f, at) + abs(two[name]).max(axis=1), 1e-10)


@seeded(points(2, zeta=0.99))
def test_exchange_scales_with_spin(f, at):
    """E_x[n↑, n↓] = (E_x[2n↑] + E_x[2n↓])/2."""
    for exchange in (part for part in _parts(f) if part.part == "x"):
        twice = [{name: x[:, [-i]] / layout.TABLE[name].share for name, x in at.arrays.items()} for i in (0, 1)]
        up, down = (energy(exchange, Points(arrays, at.mu)) for arrays in twice)
        require_close(energy(exchange, at), (up + down) / 2, lda(at) + abs(up) + abs(down), 1e-12)


@seeded(points(2, **ORDINARY))
def test_an_empty_channel_is_the_limit_of_a_small_one(f, at):
    def thinned(share):
        factors = {1: [max(share, 0)], 2: [1, share], 3: [1, share, share**2]}
        return at.mapped(**{name: np.diag(factors[x.columns]) for name, x in layout.TABLE.items()})

    empty = thinned(0.0)
    require_close(energy(f, thinned(-1e-18)), energy(f, empty), size(f, empty), 1e-14)
    # The slowest approach is that of (n↓/n)^(1/3).
    require_close(energy(f, thinned(1e-18)), energy(f, empty), size(f, empty), 1e-5)


@seeded(points(2, **ORDINARY))
def test_the_limits_in_mu(f, at):
    if not f.follows_mu:
        with pytest.raises(srfunc.SrfuncError, match="full-range"):
            f.with_mu(0.5)
        return
    # An energy starts linearly in μ/k_F, and ends as 1/μ².
    for limit, near in [(0, 1e-12)] * f.coulomb_limit + [(np.inf, 1e12)]:
        there = at.with_mu(limit)
        require_close(energy(f, at.with_mu(near)), energy(f, there), size(f, there), 1e-9)


@seeded(TWO)
def test_a_point_depends_on_no_other_nor_on_the_order_asked_for(f, at):
    chosen = np.arange(len(at.mu))[::-3]
    few = evaluate(f, Points({name: array[chosen] for name, array in at.arrays.items()}, at.mu[chosen]))
    all_of_them = evaluate(f, at, 2, dmu=f.follows_mu)
    for key, values in few.items():
        np.testing.assert_array_equal(values, all_of_them[key][chosen])


@seeded(TWO)
def test_the_parts_add_up(f, at):
    require_close(sum(energy(part, at) for part in _parts(f)), energy(f, at), size(f, at), 1e-13)


@seeded(ONE)
def test_an_input_just_under_its_bound_counts_as_on_it(f, at):
    flat = at.mapped(sigma=[[0]])
    for name in f.reads:
        if name == "sigma" or layout.TABLE[name].least:
            on, under = (Points({**flat.arrays, name: x * at.arrays[name]}, at.mu) for x in (0, -1e-16))
            np.testing.assert_array_equal(energy(f, under), energy(f, on))


@seeded(TWO)
def test_machine_code_agrees_with_numpy(f, at):
    expected, scale = slopes(f, at, evaluate(f, at)), size(f, at)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SRFUNC_BACKEND", "llvm")
        found = slopes(f, at, evaluate(pickle.loads(pickle.dumps(f)), at))
    for name in f.ingredients:
        require_close(found[name], expected[name], scale + abs(expected[name]).max(axis=1), 1e-9)


def test_its_names_and_its_pickle_give_it_back(f):
    definition, keywords = f.terms[0].definition, {"interaction": f.interaction} if f.follows_mu else {}
    for name in (f.name, f.name.upper(), *definition.aliases):
        assert srfunc.get_functional(name, **keywords) == f
    defaults = ",".join(f"{name}={o.default}" for name, o in definition.options.items() if o.default is not None)
    assert srfunc.get_functional(f"{f.name}:{defaults}".rstrip(":"), **keywords) == f
    changed = 0.5 * (f.with_mu(0.37) if f.follows_mu else f).with_threshold(1e-9)
    assert pickle.loads(pickle.dumps(changed)) == changed != f


def test_the_quick_ones_read_every_ingredient():
    assert {name for text in QUICK for name in srfunc.get_functional(text).reads} == layout.TABLE.keys()
