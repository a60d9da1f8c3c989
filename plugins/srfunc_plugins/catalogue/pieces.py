"""The exchange and correlation functionals that the hybrids are made of. None has a default μ."""

from collections.abc import Callable
from functools import partial

from srfunc import Citation, Density, Formula, Interaction, uniform
from srfunc.maths import Value
from srfunc_plugins.catalogue import papers as p
from srfunc_plugins.catalogue.forms import b97, correlation, hjs, minnesota, r2scan, wpbeh
from srfunc_plugins.catalogue.forms.enhancement import attenuated, b88, full_range, optx, pbe, s12
from srfunc_plugins.functionals import gws_pbe, pmgb_lda
from srfunc_plugins.interactions.erf import ERF
from srfunc_plugins.interactions.yukawa import YUKAWA
from srfunc_plugins.papers import GWS05, PMGB06, PW92, SF95, TSF04, VWN80

Energy = Callable[..., Value]


def x(names: str, energy: Energy, summary: str, *citations: Citation, interaction: Interaction = ERF) -> Formula:
    """`names` are the usual name, then its aliases."""
    name, *aliases = names.split()
    return Formula(
        name, exchange=energy, aliases=aliases, summary=summary, citations=citations, interactions=[interaction]
    )


def c(names: str, energy: Energy, summary: str, *citations: Citation) -> Formula:
    name, *aliases = names.split()
    return Formula(name, correlation=energy, aliases=aliases, summary=summary, citations=citations)


def _local(interaction: Interaction) -> Energy:
    def exchange(d: Density, mu: Value) -> Value:
        return uniform.short_range_exchange(d.rs, mu, interaction)

    return exchange


yukawa_x = partial(x, interaction=YUKAWA)
CAM_S12G = {"a": 1.03323556, "c": 0.00417251, "d4": 0.00115216, "e": 0.00706184}
CAM_S12H = {"a": 1.02149642, "c": 0.00825905, "d4": 0.00235804, "e": 0.00654977}

# fmt: off
FULL_RANGE = [
    x("lda-x LDA_X slater", lambda d: uniform.exchange(d.rs), "The exchange of the uniform gas", p.DIRAC),
    x("pbe-x GGA_X_PBE", full_range(pbe), "PBE exchange", p.PBE),
    x("pbesol-x GGA_X_PBE_SOL", full_range(pbe, b=10 / 81), "PBEsol exchange", p.PBESOL),
    x("b88-x GGA_X_B88 b88", full_range(b88), "Becke's exchange of 1988", p.B88),
    x("optx-x GGA_X_OPTX optx", full_range(optx), "Handy and Cohen's exchange", p.OPTX),
    x("s12g-x GGA_X_S12G", full_range(s12), "Swart's exchange", p.S12),
    x("n12-sx-semilocal", minnesota.n12_sx_exchange, "The semilocal exchange of N12-SX", p.N12_SX),
    x("r2scan-x MGGA_X_R2SCAN", r2scan.exchange, "r²SCAN exchange", p.R2SCAN),
    c("vwn5-c LDA_C_VWN vwn5", lambda d: uniform.vwn5(d.rs, d.spin), "The LDA of Vosko, Wilk and Nusair", VWN80),
    c("pw92-c LDA_C_PW pw92", lambda d: uniform.pw92(d.rs, d.spin), "The LDA of Perdew and Wang", PW92),
    c("pw92-mod-c LDA_C_PW_MOD", lambda d: uniform.pw92(d.rs, d.spin, True), "PW92 with the digits of PBE", PW92),
    c("pbe-c GGA_C_PBE", correlation.pbe, "PBE correlation", p.PBE),
    c("pbesol-c GGA_C_PBE_SOL", partial(correlation.pbe, beta=0.046), "PBEsol correlation", p.PBESOL),
    c("lyp-c GGA_C_LYP lyp", correlation.lyp, "The correlation of Lee, Yang and Parr", p.LYP, p.MIEHLICH),
    c("op-b88-c GGA_C_OP_B88", correlation.one_parameter(b88, 2.3670), "One-parameter correlation for B88", p.OP),
    c("op-pbe-c GGA_C_OP_PBE", correlation.one_parameter(pbe, 2.3789), "One-parameter correlation for PBE", p.OP_PBE),
    c("bn05-c", correlation.bn05, "The correlation of BN05, fitted at μ = 1", p.BN05),
    c("n12-sx-c GGA_C_N12_SX", minnesota.n12_sx_correlation, "N12-SX correlation", p.N12_SX),
    c("m11-c MGGA_C_M11", minnesota.m11_correlation, "M11 correlation", p.M11),
    c("r2scan-c MGGA_C_R2SCAN", r2scan.correlation, "r²SCAN correlation", p.R2SCAN),
]
SHORT_RANGE = [
    x("lda-erf-x LDA_X_ERF", _local(ERF), "Short-range LDA exchange", p.GILL, TSF04),
    x("gws-pbe-x GGA_X_PBE_ERF_GWS", gws_pbe.adjustable_exchange, "The exchange of gws-pbe", GWS05, p.GWS06),
    x("ityh-b88-x GGA_X_ITYH", attenuated(b88, ERF), "B88, attenuated", p.ITYH, p.B88),
    x("ityh-pbe-x GGA_X_ITYH_PBE", attenuated(pbe, ERF), "PBE exchange, attenuated", p.ITYH, p.PBE),
    x("ityh-optx-x", attenuated(optx, ERF), "OPTX, attenuated", p.ITYH, p.OPTX),
    x("GGA_X_ITYH_OPTX", attenuated(optx, ERF, gamma=6.0), "Libxc's ityh-optx-x, with γ = 6 for 0.006", p.ITYH, p.OPTX),
    x("ityh-s12g-x", attenuated(s12, ERF), "S12g exchange, attenuated", p.ITYH, p.S12),
    x("hjs-pbe-x GGA_X_HJS_PBE", hjs.exchange("pbe"), "The screened HJS hole of PBE", p.HJS),
    x("hjs-pbesol-x GGA_X_HJS_PBE_SOL", hjs.exchange("pbesol"), "The screened HJS hole of PBEsol", p.HJS),
    x("hjs-b88-x GGA_X_HJS_B88", hjs.exchange("b88"), "The screened HJS hole of B88", p.HJS),
    x("hjs-b88-v2-x GGA_X_HJS_B88_V2", hjs.exchange("b88-v2"), "The screened HJS hole of B88, refitted", p.WHS),
    x("hjs-b97x-x GGA_X_HJS_B97X", hjs.exchange("b97x"), "The screened HJS hole of B97", p.HJS),
    x("wpbeh-x GGA_X_WPBEH", wpbeh.exchange, "The screened PBE hole of HSE", p.HSE, p.PBE_HOLE, p.HS04, p.HISS),
    x("m11-semilocal", minnesota.m11_exchange, "The semilocal exchange of M11", p.M11),
    x("r2scan-erf-x", r2scan.short_range_exchange, "r²SCAN exchange, attenuated as the LDA", p.WR2SCAN, p.R2SCAN),
    yukawa_x("lda-yukawa-x LDA_X_YUKAWA", _local(YUKAWA), "LDA exchange of the Yukawa potential", SF95),
    yukawa_x("sfat-b88-x GGA_X_SFAT", attenuated(b88, YUKAWA), "B88, attenuated for Yukawa", p.AT08, p.B88),
    yukawa_x("sfat-pbe-x GGA_X_SFAT_PBE", attenuated(pbe, YUKAWA), "PBE, attenuated for Yukawa", p.AT08, p.PBE),
    c("pmgb-c LDA_C_PW_ERF", pmgb_lda.correlation, "The correlation of pmgb-lda", PMGB06),
    c("gws-pbe-c GGA_C_PBE_ERF_GWS", gws_pbe.adjustable_correlation, "The correlation of gws-pbe", GWS05, p.GWS06),
    c("lypr-c GGA_C_LYPR", correlation.short_range_lyp, "Short-range LYP", p.LYPR),
]

# The series of each ωB97: for exchange, equal spins and opposite spins.
WB97: dict[str, tuple[Citation, b97.Table, b97.Table, b97.Table]] = {
    "wb97": (p.WB97,
             [(1.0, 1.13116, -2.74915, 12.0900, -5.71642)],
             [(1.0, -2.55352, 11.8926, -26.9452, 17.0927)],
             [(1.0, 3.99051, -17.0066, 1.07292, 8.88211)]),
    "wb97x": (p.WB97,
              [(0.842294, 0.726479, 1.04760, -5.70635, 13.2794)],
              [(1.0, -4.33879, 18.2308, -31.7430, 17.2901)],
              [(1.0, 2.37031, -11.3995, 6.58405, -3.78132)]),
    "wb97x-d": (p.WB97X_D,
                [(0.777964, 0.661160, 0.574541, -5.25671, 11.6386)],
                [(1.0, -6.90539, 31.3343, -51.0533, 26.4423)],
                [(1.0, 1.79413, -12.0477, 14.0847, -8.50809)]),
    "wb97x-d3": (p.WB97X_D3,
                 [(0.804272, 0.698900, 0.508940, -3.744903, 10.060790)],
                 [(1.0, -4.868902, 21.295726, -36.020866, 19.177018)],
                 [(1.0, 2.433266, -15.446008, 17.644390, -8.879494)]),
    "wb97x-v": (p.WB97X_V, [(0.833, 0.603, 1.194)], [(0.556, -0.257)], [(1.219, -1.850)]),
    "wb97m-v": (p.WB97M_V,
                [(0.85, 1.007), (0.259,)],
                [(0.443, 0, 0, 0, -1.437), (-4.535,), (-3.39,), (), (0, 0, 0, 4.278)],
                [(1.0,), (1.358,), (2.924, -8.812), (), (), (), (-1.39, 9.142)]),
}
# fmt: on

PIECES = [*FULL_RANGE, *SHORT_RANGE]
for _name, (_paper, _exchange, _same, _opposite) in WB97.items():
    _correlation = b97.correlation(_same, _opposite, modified=_name == "wb97m-v")
    PIECES.append(x(f"{_name}-semilocal", b97.exchange(_exchange), f"The semilocal exchange of {_name}", _paper))
    PIECES.append(c(f"{_name}-c", _correlation, f"The semilocal correlation of {_name}", _paper))
