import pytest
from scipy import constants

from srfunc import SrfuncError, SrfuncWarning
from srfunc.comparison.fitting.target_file import read_target_file

EV = constants.value("Hartree energy in eV")
KCAL = constants.value("Hartree energy") * constants.N_A / constants.calorie / 1000
ANGSTROM = 1e-10 / constants.value("Bohr radius")


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "targets.csv").write_text(text, encoding=encoding)
    return read_target_file(tmp_path / "targets.csv")


@pytest.mark.parametrize(
    "text",
    [
        "system,mu,energy\nHe,0.5,-0.6\n",
        "My targets\r\n\r\nEnergy;System;μ;\r\n−0,6;He;0,5;\r\n;;;\r\n",
        '# system  mu  energy\n"He"  0.5  -6D-1  # a note\n',
        ",system,mu,energy,weight\n0,He,0.5,-0.6,\n",
        f"atom  mu (1/Å)  energy [eV]\nHe {0.5 * ANGSTROM} {-0.6 * EV}\n",
        f"system\tmu\tenergy (kcal/mol)\nHe\t{0.5 * ANGSTROM}/A\t{-0.6 * KCAL}\n",
    ],
)
def test_spellings_of_one_target(text, tmp_path):
    assert read(tmp_path, text, "utf-16") == [
        {"system": "He", "mu": pytest.approx(0.5, rel=1e-8), "energy": pytest.approx(-0.6, rel=1e-8)}
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("He,0.5,-0.6", "needs a header"),
        ("system,mu,energy", "no row"),
        ("system,mu,energy\nHe,0,5,-0,6", "line 2: the header has 3"),
        ("system,mu,energy\nHe,,-0.6", "line 2: the mu is missing"),
        ("system,mu,energy\nHe,0.5,nan", "not a finite number"),
        ("system;mu;energy\nHe;0.5;-1,234", "points and commas"),
        ("system,mu,energy (cal)\nHe,0.5,-1", "unit of energy"),
        ("system,mu,energy,target\nHe,0.5,-1,-2", "two columns"),
        ("system,mu,energy\nXx,0.5,-1", "line 2"),
    ],
)
def test_faults_are_named(text, message, tmp_path):
    with pytest.raises(SrfuncError, match=message):
        read(tmp_path, text)


def test_an_unknown_column_is_mentioned_and_a_file_is_found_beside_the_table(tmp_path):
    (tmp_path / "n.dat").touch()
    with pytest.warns(SrfuncWarning, match="wieght"):
        assert read(tmp_path, "system,energy,wieght\nn.dat,-1,2") == [{"system": tmp_path / "n.dat", "energy": -1}]
