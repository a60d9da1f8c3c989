"""The named sums of pieces. A row has the names, μ, the exact exchange at short and long range, and the pieces."""

from collections.abc import Mapping, Sequence
from typing import Any

from srfunc import Citation, Correction, Hybrid
from srfunc_plugins.catalogue import papers as p
from srfunc_plugins.catalogue.pieces import CAM_S12G, CAM_S12H
from srfunc_plugins.papers import GWS05, TSF04

Pieces = Mapping[str, float]


def hybrid(
    names: str,
    mu: float | None,
    exact: tuple[float, float] | None,
    pieces: Pieces,
    summary: str,
    *citations: Citation,
    corrections: Correction | Sequence[Correction] = (),
) -> Hybrid:
    """`names` are the usual name, then its aliases. The pieces are the catalogue's, whatever else has their names."""
    name, *aliases = names.split()
    own = {f"catalogue:{piece}": weight for piece, weight in pieces.items() if weight}
    details: dict[str, Any] = {"aliases": aliases, "summary": summary, "citations": citations}
    return Hybrid(name, own, mu=mu, exact_exchange=exact, corrections=corrections, **details)


def cam(
    names: str, mu: float, exact: tuple[float, float], exchange: tuple[str, str], rest: Pieces, *about: Any, **more: Any
) -> Hybrid:
    """One whose `exchange`, a full-range and a short-range piece, fills what the exact exchange leaves."""
    (short, long), (full, attenuated) = exact, exchange
    return hybrid(names, mu, exact, {full: 1 - long, attenuated: long - short, **rest}, *about, **more)


def _hole(name: str, options: str = "") -> tuple[str, str]:
    """A model hole is its own full-range partner."""
    return f"{name}:mu=0", name + options


def _s12(constants: Mapping[str, float]) -> tuple[str, str]:
    options = ",".join(f"{key}={value}" for key, value in constants.items())
    return f"s12g-x:{options}", f"ityh-s12g-x:{options}"


def _lyp(share: float) -> Pieces:
    return {"lyp-c": share, "vwn5-c": 1 - share}


def _wb97(name: str, mu: float, short: float, *about: Any, **more: Any) -> Hybrid:
    names = f"{name} HYB_{'M' * ('m' in name)}GGA_XC_{name.upper().replace('-', '_')}"
    return hybrid(names, mu, (short, 1), {f"{name}-semilocal": 1, f"{name}-c": 1}, *about, **more)


B88, B88_YUKAWA, LDA = ("b88-x", "ityh-b88-x"), ("b88-x", "sfat-b88-x"), ("lda-x", "lda-erf-x")
WPBEH, HJS_PBE, HJS_PBESOL = _hole("wpbeh-x"), _hole("hjs-pbe-x"), _hole("hjs-pbesol-x")
PBE_C, LYP_C, B3LYP_C, LC = {"pbe-c": 1}, {"lyp-c": 1}, _lyp(0.81), (0, 1)
O3LYP_REST = {"lda-erf-x": 0.9262 - 1.05151 * 0.8133, **B3LYP_C}
VV10 = Correction("vv10", b=6.0, C=0.01)

# fmt: off
SCREENED = [
    cam("hse06 HYB_GGA_XC_HSE06", 0.11, (0.25, 0), WPBEH, PBE_C,
        "The screened hybrid for solids", p.HSE, p.HSE_ERRATUM, p.HSE06),
    cam("hse03 HYB_GGA_XC_HSE03", 0.10606601717798213, (0.25, 0), _hole("wpbeh-x", f":stretch={2 ** (5 / 6)}"), PBE_C,
        "The first HSE, with μ = 0.15/√2, and 2^(5/6) times that in its hole", p.HSE, p.HSE_ERRATUM),
    cam("hse12 HYB_GGA_XC_HSE12", 0.0978977840165, (0.313, 0), WPBEH, PBE_C, "HSE, refitted", p.HSE12),
    cam("hse12s HYB_GGA_XC_HSE12S", 0.2159043020472, (0.425, 0), WPBEH, PBE_C, "HSE with a shorter range", p.HSE12),
    cam("hsesol", 0.11, (0.25, 0), HJS_PBESOL, {"pbesol-c": 1}, "HSE with PBEsol for PBE", p.HSESOL),
    cam("hjs-pbe HYB_GGA_XC_HJS_PBE", 0.11, (0.25, 0), HJS_PBE, PBE_C, "HSE with the HJS hole of PBE", p.HJS),
    cam("hjs-pbesol HYB_GGA_XC_HJS_PBE_SOL", 0.11, (0.25, 0), HJS_PBESOL, PBE_C,
        "HSE with the HJS hole of PBEsol", p.HJS),
    cam("hjs-b88 HYB_GGA_XC_HJS_B88", 0.11, (0.25, 0), _hole("hjs-b88-x"), PBE_C,
        "HSE with the HJS hole of B88", p.HJS),
    cam("hjs-b97x HYB_GGA_XC_HJS_B97X", 0.11, (0.25, 0), _hole("hjs-b97x-x"), PBE_C,
        "HSE with the HJS hole of B97", p.HJS),
    hybrid("n12-sx", 0.11, (0.25, 0), {"n12-sx-semilocal": 1, "n12-sx-c": 1}, "A screened Minnesota hybrid", p.N12_SX),
]
LONG_RANGE_CORRECTED = [
    cam("lc-wpbe HYB_GGA_XC_LC_WPBE", 0.4, LC, WPBEH, PBE_C, "Long-range corrected PBE, with HSE's hole", p.LC_WPBE),
    cam("lc-wpbe-whs HYB_GGA_XC_LC_WPBE_WHS", 0.4, LC, HJS_PBE, PBE_C, "LC-ωPBE with the HJS hole", p.WHS),
    cam("lc-wpbe08-whs HYB_GGA_XC_LC_WPBE08_WHS lc-wpbe08", 0.45, LC, HJS_PBE, PBE_C,
        "LC-ωPBE with the HJS hole, refitted", p.WHS),
    cam("lc-wpbeh-whs HYB_GGA_XC_LC_WPBEH_WHS", 0.4, (0.25, 1), HJS_PBE, PBE_C, "Long-range corrected PBE0", p.WHS),
    cam("lc-wpbesol-whs HYB_GGA_XC_LC_WPBESOL_WHS", 0.6, LC, HJS_PBESOL, {"pbesol-c": 1},
        "Long-range corrected PBEsol", p.WHS),
    cam("lrc-wpbe HYB_GGA_XC_LRC_WPBE", 0.3, LC, HJS_PBE, PBE_C, "Long-range corrected PBE for excitations", p.LRC),
    cam("lrc-wpbeh HYB_GGA_XC_LRC_WPBEH", 0.2, (0.2, 1), HJS_PBE, PBE_C, "LRC-ωPBE with short-range exchange", p.LRC),
    cam("lc-vv10 HYB_GGA_XC_LC_VV10", 0.45, LC, HJS_PBE, PBE_C, "LC-ωPBE08 with VV10", p.VV10,
        corrections=Correction("vv10", b=6.3, C=0.0089)),
    cam("lc-blyp HYB_GGA_XC_LC_BLYP", 0.33, LC, B88, LYP_C, "Long-range corrected BLYP", p.TAWADA),
    cam("lc-blyp-ea HYB_GGA_XC_LC_BLYP_EA", 0.3, LC, B88, LYP_C, "LC-BLYP for electron affinities", p.LC_EA, p.TAWADA),
    cam("lc-blypr HYB_GGA_XC_LC_BLYPR", 0.33, LC, B88, {"lypr-c": 1}, "LC-BLYP with short-range LYP", p.LYPR),
    cam("lc-bop HYB_GGA_XC_LC_BOP", 0.47, LC, B88, {"op-b88-c": 1}, "Long-range corrected BOP", p.LC_BOP),
    hybrid("lc-pbeop HYB_GGA_XC_LC_PBEOP", 0.33, LC, {"ityh-pbe-x": 1, "op-pbe-c": 1},
           "Long-range corrected PBEOP", p.TAWADA),
    cam("lc-qtp HYB_GGA_XC_LC_QTP", 0.475, LC, B88, LYP_C, "LC-BLYP, fitted to ionisation energies", p.QTP02),
    hybrid("lb07 HYB_GGA_XC_LB07", 0.5, LC, {"lda-erf-x": 0.9, **LYP_C}, "Livshits and Baer's hybrid", p.LB07),
    _wb97("wb97", 0.4, 0, "Long-range corrected B97", p.WB97),
    _wb97("wb97x", 0.3, 0.157706, "ωB97 with short-range exact exchange", p.WB97),
    _wb97("wb97x-d", 0.2, 0.222036, "ωB97X with pairwise dispersion", p.WB97X_D,
          corrections=Correction("chg", s6=1.0, a=6.0)),
    _wb97("wb97x-d3", 0.25, 0.195728, "ωB97X with D3 dispersion", p.WB97X_D3,
          corrections=Correction("d3zero", s6=1.0, s8=1.0, rs6=1.281, rs8=1.094)),
    _wb97("wb97x-v", 0.3, 0.167, "ωB97X with VV10", p.WB97X_V, corrections=VV10),
    _wb97("wb97m-v", 0.3, 0.15, "The meta-GGA of the ωB97 family, with VV10", p.WB97M_V, corrections=VV10),
    hybrid("m11", 0.25, (0.428, 1), {"m11-semilocal": 1, "m11-c": 1}, "A Minnesota meta-GGA", p.M11),
    hybrid("wr2scan", 0.3, LC, {"r2scan-erf-x": 1, "r2scan-c": 1}, "Long-range corrected r²SCAN", p.WR2SCAN),
]
COULOMB_ATTENUATED = [
    cam("cam-b3lyp HYB_GGA_XC_CAM_B3LYP", 0.33, (0.19, 0.65), B88, B3LYP_C, "Coulomb-attenuated B3LYP", p.CAM_B3LYP),
    cam("camh-b3lyp HYB_GGA_XC_CAMH_B3LYP", 0.33, (0.19, 0.5), B88, B3LYP_C, "CAM-B3LYP for biochromophores", p.SHAO),
    cam("mcam-b3lyp HYB_GGA_XC_MCAM_B3LYP", 0.33, (0.19, 0.38), B88, B3LYP_C, "Modified CAM-B3LYP", p.MCAM),
    cam("tuned-cam-b3lyp HYB_GGA_XC_TUNED_CAM_B3LYP", 0.15, (0.0799, 1), B88, B3LYP_C,
        "CAM-B3LYP for diarylethenes", p.TUNED_CAM),
    hybrid("rcam-b3lyp HYB_GGA_XC_RCAM_B3LYP", 0.33, (0.18352, 1.13331),
           {"lda-x": -0.1359, "b88-x": 0.00259, "ityh-b88-x": 0.94979, **LYP_C},
           "CAM-B3LYP, refitted against self-interaction", p.RCAM),
    cam("cam-qtp00 HYB_GGA_XC_CAM_QTP_00", 0.29, (0.54, 0.91), B88, _lyp(0.8), "For ionisation energies", p.QTP00),
    cam("cam-qtp01 HYB_GGA_XC_CAM_QTP_01", 0.31, (0.23, 1), B88, _lyp(0.8), "For valence ionisation energies", p.QTP01),
    cam("cam-qtp02 HYB_GGA_XC_CAM_QTP_02", 0.335, (0.28, 1), B88, LYP_C, "CAM-QTP01, refitted", p.QTP02),
    cam("cqtp25 HYB_GGA_XC_CQTP25", 0.4153, (0.5052, 1), B88, _lyp(0.5898), "The CAM-QTP of 2025", p.CQTP25),
    hybrid("cam-o3lyp", 0.33, (0.1161, 0.8), {"ityh-optx-x": 0.8133, **O3LYP_REST},
           "Coulomb-attenuated O3LYP", p.CAM_O3LYP),
    cam("cam-pbeh HYB_GGA_XC_CAM_PBEH", 0.7, (1, 0.2), ("pbe-x", "hjs-pbe-x"), PBE_C,
        "A dielectric-dependent hybrid, for ε = 5", p.CAM_PBEH),
    cam("whpbe0", 0.2, (0.25, 0.5), ("pbe-x", "hjs-pbe-x"), PBE_C, "PBE0 for biochromophores", p.SHAO),
    cam("cam-lda0 HYB_LDA_XC_CAM_LDA0", 1 / 3, (0.25, 0.5), LDA, {"pw92-mod-c": 1}, "Attenuated LDA0", p.CAM_LDA0),
    cam("cam-s12g", 1.52420731, (0, 0.34485046), _s12(CAM_S12G), PBE_C, "Coulomb-attenuated S12g", p.S12),
    cam("cam-s12h", 0.48516891, (0.25, 0.35897845), _s12(CAM_S12H), PBE_C, "Coulomb-attenuated S12h", p.S12),
]
YUKAWA = [
    cam("lcy-blyp HYB_GGA_XC_LCY_BLYP", 0.75, LC, B88_YUKAWA, LYP_C, "LC-BLYP with Yukawa's potential", p.AT08, p.LCY),
    hybrid("lcy-pbe HYB_GGA_XC_LCY_PBE", 0.75, LC, {"sfat-pbe-x": 1, **PBE_C},
           "LC-PBE with Yukawa's potential", p.SZ12, p.LCY),
    cam("camy-blyp HYB_GGA_XC_CAMY_BLYP", 0.44, (0.2, 1), B88_YUKAWA, LYP_C, "Attenuated BLYP, with Yukawa", p.AT08),
    cam("camy-b3lyp HYB_GGA_XC_CAMY_B3LYP", 0.34, (0.19, 0.65), B88_YUKAWA, B3LYP_C, "CAM-B3LYP with Yukawa", p.SZ12),
    cam("camy-pbeh HYB_GGA_XC_CAMY_PBEH", 0.7, (1, 0.2), ("pbe-x", "sfat-b88-x"), PBE_C,
        "CAM-PBEh with Yukawa; its short range is B88's, as in Libxc", p.CAM_PBEH),
    hybrid("bn05 HYB_LDA_XC_BN05", 1.0, LC, {"lda-yukawa-x": 1, "bn05-c": 1}, "Baer and Neuhauser's LDA", p.BN05),
]
# Libxc's numbers, where they are not the paper's.
AS_IN_LIBXC = [
    cam("HYB_GGA_XC_HSE_SOL", 0.11, (0.25, 0), HJS_PBESOL, PBE_C, "Libxc's hsesol, with PBE correlation", p.HSESOL),
    hybrid("HYB_GGA_XC_WHPBE0", 0.2, (0.25, 0.5), {"hjs-pbe-x": 0.25, **PBE_C},
           "Libxc's whpbe0, which lacks half of the exchange", p.SHAO),
    hybrid("HYB_GGA_XC_CAM_O3LYP", 0.33, (0.1161, 0.8), {"GGA_X_ITYH_OPTX": 0.8133, **O3LYP_REST},
           "Libxc's cam-o3lyp, with γ = 6 for 0.006", p.CAM_O3LYP),
]
# Libxc has these without their correlation.
EXCHANGE_ONLY = [
    hybrid("HYB_LDA_X_ERF", 0.3, LC, {"lda-erf-x": 1}, "Long-range corrected LDA exchange", p.GILL, TSF04),
    hybrid("HYB_GGA_X_PBE_ERF_GWS", 0.5, LC, {"gws-pbe-x": 1}, "The exchange of gws-pbe as a hybrid", GWS05, p.GWS06),
    cam("HYB_GGA_X_CAM_S12G", 1.52420731, (0, 0.34485046), _s12(CAM_S12G), {}, "The exchange of cam-s12g", p.S12),
    cam("HYB_GGA_X_CAM_S12H", 0.48516891, (0.25, 0.35897845), _s12(CAM_S12H), {}, "The exchange of cam-s12h", p.S12),
    hybrid("HYB_GGA_X_N12_SX", 0.11, (0.25, 0), {"n12-sx-semilocal": 1}, "The exchange of n12-sx", p.N12_SX),
    hybrid("HYB_MGGA_X_M11", 0.25, (0.428, 1), {"m11-semilocal": 1}, "The exchange of m11", p.M11),
    hybrid("HYB_MGGA_X_WR2SCAN", 0.3, LC, {"r2scan-erf-x": 1}, "The exchange of wr2scan", p.WR2SCAN),
]
# What the hybrids are compared with.
FULL_RANGE = [
    hybrid("pbe", None, None, {"pbe-x": 1, **PBE_C}, "The GGA of Perdew, Burke and Ernzerhof", p.PBE),
    hybrid("pbesol", None, None, {"pbesol-x": 1, "pbesol-c": 1}, "PBE for solids", p.PBESOL),
    hybrid("blyp", None, None, {"b88-x": 1, **LYP_C}, "B88 with LYP", p.B88, p.LYP),
    hybrid("r2scan", None, None, {"r2scan-x": 1, "r2scan-c": 1}, "The regularised SCAN meta-GGA", p.R2SCAN),
]
# fmt: on

HYBRIDS = [*SCREENED, *LONG_RANGE_CORRECTED, *COULOMB_ATTENUATED, *YUKAWA, *AS_IN_LIBXC, *EXCHANGE_ONLY, *FULL_RANGE]
