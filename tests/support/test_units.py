import json

import numpy as np
import pytest
from scipy import constants

import srfunc
from command_line import run
from srfunc import SrfuncError, atoms, gas, reference
from srfunc.atoms.elements import expand_ranges
from srfunc.comparison import compare
from srfunc.hosts.pylibxc import LibXCFunctional
from srfunc.support.units import parse_mu, read_mu

BOHR = constants.value("Bohr radius") / constants.angstrom
VASP = pytest.approx(0.2 * BOHR, rel=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        *("0.2/angstrom", "0.2/Å", "0.2/\u212b", "0.2/A", " 2e-1 / ang ", "0.2 1/Å", "0.2 Å⁻¹", "0.2A^-1", "0.2 A-1"),
        *("0.2 per Ångström", "2/nm", "0.002/pm", "0.1058354421/bohr", "0.1058354421 a.u.", "0.1058354421 a0^{-1}"),
    ],
)
def test_units(text):
    assert read_mu(text) == VASP


@pytest.mark.parametrize("text", ["0.2 A", "0.2/eV", "/A", "0.2/A/A", "0.2 0.3/A", "1/2"])
def test_what_is_no_inverse_length_is_refused(text):
    with pytest.raises(SrfuncError, match="angstrom"):
        read_mu(text)


@pytest.mark.parametrize(
    "text", ["0.5 1", "0.5;1", " 0.5 ; 1; ", "0.5,\t1", "0.5\n1", "0.5:1:2", "0.5 / bohr 1.0/bohr"]
)
def test_separators(text):
    assert parse_mu(text) == [0.5, 1]


def test_each_value_has_its_own_unit():
    assert parse_mu("0.5 0.2/A inf") == [0.5, VASP, np.inf]
    assert parse_mu("0:0.4/A:3")[1] == parse_mu("0.1/A:0.3/A:3")[1] == VASP
    assert parse_mu("0,1, 2") == [0, 1, 2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,5;1,5", "decimal"),
        ("0,5 1", "decimal"),
        ("0.5 1/A", "part of a unit"),
        ("0.1:0.5/A:3", "one end"),
        ("1,,2", "list"),
    ],
)
def test_an_ambiguous_list_is_refused(text, cause):
    with pytest.raises(SrfuncError, match=cause):
        parse_mu(text)


@pytest.mark.parametrize(
    "use",
    [
        lambda mu: srfunc.get_functional("mu-pbe", mu).mu,
        lambda mu: srfunc.get_functional(f"mu-pbe:mu={mu}", mu).mu,
        lambda mu: srfunc.get_functional("mu-pbe").with_mu(mu).mu,
        lambda mu: srfunc.get_functional("mu-lda").evaluate(0.1, mu=mu)["zk"][0],
        lambda mu: srfunc.get_functional("mu-lda").evaluate([0.1, 0.1], mu=[1, mu])["zk"][1],
        lambda mu: srfunc.get_kernel("toulouse", mu).mu,
        lambda mu: srfunc.get_kernel(f"toulouse:mu={mu}").mu,
        lambda mu: atoms.exact_exchange("H", mu),
        lambda mu: atoms.exact_exchange("H", f"1 {mu}")[1],
        lambda mu: compare("H", "mu-lda", [1, mu]).at(mu).mu[0],
        lambda mu: reference.shipped("He").at(mu).mu[0],
        lambda mu: gas.second_order_exchange(2, mu),
        lambda mu: gas.correlation_sweep(2, [mu], progress=False)[0].mu,
        lambda mu: (f := LibXCFunctional("mu-pbe", 1)).set_ext_params([mu]) or f.functional.mu,
    ],
)
def test_a_unit_works_wherever_mu_is_given(use):
    assert use("0.2/Å") == pytest.approx(use(0.2 * BOHR), rel=1e-8)


def test_ranges_of_atoms(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "He-Ne").write_text("a file")
    assert expand_ranges(["H-", "h-Li", "Be–boron", "He-Ne", "O2-"]) == [
        "H-",
        "H",
        "He",
        "Li",
        "Be",
        "B",
        "He-Ne",
        "O2-",
    ]
    assert len(expand_ranges(["H-Ar"])) == 18
    assert list(compare("H-He", "mu-lda", 1).systems) == ["H", "He"]
    with pytest.raises(SrfuncError, match="Write H-Ar"):
        expand_ranges(["Ar-H"])
    with pytest.raises(SrfuncError, match="from H to Ar, but one atom"):
        atoms.solve("H-Ar")


@pytest.mark.parametrize("command", [("compare", "-f", "mu-lda"), ("atom", "-m", "mu-lda")])
def test_commands_take_ranges_spaces_and_units(command):
    records = json.loads(run(*command, "H-He", "--mu", "0.2/A 1", "--format", "json").out)
    assert list(dict.fromkeys((r["system"], r["mu"]) for r in records)) == [
        ("H", VASP),
        ("H", 1),
        ("He", VASP),
        ("He", 1),
    ]
