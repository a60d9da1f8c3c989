import pytest

from srfunc import SrfuncError
from srfunc.atoms.configuration import capacity, ground_configuration, parse_configuration, shells_of
from srfunc.atoms.elements import SYMBOLS, parse_species


@pytest.mark.parametrize(
    ("texts", "species"),
    [
        (["Be", "be", " BE ", "beryllium", "Be0+"], ("Be", 4, 4)),
        (["Ne6+", "Ne+6", "ne 6+", "Ne^6+", "Ne⁶⁺"], ("Ne6+", 10, 4)),
        (["Li+", "Li1+", "li+1"], ("Li+", 3, 2)),
        (["F-", "F−", "f-1", "F⁻"], ("F-", 9, 10)),
        (["O--", "O2-"], ("O2-", 8, 10)),
        (["Xe53+"], ("Xe53+", 54, 1)),
    ],
)
def test_spellings_of_a_species(texts, species):
    assert {parse_species(text) for text in texts} == {species}


@pytest.mark.parametrize("text", ["", "Np", "H2", "Be+-", "be.txt", "6+", "Ne2.5+", None, 4])
def test_unknown_species(text):
    with pytest.raises(SrfuncError, match="H to U"):
        parse_species(text)


@pytest.mark.parametrize("text", ["H+", "He3+"])
def test_species_without_electrons(text):
    with pytest.raises(SrfuncError, match="no electrons"):
        parse_species(text)


def test_every_ground_configuration_holds_its_electrons():
    for z, symbol in enumerate(SYMBOLS, 1):
        for charge in range(-1, z):
            configuration = ground_configuration(parse_species(f"{symbol}{charge:+}"))
            assert sum(configuration.values()) == z - charge
            assert all(0 < count <= capacity(l) for (_, l), count in configuration.items())


# From NIST's Atomic Spectra Database, as the package mendeleev ships it.
@pytest.mark.parametrize(
    "row",
    [
        *("K [Ar]4s1", "Cr [Ar]3d5 4s1", "Ni [Ar]3d8 4s2", "Tc [Kr]4d5 5s2", "Pd [Kr]4d10", "Ca+ [Ar]4s1"),
        *("Ti+ [Ar]3d2 4s1", "V+ [Ar]3d4", "Fe+ [Ar]3d6 4s1", "Ni+ [Ar]3d9", "Zn+ [Ar]3d10 4s1", "Y+ [Kr]5s2"),
        *("Sc2+ [Ar]3d1", "Fe3+ [Ar]3d5", "Y2+ [Kr]4d1", "Sn2+ [Kr]4d10 5s2", "Xe26+ [Ar]3d10"),
        *("Gd [Xe]4f7 5d1 6s2", "Au [Xe]4f14 5d10 6s1", "U [Rn]5f3 6d1 7s2", "Eu3+ [Xe]4f6", "Pb2+ [Xe]4f14 5d10 6s2"),
        *(
            "U4+ [Rn]5f2",
            "W14+ [Kr]4d10 4f12 5s2",
            "W27+ [Kr]4d10 4f1",
            "Ir17+ [Kr]4d10 4f12 5s2",
            "Pr9+ [Kr]4d10 4f2 5s2",
        ),
    ],
)
def test_ground_configurations(row):
    name, configuration = row.split(maxsplit=1)
    assert ground_configuration(parse_species(name)) == parse_configuration(configuration)


@pytest.mark.parametrize("text", ["1s2 2s2 2p1", "1s22s22p1", "[He] 2s^2, 2p", "1S(2)2S(2)2P(1)3S(0)"])
def test_spellings_of_a_configuration(text):
    assert parse_configuration(text) == {(1, 0): 2, (2, 0): 2, (2, 1): 1}


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1s3", "holds 2"), ("1p1", "does not exist"), ("[He] 1s1", "twice"), ("[Li] 2p", "Cannot read"), ("", "no el")],
)
def test_bad_configurations(text, cause):
    with pytest.raises(SrfuncError, match=cause):
        parse_configuration(text)


def test_hunds_rule():
    oxygen = parse_configuration("2p4")
    assert [(shell.spin, shell.electrons) for shell in shells_of(oxygen)] == [("up", 3), ("down", 1)]
    assert [(shell.spin, shell.electrons) for shell in shells_of(oxygen, polarised=False)] == [("both", 4)]
