"""The catalogue's forms as the papers print them, in mpmath. Only tables of fitted numbers are shared with srfunc.

Each function of `EXCHANGE` gives the enhancement of one spin's LDA exchange, from its n, s, τ_unif/τ and ν = μ/k_F.
Each of `CORRELATION` gives the energy per volume, from the two spins' n, σ and τ, and μ.
"""

import functools
import itertools

from mpmath import mp, mpf

import printed_formulas as printed
from printed_formulas import numbers, phi
from srfunc_plugins.catalogue.forms import hjs as hjs_tables
from srfunc_plugins.catalogue.forms import minnesota, r2scan, wpbeh
from srfunc_plugins.catalogue.pieces import WB97

DIGITS = 160
KAPPA, B_PBE, BETA_PBE = 0.804, 0.2195149727645171, 0.06672455060314922


def series(x, coefficients):
    return sum(c * x**k for k, c in enumerate(coefficients))


def double_series(table, w, u):
    return series(w, [series(u, row) for row in table])


def slater():
    return 1.5 * mp.cbrt(3 / (4 * mp.pi))


def becke_x(s):
    return 2 * mp.cbrt(6 * mp.pi**2) * s


def u(gamma, x2):
    return gamma * x2 / (1 + gamma * x2)


def pbe(s, b=B_PBE):
    return 1 + mpf(KAPPA) - KAPPA / (1 + b * s**2 / KAPPA)


def b88(s):
    x = becke_x(s)
    return 1 + 0.0042 / slater() * x**2 / (1 + 6 * 0.0042 * x * mp.asinh(x))


def optx(s, gamma=0.006):
    return 1.05151 + 1.43169 / slater() * u(gamma, becke_x(s) ** 2) ** 2


def s12g(s):
    x, a = becke_x(s), mpf(1.03842032)
    return a + (1.757 - a) * (1 - 1 / (1 + 0.00403198 * x**2 + 0.00104596 * x**4)) * (1 - 1 / (1 + 0.00594635 * x**2))


def erf_factor(a):
    return printed.exchange_factors(a, False)[0]


def yukawa_factor(a):
    return 1 - 8 * a * (mp.acot(a) + a / 4 - a / 4 * (a**2 + 3) * mp.log(1 + a**-2)) / 3 if a else 1


def ityh(factor, attenuation):
    return lambda n, s, t, nu: factor(s) * attenuation(nu * mp.sqrt(factor(s)) / 2)


def hjs(fit, n, s, t, nu):
    a, b, c, d = numbers("0.757211 -0.106364 -0.118649 0.609650")
    if fit == "b88-v2":
        s = -mp.log((mp.exp(-s) + 1 / mp.expm1(20)) / (1 + 1 / mp.expm1(20)))
    above, below = hjs_tables.FITS[fit]
    zeta = max(s**4 * series(s, above) / series(s, (1, *below)), mpf(2) ** (mpf(-104) / 3))
    eta, lam = a + zeta, d + zeta
    f = 1 - s**2 / (27 * c * (1 + s**2 / 4)) - zeta / (2 * c)
    eg = -2 * c * f * lam / 5 - 4 * b * lam**2 / 15 - 6 * a * lam**3 / 5
    eg -= lam**3.5 * (4 * mp.sqrt(mp.pi) + 12 * (mp.sqrt(zeta) - mp.sqrt(eta))) / 5
    of_zeta, of_eta, of_lam = (mp.sqrt(x + nu**2) for x in (zeta, eta, lam))
    chi = nu / of_lam
    total = a - 4 * b * (1 - chi) / (9 * lam) - 2 * c * f * (2 - 3 * chi + chi**3) / (9 * lam**2)
    total += -eg * (8 - 15 * chi + 10 * chi**3 - 3 * chi**5) / (9 * lam**3) + 2 * nu * (of_zeta - of_eta)
    return total + 2 * zeta * mp.log((nu + of_zeta) / (nu + of_lam)) - 2 * eta * mp.log((nu + of_eta) / (nu + of_lam))


def pbe_hole(s):
    """A, B, C(1 + s²F), D, E(1 + s²G) and s²H of Ernzerhof and Perdew."""
    a, b, c, d = numbers("1.0161144 -0.37170836 -0.077215461 0.57786348")
    s = s if s < 1 else mpf(8.572844) if s > 15 else s - mp.log(1 + mp.exp(s - 8.572844))
    h = s**2 * (0.00979681 * s**2 + 0.0410834 * s**4) / (1 + 0.187440 * s**4 + 0.00120824 * s**5 + 0.0347188 * s**6)
    c, lam, x = c + (4 * a**2 / 9 + b - a * d) * h - s**2 / 27, d + h, 9 * h / (4 * a)
    rest = mp.sqrt(mp.pi) * (6 * c * lam + 4 * b * lam**2 + 8 * a * lam**3) / (16 * lam**3.5)
    rest -= 3 * mp.pi / 4 * mp.sqrt(a) * mp.exp(x) * mp.erfc(mp.sqrt(x))
    return a, b, c, d, -(3 * mp.pi / 4 + rest) * 16 * lam**3.5 / (15 * mp.sqrt(mp.pi)), h


def screened_pbe_hole(n, s, t, nu):
    a, b, c, d, e, h = pbe_hole(s)
    lam, beta = d + h, 4 * a / 9
    chi = nu / mp.sqrt(lam + nu**2)
    total = b * (1 - chi) / (2 * lam) + c * (2 - 3 * chi + chi**3) / (4 * lam**2)
    total += e * (8 - 15 * chi + 10 * chi**3 - 3 * chi**5) / (8 * lam**3)
    p = h + (wpbeh.ERFC_B if nu < 14 else 2) * nu**2
    x = p / beta
    # ∫ y^(k−1) exp(−py²)/(1 + βy²) dy
    moments = {1: mp.pi / (2 * mp.sqrt(beta)) * mp.exp(x) * mp.erfc(mp.sqrt(x)), 2: mp.exp(x) * mp.e1(x) / (2 * beta)}
    total += a * (beta * moments[2] + mp.log(p / (p + d)) / 2)
    for k, coefficient in enumerate(wpbeh.ERFC_A if nu < 14 else (), 1):
        gaussian = mp.gamma(mpf(k) / 2) / 2
        moments[k + 2] = (gaussian / mp.sqrt(p) ** k - moments[k]) / beta
        total += a * coefficient * nu**k * (gaussian / mp.sqrt(p + d) ** k - moments[k])
    return -8 * total / 9


def b97(table, n, s, t, nu):
    return erf_factor(nu / 2) * double_series(table, (t - 1) / (t + 1), u(0.004, becke_x(s) ** 2))


def m11(n, s, t, nu):
    w, rpbe = (t - 1) / (t + 1), 1 + mpf(0.552) * (1 - mp.exp(-10 * s**2 / 81 / 0.552))
    return erf_factor(nu / 2) * (pbe(s, 0.21951) * series(w, minnesota.M11_PBE) + rpbe * series(w, minnesota.M11_RPBE))


def n12_sx(n, s, t, nu):
    return double_series(minnesota.N12_SX, 2.5 * mp.cbrt(n) / (1 + 2.5 * mp.cbrt(n)), u(0.004, becke_x(s) ** 2))


def switch(alpha, coefficients, c2, depth):
    return series(alpha, coefficients) if alpha <= 2.5 else -depth * mp.exp(c2 / (1 - alpha))


def r2scan_factor(n, s, t, nu):
    p, eta, h0, k1 = s**2, mpf(0.001), mpf(1.174), mpf(0.065)
    c2 = -sum(k * mpf(c) for k, c in enumerate(r2scan.SWITCH_X)) * (1 - h0)
    x = ((mpf(20) / 27 + 5 * eta / 3) * c2 * mp.exp(-(p**2) / mpf(0.361) ** 4) + mpf(10) / 81) * p
    h1, alpha = 1 + k1 - k1 / (1 + x / k1), (1 / t - 5 * p / 3) / (1 + 5 * eta * p / 3)
    return (h1 + switch(alpha, r2scan.SWITCH_X, 0.8, 1.24) * (h0 - h1)) * (1 - mp.exp(-4.9479 / mp.sqrt(s)))


def gws(n, s, t, nu):
    f, b = printed.exchange_factors(nu / 2, False)
    return f * pbe(s, B_PBE * b * 81 / 7 * mp.exp(-19 * (nu / 2) ** 2))


def _of_s(factor):
    return lambda n, s, t, nu: factor(s)


EXCHANGE = {
    "lda-x": _of_s(lambda s: 1),
    "pbe-x": _of_s(pbe),
    "pbesol-x": _of_s(lambda s: pbe(s, 10 / 81)),
    "b88-x": _of_s(b88),
    "optx-x": _of_s(optx),
    "s12g-x": _of_s(s12g),
    "n12-sx-semilocal": n12_sx,
    "r2scan-x": r2scan_factor,
    "lda-erf-x": ityh(lambda s: 1, erf_factor),
    "lda-yukawa-x": ityh(lambda s: 1, yukawa_factor),
    "gws-pbe-x": gws,
    "ityh-b88-x": ityh(b88, erf_factor),
    "ityh-pbe-x": ityh(pbe, erf_factor),
    "ityh-optx-x": ityh(optx, erf_factor),
    "GGA_X_ITYH_OPTX": ityh(lambda s: optx(s, 6), erf_factor),
    "ityh-s12g-x": ityh(s12g, erf_factor),
    "sfat-b88-x": ityh(b88, yukawa_factor),
    "sfat-pbe-x": ityh(pbe, yukawa_factor),
    "wpbeh-x": screened_pbe_hole,
    "m11-semilocal": m11,
    "r2scan-erf-x": lambda n, s, t, nu: r2scan_factor(n, s, t, nu) * erf_factor(nu / 2),
    **{f"hjs-{fit}-x": functools.partial(hjs, fit) for fit in hjs_tables.FITS},
    **{f"{name}-semilocal": functools.partial(b97, tables[1]) for name, tables in WB97.items()},
}


def reduced(n, sigma, tau):
    """s and τ_unif/τ of one spin."""
    kf = mp.cbrt(6 * mp.pi**2 * n)
    return mp.sqrt(sigma) / (2 * kf * n), 3 * kf**2 * n / (10 * tau)


def gas(rho):
    """n, r_s and ζ."""
    n = sum(rho)
    return n, mp.cbrt(3 / (4 * mp.pi * n)), (rho[0] - rho[1]) / n


def pw92_modified(rs, zeta):
    def form(text):
        a, alpha, *betas = numbers(text)
        return -2 * a * (1 + alpha * rs) * mp.log(1 + 1 / (2 * a * series(mp.sqrt(rs), [0, *betas])))

    unpolarised = form("0.0310907 0.21370 7.5957 3.5876 1.6382 0.49294")
    polarised = form("0.01554535 0.20548 14.1189 6.1977 3.3662 0.62517")
    stiffness = -form("0.0168869 0.11125 10.357 3.6231 0.88026 0.49671")
    return printed.spin_interpolation(zeta, unpolarised, polarised, stiffness, 4 / (9 * (mp.cbrt(2) - 1)))


def local(form):
    return lambda rho, sigma, tau, mu: sum(rho) * form(*gas(rho)[1:])


def t_squared(rho, sigma):
    n, _, zeta = gas(rho)
    return (sum(sigma) + sigma[1]) / (2 * phi(zeta) * n) ** 2 * mp.pi / (4 * mp.cbrt(3 * mp.pi**2 * n))


def pbe_h(rho, sigma, beta):
    (_, rs, zeta), gamma, t2 = gas(rho), (1 - mp.ln2) / mp.pi**2, t_squared(rho, sigma)
    y = beta / gamma / (mp.exp(-pw92_modified(rs, zeta) / (gamma * phi(zeta) ** 3)) - 1) * t2
    return gamma * phi(zeta) ** 3 * mp.log(1 + beta / gamma * t2 * (1 + y) / (1 + y + y * y))


def pbe_correlation(beta, rho, sigma, tau, mu):
    return sum(rho) * (pw92_modified(*gas(rho)[1:]) + pbe_h(rho, sigma, beta))


def m11_correlation(rho, sigma, tau, mu):
    n, rs, zeta = gas(rho)
    t = reduced(n / 2, 1, sum(tau) / 2)[1]
    w = (t - 1) / (t + 1)
    gradient = pbe_h(rho, sigma, BETA_PBE) * series(w, minnesota.M11_GRADIENT)
    return n * (pw92_modified(rs, zeta) * series(w, minnesota.M11_LOCAL) + gradient)


def lyp(rho, sigma, tau, mu):
    """Miehlich's form. With Ai, Fang and Su's erfc, δ = r·(−d ln ω/dr) gains the slope of that."""
    a, b, c, d = numbers("0.04918 0.132 0.2533 0.349")
    (up, down), (aa, ab, bb), n = rho, sigma, sum(rho)
    r, total, m1, m2 = 1 / mp.cbrt(n), aa + 2 * ab + bb, mpf("0.35") / mpf("2.29"), 2 / mpf("2.29")
    omega = mp.exp(-c * r) / (1 + d * r) * r**11 * mp.erfc(m2 * mu * r)
    delta = c * r + d * r / (1 + d * r)
    delta += 2 / mp.sqrt(mp.pi) * m2 * mu * r * mp.exp(-((m2 * mu * r) ** 2)) / mp.erfc(m2 * mu * r)
    inner = mp.cbrt(2) ** 11 * 3 * mp.cbrt(3 * mp.pi**2) ** 2 / 10 * (mp.cbrt(up) ** 8 + mp.cbrt(down) ** 8)
    inner += (
        (47 - 7 * delta) / 18 * total - (45 - delta) / 18 * (aa + bb) - (delta - 11) / 9 * (up * aa + down * bb) / n
    )
    braces = up * down * inner + 2 * n**2 * (aa + bb - total) / 3 - up**2 * bb - down**2 * aa
    return -4 * a * up * down / (n * (1 + d * r)) * mp.erfc(m1 * mu * r) - a * b * omega * braces


def one_parameter(factor, q, rho, sigma, tau, mu):
    up, down = (mp.cbrt(n) * 2 * slater() * factor(reduced(n, s, 1)[0]) for n, s in zip(rho, sigma[::2], strict=True))
    beta = q * up * down / (up + down)
    return -rho[0] * rho[1] * (1.5214 * beta + 0.5764) / (beta**4 + 1.1284 * beta**3 + 0.3183 * beta**2)


def b97_correlation(same, opposite, pw92, rho, sigma, tau, mu):
    alone = [n * pw92(gas([n, 0])[1], 1) for n in rho]
    s, t = zip(*map(reduced, rho, sigma[::2], tau), strict=True)
    x2, w = [becke_x(one) ** 2 for one in s], [(one - 1) / (one + 1) for one in (*t, sum(t) / 2)]
    total = sum(alone[i] * double_series(same, w[i], u(0.2, x2[i])) for i in (0, 1))
    return total + (sum(rho) * pw92(*gas(rho)[1:]) - sum(alone)) * double_series(opposite, w[2], u(0.006, sum(x2) / 2))


def r2scan_correlation(rho, sigma, tau, mu):
    (n, rs, zeta), eta, b1 = gas(rho), mpf(0.001), mpf(0.0285764)
    s, t = reduced(n / 2, (sum(sigma) + sigma[1]) / 4, sum(tau) / 2)
    p, gamma = s**2, (1 - mp.ln2) / mp.pi**2 * phi(zeta) ** 3
    spin = (1 - 2.363 * (phi(zeta, 4) - 1)) * (1 - zeta**12)

    def lda0(rs):
        return -b1 / (1 + 0.0889 * mp.sqrt(rs) + 0.125541 * rs)

    def gap(rs):
        return lda0(rs) * spin - pw92_modified(rs, zeta)

    h0 = b1 * mp.log(1 + (mp.exp(-lda0(rs) / b1) - 1) * (1 - (1 + 4 * 0.12802585262625815 * p) ** -0.25))
    w1, beta = mp.exp(-pw92_modified(rs, zeta) / gamma) - 1, BETA_PBE * (1 + 0.1 * rs) / (1 + 0.1778 * rs)
    y = beta * phi(zeta) ** 3 / (gamma * w1) * t_squared(rho, sigma)
    slope = sum(k * mpf(c) for k, c in enumerate(r2scan.SWITCH_C))
    dy = slope / (27 * gamma * phi(zeta, 5) * w1) * (20 * rs * mp.diff(gap, rs) - 45 * eta * gap(rs))
    dy *= p * mp.exp(-(p**2) / mpf(0.361) ** 4)
    slow = pw92_modified(rs, zeta) + gamma * mp.log(1 + w1 * (1 - (1 + 4 * (y - dy)) ** -0.25))
    alpha = (1 / t - 5 * p / 3) / (phi(zeta, 5) + 5 * eta * p / 3)
    return n * (slow + switch(alpha, r2scan.SWITCH_C, 1.5, 0.7) * ((lda0(rs) + h0) * spin - slow))


def _shipped_before(name):
    return lambda rho, sigma, tau, mu: printed.energy_per_volume(name, "c", "erf", {}, rho, sigma, mu)


CORRELATION = {
    "vwn5-c": local(printed.vwn5),
    "pw92-c": local(printed.pw92),
    "pw92-mod-c": local(pw92_modified),
    "bn05-c": local(lambda rs, zeta: pw92_modified(rs, zeta) * 3.4602 / (3.2 - 0.9 * rs + rs**2)),
    "pbe-c": functools.partial(pbe_correlation, BETA_PBE),
    "pbesol-c": functools.partial(pbe_correlation, 0.046),
    "lyp-c": lyp,
    "lypr-c": lyp,
    "op-b88-c": functools.partial(one_parameter, b88, 2.3670),
    "op-pbe-c": functools.partial(one_parameter, pbe, 2.3789),
    "m11-c": m11_correlation,
    "r2scan-c": r2scan_correlation,
    "pmgb-c": _shipped_before("pmgb-lda"),
    "gws-pbe-c": _shipped_before("gws-pbe"),
    "n12-sx-c": functools.partial(b97_correlation, minnesota.N12_SX_SAME, minnesota.N12_SX_OPPOSITE, printed.pw92),
    **{
        f"{name}-c": functools.partial(b97_correlation, *tables[2:], pw92_modified if "m" in name else printed.pw92)
        for name, tables in WB97.items()
    },
}


def energy_per_volume(name, rho, sigma, tau, mu):
    if len(rho) == 1:
        rho, sigma, tau = [rho[0] / 2] * 2, [sigma[0] / 4] * 3, [tau[0] / 2] * 2
    if name in CORRELATION:
        return CORRELATION[name](rho, sigma, tau, mu)
    factor = functools.cache(lambda n, *rest: EXCHANGE[name](n, *reduced(n, *rest), mu / mp.cbrt(6 * mp.pi**2 * n)))
    return -slater() * sum(n * mp.cbrt(n) * factor(n, *rest) for n, *rest in zip(rho, sigma[::2], tau, strict=True))


def expected_values(name, inputs, mu, columns):
    """`zk`, and for each key of `columns` the derivatives by its tuples of (input, index), by central differences."""
    with mp.workdps(DIGITS):
        point = {(key, i): mpf(x) for key, row in inputs.items() for i, x in enumerate(row)}
        steps = {variable: abs(x) * mpf("1e-15") for variable, x in point.items()}

        @functools.cache
        def energy(shifts):
            moved = iter([x + k * steps[variable] for (variable, x), k in zip(point.items(), shifts, strict=True)])
            return energy_per_volume(name, *[[next(moved) for _ in row] for row in inputs.values()], mpf(mu))

        def derivative(variables):
            total = 0
            for signs in itertools.product((1, -1), repeat=len(variables)):
                moves = list(zip(variables, signs, strict=True))
                total += mp.fprod(signs) * energy(tuple(sum(k for v, k in moves if v == one) for one in point))
            return total / mp.fprod(2 * steps[variable] for variable in variables)

        values = {key: [float(derivative(variables)) for variables in row] for key, row in columns.items()}
        return {"zk": [float(derivative(()) / sum(inputs["rho"]))], **values}
