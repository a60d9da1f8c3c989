"""The functionals as the papers print them, in mpmath. Nothing here is shared with srfunc or written for stability."""

import itertools

from mpmath import mp, mpf

DIGITS = 220
FITS = {
    "erf": ("1.0270741452992294", "-0.230160617208092", "0.6196884832404359"),
    "fhnc": ("0.4795415558493149", "1.0094069779513646", "10.124678249931538"),
    "ccd": ("0.3916", "0.0223", "0.9105"),
}


def numbers(text):
    return [mpf(word) for word in text.split()]


def exchange_factors(nu, gaussian):
    """F and b: Eqs. A9 and A12 of Toulouse, Savin, Flad, and A18 and A19 of Toulouse, Colonna, Savin."""
    if nu == 0:
        return 1, mpf(7) / 81
    root_pi, root3, x = mp.sqrt(mp.pi), mp.sqrt(3), 1 / (4 * nu**2)
    f = 1 - 8 * nu * (root_pi * mp.erf(1 / (2 * nu)) + (2 * nu - 4 * nu**3) * mp.exp(-x) - 3 * nu + 4 * nu**3) / 3
    c1, c2, c3 = 1 + 22 * nu**2 + 144 * nu**4, 2 * nu**2 * (-7 + 72 * nu**2), -864 * nu**4 * (-1 + 2 * nu**2)
    c4 = nu**2 * (-3 - 24 * nu**2 + 32 * nu**4 + 8 * nu * root_pi * mp.erf(1 / (2 * nu)))
    if not gaussian:
        return f, (-c1 + c2 * mp.exp(x)) / (c3 + 54 * c4 * mp.exp(x))
    b = nu / root3
    f += 8 * nu * (root_pi * mp.erf(1 / (2 * b)) + (2 * b - 16 * b**3) * mp.exp(-3 * x) - 6 * b + 16 * b**3) / 3
    c5, c6 = 3 + 18 * nu**2 + 48 * nu**4 + 64 * nu**6, 4 * nu**4 * (7 - 72 * nu**2 + 48 * root3 * nu**2)
    c7 = -192 * root3 * nu**6 * (-3 + 8 * nu**2)
    c8 = 8 * nu**3 * (-18 * root3 * nu + 16 * root3 * nu**3 + 9 * root_pi * mp.erf(root3 / (2 * nu)))
    above = -3 * root3 * c5 + 2 * nu**2 * c1 * mp.exp(2 * x) + c6 * mp.exp(3 * x)
    return f, above / (c7 - 2 * nu**2 * c3 * mp.exp(2 * x) + 12 * nu**2 * (-9 * c4 + c8) * mp.exp(3 * x))


def phi(zeta, k=2):
    return (mp.cbrt(1 + zeta) ** k + mp.cbrt(1 - zeta) ** k) / 2


def spin_interpolation(zeta, unpolarised, polarised, stiffness, curvature):
    f = (2 * phi(zeta, 4) - 2) / (mp.cbrt(16) - 2)
    return unpolarised + stiffness * f / curvature * (1 - zeta**4) + (polarised - unpolarised) * f * zeta**4


def vwn5(rs, zeta):
    def form(a, b, c, x0):
        x, q = mp.sqrt(rs), mp.sqrt(4 * c - b * b)
        big, angle = x * x + b * x + c, mp.atan(q / (2 * x + b))
        second = mp.log((x - x0) ** 2 / big) + 2 * (b + 2 * x0) / q * angle
        return a * (mp.log(x * x / big) + 2 * b / q * angle - b * x0 / (x0 * x0 + b * x0 + c) * second)

    unpolarised = form(*numbers("0.0310907 3.72744 12.9352 -0.10498"))
    polarised = form(*numbers("0.01554535 7.06042 18.0578 -0.325"))
    stiffness = form(-1 / (6 * mp.pi**2), *numbers("1.13107 13.0045 -0.0047584"))
    return spin_interpolation(zeta, unpolarised, polarised, stiffness, 4 / (9 * (mp.cbrt(2) - 1)))


def pw92(rs, zeta):
    def form(text):
        a, alpha, *betas = numbers(text)
        series = sum(beta * mp.sqrt(rs) ** k for k, beta in enumerate(betas, 1))
        return -2 * a * (1 + alpha * rs) * mp.log(1 + 1 / (2 * a * series))

    unpolarised = form("0.031091 0.21370 7.5957 3.5876 1.6382 0.49294")
    polarised = form("0.015545 0.20548 14.1189 6.1977 3.3662 0.62517")
    stiffness = -form("0.016887 0.11125 10.357 3.6231 0.88026 0.49671")
    return spin_interpolation(zeta, unpolarised, polarised, stiffness, mpf("1.709921"))


def tsf04(rs, zeta, nu, gaussian, fit):
    u1, u2, v1 = map(mpf, FITS[fit if gaussian else "erf"])
    gamma, beta, a = numbers("4.7125 163.44 3.2581")
    g0 = 32 / (3 * mp.pi) * (mp.sqrt(gamma + rs) ** 3 + beta) * mp.exp(-a * mp.sqrt(gamma + rs))
    coulomb = vwn5(rs, zeta)
    c2 = 8 * rs**3 * coulomb / (3 * (1 + 6 * mp.sqrt(3) * gaussian) * (g0 - 0.5))
    return coulomb / (1 + (u1 * rs + u2 * rs**2) / (1 + v1 * rs) * nu + c2 * nu**2)


def pmgb06(rs, zeta, mu):
    alpha, b, coulomb, opposite = mp.cbrt(4 / (9 * mp.pi)), mpf("0.784949") * rs, pw92(rs, zeta), 1 - zeta**2
    m, x = b * mu, mu * mp.sqrt(rs) / phi(zeta)
    qa, qc, qd = numbers("5.84605 3.91744 3.44851")
    qb = qd - 3 * mp.pi * alpha / (4 * mp.ln2 - 4)
    q = (2 * mp.ln2 - 2) / mp.pi**2 * mp.log((1 + qa * x + qb * x**2 + qc * x**3) / (1 + qa * x + qd * x**2))
    g0 = sum(c * rs**k for k, c in enumerate(numbers("1 0.0207 0.08193 -0.01277 0.001859"))) / 2
    g0 *= mp.exp(-mpf("0.7524") * rs)
    p = 0
    for w in filter(None, ((1 + zeta) / 2, (1 - zeta) / 2)):
        r = rs / mp.cbrt(w)
        p += w**2 * mp.cbrt(32) * (1 - mpf("0.02267") * r) / (5 * alpha**2 * r**2 * (1 + mpf("0.4319") * r + r**2 / 25))
    d2 = (mpf("0.676") - mpf("0.388") / rs) * mp.exp(-mpf("0.547") * rs)
    d3 = (rs - mpf("4.95")) * mp.exp(-mpf("0.31") * rs) / rs**2
    c2, c3 = -3 * opposite * (g0 - 0.5) / (8 * rs**3), -opposite * g0 / (mp.sqrt(2 * mp.pi) * rs**3)
    c4 = -9 * (p + opposite * d2 - phi(zeta, 8) / (5 * alpha**2 * rs**2)) / (64 * rs**3)
    c5 = -9 * (p + opposite * d3) / (40 * mp.sqrt(2 * mp.pi) * rs**3)
    above = phi(zeta) ** 3 * q + (b * m) ** 3 * (4 * c3 + b**2 * c5) + m**4 * (4 * b**2 * c2 + b**4 * c4 + 6 * coulomb)
    above += b**3 * m**5 * c3 + m**6 * (b**2 * c2 + 4 * coulomb) + m**8 * coulomb
    return coulomb - above / (1 + m**2) ** 4


def _inner_scale(interaction):
    return mp.sqrt(1 + 6 * mp.sqrt(3)) if interaction == "erfgau" else 1


def exchange(name, interaction, n, sigma, mu):
    """Per particle, of an unpolarised density."""
    kf = mp.cbrt(3 * mp.pi**2 * n)
    a, s2 = mu / (2 * kf), sigma / (2 * kf * n) ** 2
    f, b = exchange_factors(_inner_scale(interaction) * a, interaction != "erf")
    local = -3 * kf / (4 * mp.pi) * f
    if name.endswith("lda"):
        return local
    if name == "mu-gea":
        return local * (1 + b * s2)
    kappa = -mpf("1.6358") * mp.cbrt(n) / local - 1
    if name == "gws-pbe":
        kappa, b = mpf("0.804"), mpf("0.2195149727645171") * 81 / 7 * b * mp.exp(-19 * a**2)
    return local * (1 + kappa - kappa / (1 + b * s2 / kappa))


def correlation(name, interaction, n, zeta, sigma, mu, local="gradient", fit="fhnc"):
    """Per particle."""
    kf, rs, gaussian = mp.cbrt(3 * mp.pi**2 * n), mp.cbrt(3 / (4 * mp.pi * n)), interaction != "erf"
    ks, nu = mp.sqrt(4 * kf / mp.pi), _inner_scale(interaction) * mu
    t2 = sigma / (2 * phi(zeta) * ks * n) ** 2
    if name == "local-mu-lda":
        local_mu = {"fermi": 1 / rs, "screening": ks / (kf * rs), "gradient": mp.sqrt(sigma) / (4 * n)}[local]
        nu = max(nu, local_mu * _inner_scale("erfgau" if gaussian else "erf"))
    energy = pmgb06(rs, zeta, mu) if name in ("pmgb-lda", "gws-pbe") else tsf04(rs, zeta, nu, gaussian, fit)
    if name.endswith("lda") or (name == "gws-pbe" and energy >= 0):
        return energy
    if name == "gws-pbe":
        beta = mpf("0.06672455060314922") * (energy / pw92(rs, zeta)) ** mpf("2.78")
    else:
        f, b = exchange_factors(nu / (2 * kf), gaussian)
        beta = 3 * kf / (4 * mp.pi) * f * b * (ks / kf) ** 2
    if name == "mu-gea":
        return energy + beta * phi(zeta) ** 3 * t2
    gamma = (1 - mp.ln2) / mp.pi**2
    y = beta / gamma / (mp.exp(-energy / (gamma * phi(zeta) ** 3)) - 1) * t2
    return energy + gamma * phi(zeta) ** 3 * mp.log(1 + beta / gamma * t2 * (1 + y) / (1 + y + y * y))


def energy_per_volume(name, part, interaction, options, rho, sigma, mu):
    if part == "x":
        channels = [(rho[0], sigma[0])] if len(rho) == 1 else [(2 * rho[0], 4 * sigma[0]), (2 * rho[1], 4 * sigma[2])]
        return sum(n * exchange(name, interaction, n, s, mu) for n, s in channels if n) / len(rho)
    n, total = sum(rho), sum(sigma) + (sigma[1] if len(rho) == 2 else 0)
    return n * correlation(name, interaction, n, (rho[0] - rho[-1]) / n, total, mu, **options)


def expected_values(name, part, interaction, options, rho, sigma, mu, columns):
    """`zk`, and for each key of `columns` the derivatives by its tuples of (input, index), by central differences."""
    with mp.workdps(DIGITS):
        point = {"rho": [*map(mpf, rho)], "sigma": [*map(mpf, sigma)], "mu": [mpf(mu)]}
        steps = {(key, i): abs(x) * mpf("1e-14") for key, row in point.items() for i, x in enumerate(row)}
        known = {}

        def energy(moves):
            shifts = tuple(sum(sign for moved, sign in moves if moved == variable) for variable in steps)
            if shifts not in known:
                moved = iter(
                    [point[key][i] + k * step for ((key, i), step), k in zip(steps.items(), shifts, strict=True)]
                )
                rho_, sigma_, (mu_,) = ([next(moved) for _ in row] for row in point.values())
                known[shifts] = energy_per_volume(name, part, interaction, options, rho_, sigma_, mu_)
            return known[shifts]

        def derivative(variables):
            choices = itertools.product((1, -1), repeat=len(variables))
            total = sum(mp.fprod(signs) * energy(list(zip(variables, signs, strict=True))) for signs in choices)
            return float(total / mp.fprod(2 * steps[variable] for variable in variables))

        values = {key: [derivative(variables) for variables in row] for key, row in columns.items()}
        return {"zk": [float(energy([]) / sum(point["rho"]))], **values}
