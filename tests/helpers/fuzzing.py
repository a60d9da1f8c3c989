"""Sound inputs for each reader and parser, and the ways in which a text gets damaged."""

import functools
import importlib.util
import json
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import srfunc
from density_tables import N, R, table
from srfunc import SrfuncError, SrfuncWarning, atoms, reference
from srfunc.atoms.configuration import ground_configuration, parse_configuration, shells_of
from srfunc.atoms.elements import expand_ranges, parse_species
from srfunc.atoms.readers.table.density import read_table
from srfunc.atoms.readers.table.layout import TableOptions
from srfunc.atoms.readers.xyz import read_xyz
from srfunc.comparison.fitting.target_file import read_target_file
from srfunc.export import overlay
from srfunc.support.lists import parse_list
from srfunc.support.units import read_mu_values

DATA = Path(__file__).parents[1] / "data"
NUMBERS = "0 -0.0 1 -1 2 3 7 0.5 99 1e5 1e-9 1e12 1e19 1e29 -1e29 1e-29 1e99 1e-99 1e200 1e-200 1e308 -1e308 5e-324"
NUMBERS = [*NUMBERS.split(), "1e999", "nan", "inf", "-inf", "30000", "2147483648", "9" * 25, "9" * 400, "9" * 5000]
MARKS = [*" \t\n\r\0,;:=.+-/\\\"'#$*()[]{}<>_~|^%eEdD²٣１µÅ−\u2028\x85\x1c", "null", "true", "[]", "{}", '""', ""]
_TOKEN = re.compile(r"[-+]?\d+\.?\d*(?:[eEdD][-+]?\d+)?|[^\W\d]+|\s+|.", re.DOTALL)


def damaged(text, others, random):
    """After one to three edits. `others` lend their words."""
    for _ in range(random.choice([1, 1, 1, 2, 3])):
        pieces = text.splitlines(True) if "\n" in text and random.random() < 0.25 else _TOKEN.findall(text)
        pieces = pieces or [""]
        # Counts and headings stand near the start.
        i, j = (int(len(pieces) * random.random() ** random.choice([1, 1, 3])) for _ in "ij")
        numbers = [k for k, piece in enumerate(pieces) if piece[-1:].isdigit()] or [i]
        k, number = min(numbers, key=lambda k: abs(k - i)), random.choice(NUMBERS)
        match random.randrange(12):
            case 0 | 1 | 2:
                pieces[k] = number
            case 3:  # in fixed columns
                pieces[k] = number.rjust(len(pieces[k]))
            case 4:  # a whole column
                stride = random.randint(1, 4)
                for place in numbers[numbers.index(k) :: stride]:
                    pieces[place] = number[:30] if j % 2 else pieces[place].partition("e")[0] + f"e{number[2:6]}"
            case 5:
                pieces[i] = random.choice(MARKS)
            case 6:
                pieces[i] += random.choice(MARKS)
            case 7:
                pieces[i] = random.choice(_TOKEN.findall(random.choice(others)))
            case 8:
                del pieces[i : i + random.choice([1, 1, 2, 5, len(pieces)])]
            case 9:
                pieces[i], pieces[j] = pieces[j], pieces[i]
            case 10:
                pieces[i : i + 1] *= 2
            case 11:  # long runs make a careless pattern take for ever
                run = random.choice([pieces[i], "".join(pieces[i : i + 2]), random.choice(MARKS)])
                pieces[i] += run * (20_000 // (len(run) or 1))
        text = "".join(pieces)
    return text


def require_result_or_refusal(read, given):
    """`read` returns what must be finite."""
    with warnings.catch_warnings(action="error"):
        warnings.simplefilter("ignore", SrfuncWarning)
        try:
            results = read(given)
        except SrfuncError:
            return False
    assert all(np.isfinite(values).all() for values in results)
    return True


def _system(path):
    system = atoms.load(path, **({} if path.stem in ("table", "slater") else {"grid_level": 0}))
    grid = system.density
    exchange = atoms.exact_exchange(system, 0.5) if system.has_orbitals and path.stem != "slater" else 0
    arrays = [grid.weights, grid.rho, grid.sigma, grid.lapl, grid.tau, system.electrons, exchange]
    return [array for array in arrays if array is not None]


def _curve(path):
    whole = reference.load(path)
    found = [whole.correlation, whole.density.electrons, whole.error, whole.at([0, np.inf]).exchange_error]
    if len(whole.mu) > 4:
        between = whole.at([1e-3, 0.3, 1e3])
        found += [between.short_range_correlation, between.error, between.density_error]
    return found


def _targets(path):
    return [[row["energy"], row.get("weight", 1), min(row.get("mu", 0), 1)] for row in read_target_file(path)]


def _functional(text):
    f = srfunc.get_functional(text)
    given = {"rho": 0.3, "sigma": 0.1, "lapl": 0.1, "tau": 0.4, "ontop": 0.01}
    return [[*f.exact_exchange], *f.evaluate(**given, order=0, mu=0.4 if f.mu is None else None).values()]


def _table_options(text):
    given = dict(zip(("columns", "units", "quantity"), text.split("|"), strict=False))
    return [read_table(sound("table")[2], "table", TableOptions(**given)).electrons]


def _species(text):
    return [[*ground_configuration(parse_species(name)).values()] for name in expand_ranges([text])]


def _samples(*names):
    pytest.importorskip("pyscf")
    folder = Path(pytest.importorskip("iodata").__file__).parent / "test" / "data"
    return [(folder / name).read_text() for name in names]


def _tables():
    r, n = R[::5], N[::5]
    saved = "# srfunc density table, format 1\n# r/bohr n dn/dr d2n/dr2 weight tau"
    return [
        table(r, n),
        table(r, 4 * np.pi * r * r * n, header="Helium\nr (angstrom);4 pi r^2 n", separator=";").replace(".", ","),
        table(r, n / 4, 0.75 * n, n, header="r,up,down,total", separator=",", number="{:.5e}"),
        table(r, n, 16 * n * n, header="# r rho sigma"),
        table(r, n, -4 * n, 16 * n, 4 * np.pi * r**3 * np.log(r[1] / r[0]), 2 * n, header=saved),
    ]


def _curves():
    shipped = Path(reference.__file__).with_name("data")
    texts = [(shipped / name).read_text() for name in ("He_erf.json", "Li_erfgau.json")]
    return [*texts, json.dumps(json.loads((DATA / "released/format-1/checkpoint.json").read_text()), indent=1)]


_SLATER = "CARBON 1S(2)2P(2), 3P\nE = -2.0\nS 1S\nCUSP 1.0\n1S 1.0 1.0\n2S 0.5 0.0\nP 2P\n2P 0.5 1.0\n"
_TARGETS = "system,mu,energy,part,weight\nHe,0.5,-0.6,x,2\nLi+,0.2/A,-1,xc,1\n"
#: For each kind of file, its reader and a function that gives sound texts.
FILES = {
    "table": (_system, _tables),
    "slater": (_system, lambda: [_SLATER, "HELIUM K(2), 1S\n S 1S\n 1S 1.6875 1.0\n"]),
    "molden": (_system, lambda: _samples("he2_ghost_psi4_1.0.molden", "be_cisd_321g_psi4_singlet.molden")),
    "fchk": (_system, lambda: _samples("h_sto3g.fchk", "hf_sto3g.fchk", "nitrogen-mp2.fchk")),
    "wfn": (_system, lambda: _samples("he_spd_orbital.wfn", "lih_cation_uhf.wfn")),
    "wfx": (_system, lambda: _samples("lih_cation_rohf.wfx")),
    "mwfn": (_system, lambda: _samples("ch3_rohf_sto3g_g03_fchk_multiwfn3.7.mwfn")),
    "mkl": (_system, lambda: _samples("h2_sto3g.mkl")),
    "xyz": (lambda path: [x for _, x in read_xyz(path)], lambda: ["2\nLiH\nLi 0 0 0\n1 0 0 1.6\n", "H1,0,0,0.7\n"]),
    "curve": (_curve, _curves),
    "targets": (_targets, lambda: [_TARGETS, "Mine\n# atom  mu (1/Å)  energy [eV]\n'He' 0,5 -6D-1 # a note\n"]),
}
_FUNCTIONALS = ["mu-lda:mu=0.2/A,part=c,interaction=erfgau", "local-mu-lda:local=fermi,threshold=1e-12", "ωB97X-D"]
_FUNCTIONALS += ["pbe-x:kappa=0.8,b=0.2", "lc-blyp:mu=0.3", "wpbeh-x:stretch=2", "catalogue:b88-x", "pbe-c:beta=0.05"]
_FUNCTIONALS += ["libxc:GGA_X_PBE:kappa=1.2", "libxc:101"] * bool(importlib.util.find_spec("pyscf"))
#: For each kind of text, its parser and sound texts.
TEXTS = {
    "functional": (_functional, _FUNCTIONALS),
    "kernel": (lambda text: [srfunc.get_kernel(text).evaluate(2.0, 1.0)], ["alda:mu=0.5", "ra", "toulouse:mu=1"]),
    "interaction": (lambda text: [srfunc.get_interaction(text).fourier(1.0, 0.5)], ["erf", "erfgau-unscaled"]),
    "mu": (lambda text: [np.minimum(read_mu_values(text), 1)], ["0.5", "0.2 Å^-1", "0;1/nm;inf", "0.1/A:2 per A:5"]),
    "list": (lambda text: [np.arctan(parse_list(text, "rs"))], ["1,2.5;3 4", "-1:1:11"]),
    "table options": (_table_options, ["r,up,down,-|bohr|n", "r, -, -, n|angstrom|n"]),
    "species": (_species, ["Ne6+", "beryllium", "O--", "Fe^+3", "H-Ar", "U-1"]),
    "configuration": (
        lambda text: [[shell.electrons for shell in shells_of(parse_configuration(text))]],
        ["[Ar] 3d5 4s^1", "1S(2)2S(0.5)", "1s22s22p1"],
    ),
    "replace": (
        lambda text: [one.vv10 for one in overlay._read(text)],
        ["lc-blyp", "GGA_X_PBE=pbe-x:kappa=1.2", "LDA_X_ERF=mu-lda:mu=0.4", "XC_HYB_GGA_XC_LC_BLYP=lc-blyp:mu=0.2"],
    ),
}


@functools.cache
def sound(kind):
    return FILES[kind][1]() if kind in FILES else TEXTS[kind][1]


def attempt(kind, text, folder):
    """Whether it was read. It raises unless the text is read or refused."""
    if kind in TEXTS:
        return require_result_or_refusal(TEXTS[kind][0], text)
    (path := folder / f"{kind}.txt").write_bytes(text.encode())
    return require_result_or_refusal(FILES[kind][0], path)
