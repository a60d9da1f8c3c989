import numpy as np
import pytest

from kernel_tables import by_kernel, kernel_of
from srfunc import SrfuncError, SrfuncWarning, gas, get_kernel, uniform
from srfunc.support.gauss import gauss_panels

ENERGIES, ANALYSES = by_kernel("acfd_correlation"), by_kernel("acfd_analysis")
RS = np.array([0.5, 1, 2, 4, 5, 10])


@pytest.mark.parametrize("name", ENERGIES)
def test_reference_energies(name):
    for row in ENERGIES[name]:
        assert gas.acfd_correlation(kernel_of(row), row["rs"]) == pytest.approx(row["eps_c"], abs=1e-7), row
        assert gas.acfd_target(kernel_of(row), row["rs"]) == pytest.approx(row["eps_c_target"], abs=1e-6), row


@pytest.mark.parametrize("name", ANALYSES)
def test_reference_analyses(name):
    for row in ANALYSES[name]:
        rs, by_q = row["rs"], row["variable"] == "q/2kF"
        unit = 2 * uniform.fermi_wavevector(rs) if by_q else np.sqrt(3 / rs**3)
        analysis = gas.acfd_wavevector_analysis if by_q else gas.acfd_frequency_analysis
        assert unit * analysis(kernel_of(row), rs, unit * row["x"]) == pytest.approx(row["deps_dx"], abs=2e-8), row


def test_rpa_against_published_values():
    # jell_eps_c.csv of the code of Kaplan et al., Phys. Rev. B 105, 035123 (2022). Their cut-offs cost up to 2e-5.
    published = [-0.097323, -0.078789, -0.061796, -0.046805, -0.042467, -0.030656]
    energies = gas.acfd_correlation("rpa", RS)
    assert energies == pytest.approx(published, abs=2e-5)
    assert energies == pytest.approx(uniform.pw92_rpa(RS), abs=2e-4)


def test_rpa_reaches_the_limit_of_gell_mann_and_brueckner():
    rs = 1e-6
    assert gas.acfd_correlation("rpa", rs) - (1 - np.log(2)) / np.pi**2 * np.log(rs) == pytest.approx(-0.0711, abs=2e-6)


@pytest.mark.parametrize(("mu", "interaction"), [(1e-3, "erf"), (300, "erf"), (1, "erfgau")])
def test_rpa_against_the_logarithm(mu, interaction):
    """Without a kernel the integral over λ is ln(1 + X) − X."""
    kernel, rs, step = get_kernel("rpa", mu, interaction=interaction), 2, 0.05
    q, u = np.exp(np.arange(-16, 9, step))[:, None], np.exp(np.arange(-26, 22, 8 * step))
    X = -kernel.interaction.fourier(q, mu) * gas.lindhard_response(rs, q, u)
    expected = np.sum(q**3 * u * (np.log1p(X) - X)) * 8 * step**2 / (4 * np.pi**3 * uniform.density(rs))
    assert gas.acfd_correlation(kernel, rs) == pytest.approx(expected, rel=2e-6)


@pytest.mark.parametrize("analysis", [gas.acfd_wavevector_analysis, gas.acfd_frequency_analysis])
def test_the_analyses_add_up_to_the_energy(analysis):
    logarithms, weights = gauss_panels(np.array([-20, -12, -8, -5, -3, -1.5, 0, 1.5, 3, 5, 8, 15, 32]), 8)
    x = 2 * uniform.fermi_wavevector(4) * np.exp(logarithms)  # with an edge at the singular q = 2k_F
    total = weights * x @ analysis("cp-general", 4, x)
    assert total == pytest.approx(gas.acfd_correlation("cp-general", 4), abs=1e-7)
    assert analysis("cp-general", 4, np.inf) == 0


def test_shapes_and_the_free_gas():
    assert isinstance(gas.acfd_correlation("rpa", 4), float)
    assert gas.acfd_correlation("toulouse:mu=0", [[1], [2]]).tolist() == [[0], [0]]
    assert gas.acfd_wavevector_analysis("rpa", [[1], [2]], [0, 1, 2]).shape == (2, 3)
    assert gas.acfd_target("rpa:mu=0", 2) == 0


def test_one_warning_outside_the_range():
    with pytest.warns(SrfuncWarning, match="rs ≤ 10") as caught:
        gas.acfd_correlation("cdop", [12, 14])
    assert len(caught) == 1


@pytest.mark.filterwarnings("ignore::srfunc.SrfuncWarning")
@pytest.mark.parametrize(("name", "onset"), [("alda", 30), ("ra", 36), ("mcs", 51), ("akck", 54), ("mcp07", 68)])
def test_instability_is_an_error(name, onset):
    assert np.isfinite(gas.acfd_correlation(name, onset - 0.6))
    with pytest.raises(SrfuncError, match="unstable"):
        gas.acfd_correlation(name, onset + 0.6)


def test_bad_density():
    with pytest.raises(SrfuncError, match="rs must be positive"):
        gas.acfd_correlation("rpa", [1, -2])
