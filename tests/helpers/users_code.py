"""What a user might have written for the first release. Stored pickles refer to this module by name."""

import math

import numpy as np

import srfunc
from srfunc import uniform


def exchange(d, mu, *, rate=1.0):
    return uniform.exchange(d.rs) * np.exp(-rate * mu / d.kf) * (1 + 0.1 * d.s2 / (1 + d.s2))


class Dirac(srfunc.ArrayFunctional):
    name, parts, uses_mu = "users-dirac", ("x",), False

    def compute(self, inputs, *, mu, order, **settings):
        zk = -0.75 * np.cbrt(3 / math.pi * inputs["rho"])
        return {"zk": zk, "vrho": 4 / 3 * zk}


class Yukawa(srfunc.Interaction):
    name = "yukawa"

    def potential(self, r, mu):
        return -np.expm1(-mu * r) / r

    def fourier(self, q, mu):
        return 4 * math.pi * mu**2 / (q**2 * (q**2 + mu**2))


class Flat(srfunc.Kernel):
    name = "users-flat"

    def reduced(self, rs, Q):
        return -1 / (4 + Q**2)


@srfunc.hookimpl
def srfunc_functionals():
    return [srfunc.Formula("users-plugin", exchange=exchange)]
