import pickle
import subprocess
import sys
from typing import Literal

import numpy as np
import pytest

import srfunc
from srfunc import SrfuncError, SrfuncWarning, gas, get_kernel
from srfunc.kernel import model
from srfunc.uniform import fermi_wavevector


class Hubbard(srfunc.Kernel):
    """Hubbard's local-field factor."""

    name = "hubbard"
    citations = "Hubbard, Proc. R. Soc. A 243, 336 (1958)"
    rs_range = (0, 6)
    screening: float = 1.0
    spins: Literal["one", "both"] = "one"

    def reduced(self, Q):
        return (0.5 if self.spins == "one" else 1) / (self.screening + Q**2)


@pytest.fixture
def hubbard():
    srfunc.register(Hubbard)
    yield
    srfunc.unregister("hubbard")


def test_a_registered_kernel_gets_everything(hubbard):
    kernel, kf = get_kernel("Hubbard:screening=4"), fermi_wavevector(2)
    assert "hubbard" in srfunc.list_kernels()
    assert (kernel.summary, kernel.label) == ("Hubbard's local-field factor.", "hubbard:screening=4")
    assert kernel.options["spins"].choices == ("one", "both")
    assert isinstance(kernel.citations[0], srfunc.Citation)
    assert gas.local_field_factor(kernel, 2, [0, 2 * kf, np.inf]) == pytest.approx([0, 0.25, 0.5])
    assert kernel.real_space(2, 1.0) == pytest.approx((-0.5 * np.exp(-2 * kf), 0))
    assert gas.acfd_correlation("rpa", 2) < gas.acfd_correlation(kernel, 2) < gas.acfd_correlation("hubbard", 2) < 0
    with pytest.warns(SrfuncWarning, match="valid for rs ≤ 6; at rs = 7"):
        kernel.evaluate([1, 7], 1)


def test_a_variant_inherits_and_changes_defaults():
    class Both(Hubbard):
        name = "both"
        spins = "both"

    assert Both().label == "both"
    assert Both().evaluate(2, 1) == 2 * Hubbard().evaluate(2, 1)


def test_names_and_text_options():
    kernel = get_kernel("toulouse", mu=1, route="fit")
    assert get_kernel("TOULOUSE:μ=1,Route=FIT") == get_kernel("toulouse:mu=1", 1.0, route="fit") == kernel
    assert get_kernel(kernel.label) == get_kernel(get_kernel("toulouse:route=fit"), mu=1) == kernel
    assert get_kernel("cp_general") != get_kernel("cp-simple")
    assert len({kernel, kernel.with_options(mu=1.0), kernel.with_options(mu=2)}) == 2


@pytest.mark.parametrize(
    "kernel", ["toulouse:mu=1,complement=true", "ra:static=true", "alda:mu=2,interaction=erfgau", Hubbard(screening=2)]
)
def test_immutable_and_picklable(kernel):
    kernel = get_kernel(kernel)
    copy = pickle.loads(pickle.dumps(kernel))
    assert copy == kernel
    assert copy.evaluate(4, 1, 0.5) == kernel.evaluate(4, 1, 0.5)
    with pytest.raises(AttributeError, match="with_options"):
        kernel.mu = 3


def test_installed_kernels_are_stored_by_name_with_a_version():
    assert b"srfunc_plugins" not in pickle.dumps(get_kernel("cdop"))
    with pytest.raises(SrfuncError, match="newer srfunc"):
        model.restore(99, "cdop", {})


def test_shapes_and_types():
    kernel, q = get_kernel("ra"), np.arange(3, dtype=np.float32)
    q.flags.writeable = False
    assert isinstance(kernel.evaluate(4, 1), float)
    assert kernel.evaluate([[1], [4]], q)[1, 1] == pytest.approx(kernel.evaluate(4, 1), rel=1e-14)
    assert get_kernel("rpa").evaluate([[1], [4]], q).shape == (2, 3)
    assert kernel.evaluate(4, []).shape == kernel.real_space(4, []).regular.shape == (0,)


@pytest.mark.parametrize(
    ("name", "options", "named"),
    [
        ("tolouse", {}, "Did you mean 'toulouse'"),
        (3, {}, "must be text"),
        ("cdop", {"mu": 1}, "Coulomb gas.*rpa, alda, toulouse"),
        ("cdop", {"complement": True}, "Coulomb gas"),
        ("cdop", {"route": "fit"}, "Unknown option of cdop"),
        ("toulouse", {"route": "fitt"}, "Did you mean 'fit'"),
        ("toulouse", {"mu": -1}, "0 or more"),
        ("toulouse", {"mu": np.nan}, "0 or more"),
        ("toulouse", {"mu": [1, 2]}, "one real number"),
        ("toulouse:mu=1", {"mu": 2}, "Give it once"),
        ("toulouse", {"complement": True}, "needs a μ"),
        ("alda", {"interaction": "erfgau"}, "needs a μ"),
        ("toulouse", {"mu": 1, "interaction": "erfgau"}, "made for erf"),
        ("ra", {"static": "maybe"}, "true or false"),
    ],
)
def test_bad_settings(name, options, named):
    with pytest.raises(SrfuncError, match=named):
        get_kernel(name, **options)


@pytest.mark.parametrize(
    ("point", "named"),
    [
        ((0, 1), "rs must be positive"),
        ((np.inf, 1), "rs must be positive"),
        ((1, [1, np.nan]), "q must be 0 or more; got nan"),
        ((1, -1), "q must be 0 or more"),
        ((1, 1, -1), "even in u"),
        ((1, 1, 2j), "real numbers"),
        (([1, 2], [1, 2, 3]), "do not broadcast"),
    ],
)
def test_bad_points(point, named):
    with pytest.raises(SrfuncError, match=named):
        get_kernel("ra").evaluate(*point)


@pytest.mark.parametrize(
    ("members", "named"),
    [
        ({}, "needs a method `reduced"),
        ({"reduced": lambda self, rs, q: 0}, r"any of rs, Q, w, mu.*got \(self, rs, q\)"),
        ({"reduced": lambda rs, Q: 0}, "must take `self`"),
        ({"reduced": lambda self: 0, "__annotations__": {"alpha": float}}, "alpha.*default value"),
        ({"reduced": lambda self: None}, "must return real numbers"),
        ({"reduced": lambda self, Q: np.sqrt(1 - Q)}, "undefined at rs = 4, q/kF = 2.08"),
        ({"reduced": lambda self, Q: 1 / Q**2}, "diverges at rs = 4, q/kF = 0,"),
    ],
)
def test_an_authors_mistakes(members, named):
    with pytest.raises(SrfuncError, match=named):
        type("Faulty", (srfunc.Kernel,), {"name": "faulty", **members})().evaluate(4, [0, 1])


def test_users_of_functionals_load_no_kernel_and_kernels_no_jit():
    script = (
        "import srfunc, sys; srfunc.list_functionals(); assert 'srfunc.kernel' not in sys.modules;"
        "srfunc.gas.acfd_correlation('toulouse:mu=1', 4); assert 'llvmlite' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
