"""The object file: the functions of the C header, on vector code."""

import math

import numpy as np
import pytest

import srfunc
from exported import Library, largest_error, points, run_program
from srfunc import get_functional
from srfunc.export import export_functional

F = get_functional("mu-pbe", part="x")


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return Library(F, tmp_path_factory.mktemp("object"), dmu=True, object_file=True)


@pytest.mark.parametrize("spins", [1, 2])
def test_it_equals_python(library, spins):
    whole = points(spins, 1500)
    for inputs in (whole, {name: values[:1] for name, values in whole.items()}):
        for mu in (0, 0.5, math.inf):
            expected = F.evaluate(**inputs, order=2, mu=mu, dmu=True)
            for order in (0, 1, 2, "vmu"):
                assert largest_error(library.evaluate(inputs, mu, order), expected, inputs, mu) < 1e-11


def test_its_statuses_are_those_of_the_source(tmp_path):
    f = get_functional(srfunc.Formula("root", exchange=lambda d, mu: np.sqrt(d.n - mu)))
    library = Library(f, tmp_path, order=0, object_file=True)

    def status(rho, mu=0.5):
        return library.call("exc", 1, 1, mu, 1e-15, np.array([rho]), np.zeros(1))

    assert [status(0.7), status(0.7, -1), status(math.nan), status(0.3)] == [0, 2, 4, 5]


def test_two_exports_link_into_one_fortran_program(tmp_path):
    paths = [export_functional(F, tmp_path, "fortran", order=1, prefix=p, object_file=True) for p in ("one", "machine")]
    assert [path.name for path in paths[0]] == ["one.h", "one.o", "one_m.f90"]
    (tmp_path / "main.f90").write_text("""program main
        use one_m
        use machine_m
        double precision :: a(1), b(1)
        call one_evaluate(1, 1, 0.5d0, [0.3d0], [0.2d0], zk=a)
        call machine_evaluate(1, 1, 0.5d0, [0.3d0], [0.2d0], zk=b)
        print *, a, b
    end program""")
    files = ["one_m.f90", "machine_m.f90", "main.f90", "one.o", "machine.o"]
    run_program("gfortran", "-static", "-ffpe-trap=invalid,zero,overflow", *files, "-o", "main", folder=tmp_path)
    found = list(map(float, run_program("./main", folder=tmp_path).split()))
    assert found == pytest.approx([F.evaluate(0.3, 0.2, mu=0.5)["zk"][0]] * 2, rel=1e-14)


def test_only_an_earlier_export_is_overwritten(tmp_path):
    for _ in range(2):
        _, path = export_functional(F, tmp_path, order=0, object_file=True)
    path.write_bytes(b"compiled by the user")
    with pytest.raises(srfunc.SrfuncError, match="exists"):
        export_functional(F, tmp_path, order=0, object_file=True)
    assert path.read_bytes() == b"compiled by the user"
