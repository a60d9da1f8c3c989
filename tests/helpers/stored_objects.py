"""One of everything that users can store, with the numbers that it must still give.

`python stored_objects.py FOLDER`, run with a release, writes that release's test data.
"""

import json
import lzma
import pickle
import sys
from pathlib import Path

import numpy as np

import srfunc
import users_code
from srfunc import atoms, gas, get_functional, reference
from srfunc.export import export_functional
from srfunc.hosts import gpaw, pylibxc

RHO, SIGMA, MU = np.array([0.3, 0.02]), np.array([0.2, 0.001]), [0.0, 0.5, 2.0]
SLATER = "HELIUM 1S(2), 1S\n S 1S\n 1S 1.6875 1.0\n"


def of_functional(f):
    out = f.evaluate(RHO, SIGMA, lapl=SIGMA)
    return [f.name, f.mu, f.threshold, str(f.interaction), *(out[key] for key in sorted(out))]


def of_system(system):
    exchange = atoms.exact_exchange(system, MU) if system.has_orbitals else None
    f = get_functional("mu-gea-lap", 0.5)
    along = atoms.profile(f, system, [0.3, 1.0]).energy_per_particle
    return [system.name, system.origin, exchange, along, atoms.integrate(f, system), system.second_grid().electrons]


def of_atom(atom):
    return [*of_system(atom), atom.energy, atom.energies, atom.orbitals, atom.configuration]


def of_connection(connection):
    between = connection.at([0.37, 3.0])
    energies = connection.short_range_correlation, between.short_range_correlation, between.short_range_exchange
    return [connection.mu, *energies, between.error, of_system(connection.density)]


def of_fields(*names):
    return lambda result: [getattr(result, name) for name in names]


def of_mean_field(mf):
    return [mf.e_tot, mf.functional.name, mf.omega, mf.energy_tot(), mf.run().e_tot]


def of_wave_function(method):
    return [method.e_tot, method.energy_parts(), method.run().e_tot]


def of_gpaw_kernel(kernel):
    energy, potential, by_sigma = np.zeros(2), np.zeros((1, 2)), np.zeros((1, 2))
    kernel.calculate(energy, RHO[None], potential, SIGMA[None], by_sigma)
    return [kernel.name, energy, potential, by_sigma]


def hybrid(kind="RKS", spin=0, then=lambda mf: mf):
    from pyscf import gto

    from srfunc.hosts import pyscf as sr

    mol = gto.M(atom="Li 0 0 0; H 0 0 1.6", basis="sto-3g", spin=spin, charge=spin, verbose=0)
    mf = getattr(sr, kind)(mol, "gws-pbe", mu=0.4).set(chkfile=None, conv_tol=1e-12)
    mf.grids.atom_grid = (20, 26)
    return then(mf).run()


def periodic_hybrid():
    from pyscf.pbc import gto

    from srfunc.hosts import pyscf as sr

    cell = gto.M(atom="He 0 0 0", a=2.5 * np.eye(3), basis=[[0, [0.8, 1]], [0, [1.9, 1]]], mesh=[15] * 3, verbose=0)
    return sr.RKS(cell, "pmgb-lda", mu=0.5).run(chkfile=None, conv_tol=1e-12)


def molecule():
    from pyscf import gto

    return atoms.load(gto.M(atom="He", basis="6-31g", verbose=0).RHF().run(), grid_level=0)


def loaded(name, text):
    Path(name).write_text(text)
    return atoms.load(Path(name))


def table_text():
    r = np.geomspace(1e-3, 9, 40)
    return "".join(f"{x:.10e} {16 / np.pi * np.exp(-4 * x):.10e}\n" for x in r)


def formula():
    return srfunc.Formula("users-formula", exchange=users_code.exchange, citations=["A book"])


# name: (how to make it, its numbers). Those from `libxc` on need PySCF.
CASES = {
    "functional": (lambda: get_functional("local-mu-lda:local=fermi", 0.5, "erfgau", threshold=1e-12), of_functional),
    "sum": (lambda: get_functional("mu-gea-lap", 0.3, part="x") + 0.8 * get_functional("mu-pbe", 0), of_functional),
    "plugin": (lambda: get_functional("users-plugin", 0.4, rate=2), of_functional),
    "formula": (lambda: get_functional(formula(), 0.4, rate=0.5), of_functional),
    "array-functional": (lambda: get_functional(users_code.Dirac), of_functional),
    "own-interaction": (lambda: get_functional("mu-lda", 0.4, users_code.Yukawa(), "x"), of_functional),
    "density": (lambda: srfunc.Density.unpolarised(0.3, 0.2, 0.1), of_fields("n", "s2", "q", "zeta")),
    "kernel": (lambda: srfunc.get_kernel("toulouse", mu=1.0), lambda k: [k.label, k.evaluate(2.0, [0.5, 1.5])]),
    "own-kernel": (users_code.Flat, lambda k: [k.label, k.evaluate(2.0, [0.5, 1.5])]),
    "report": (lambda: srfunc.check("erf"), str),
    "atom": (lambda: atoms.solve("Li", get_functional("pmgb-lda", 0.5)), of_atom),
    "slater": (lambda: loaded("he.slater", SLATER), of_system),
    "table": (lambda: loaded("he.dat", table_text()), of_system),
    "profile": (lambda: atoms.profile(get_functional("mu-pbe", 0.5), "He", [0.5, 1]), of_fields("r", "potential")),
    "comparison": (
        lambda: atoms.compare("He", ["mu-lda", "gws-pbe"], MU),
        lambda c: [c.records(details=True), c.remarks, c.at([0.5]).records(), of_atom(c.systems["He"])],
    ),
    "connection": (lambda: reference.shipped("He"), of_connection),
    "ring-ccd": (lambda: gas.ring_ccd(2, 1.0), repr),
    "fhnc": (lambda: gas.fhnc(2, 1.0), lambda found: [found.energy, found.structure_factor(1.0)]),
    "momentum": (lambda: gas.momentum_distribution(2, level="rpa"), lambda n: n.occupation([0.5, 1.5])),
    "sweep": (lambda: gas.correlation_sweep([2], [1.0], progress=False), repr),
    "pylibxc": (
        lambda: pylibxc.LibXCFunctional("gws-pbe:mu=0.5", "unpolarized"),
        lambda f: [f.get_cam_coef(), f.compute({"rho": RHO, "sigma": SIGMA})],
    ),
    "gpaw": (lambda: gpaw.XCKernel("gws-pbe:mu=0.5"), of_gpaw_kernel),
    "libxc": (lambda: get_functional("libxc:GGA_X_HJS_PBE", 0.3), of_functional),
    "molecule": (molecule, of_system),
    "rks": (hybrid, of_mean_field),
    "uks": (lambda: hybrid("UKS", 1), of_mean_field),
    "roks": (lambda: hybrid("ROKS", 1), of_mean_field),
    "gks": (lambda: hybrid("GKS"), of_mean_field),
    "fitted": (lambda: hybrid(then=lambda mf: mf.density_fit()), of_mean_field),
    "newton": (lambda: hybrid(then=lambda mf: mf.newton()), of_mean_field),
    "cell": (periodic_hybrid, of_mean_field),
    "mp2": (lambda: hybrid().MP2().run(), of_wave_function),
    "ump2": (lambda: hybrid("UKS", 1).MP2().run(), of_wave_function),
    "casci": (lambda: hybrid("ROKS", 1).CASCI(3, 3).run(), of_wave_function),
    "casscf": (lambda: hybrid().CASSCF(2, 2).run(chkfile=None), of_wave_function),
    "fci": (lambda: hybrid().FCI().run(), of_wave_function),
}
NEED_PYSCF = list(CASES)[list(CASES).index("libxc") :]


def flatten(value):
    """The numbers and texts in any nest of containers. A dictionary's keys count too."""
    if isinstance(value, dict):
        return flatten(list(value.items()))
    if isinstance(value, np.ndarray | np.generic):
        return flatten(value.tolist())
    return [leaf for item in value for leaf in flatten(item)] if isinstance(value, list | tuple) else [value]


def store(folder):
    srfunc.register_plugin(users_code)
    numbers = {}
    for name, (make, measure) in CASES.items():
        data = pickle.dumps(make())
        (folder / f"{name}.pickle.xz").write_bytes(lzma.compress(data))
        numbers[name] = flatten(measure(pickle.loads(data)))
    atoms.save(atoms.load(Path("he.dat")), "table.csv")
    numbers["table.csv"] = flatten(of_system(atoms.load("table.csv")))
    (folder / "table.csv.xz").write_bytes(lzma.compress(Path("table.csv").read_bytes()))
    checkpoint = folder / "checkpoint.json"
    reference.adiabatic_connection("He", [0.5, 2.0], checkpoint=checkpoint)
    numbers["checkpoint.json"] = flatten(reference.load(checkpoint).short_range_correlation)
    numbers["be-erfgau"] = flatten(atoms.compare("Be", interaction="erfgau").records())
    export_functional("gws-pbe", "exported", order=2, dmu=True, prefix="gws")
    (folder / "gws.h").write_bytes(Path("exported/gws.h").read_bytes())
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(values)}" for name, values in numbers.items())
    (folder / "numbers.json").write_text(f"{{\n{lines}\n}}\n")


if __name__ == "__main__":
    store(Path(sys.argv[1]))
