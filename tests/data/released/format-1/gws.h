/* Written by srfunc export, format 1, checksum dfc52632c4c42b1a */
/*
 * gws-pbe, from srfunc 0.1.0. Hartree atomic units.
 *
 * Terms:
 *   1.0 x gws-pbe (part x, interaction erf): The short-range PBE for open shells, which is PBE at μ = 0
 *   1.0 x gws-pbe (part c, interaction erf): The short-range PBE for open shells, which is PBE at μ = 0
 *
 * Please cite:
 *   Goll, Werner, Stoll, Phys. Chem. Chem. Phys. 7, 3917 (2005), doi:10.1039/B509242F
 *   Toulouse, Colonna, Savin, J. Chem. Phys. 122, 014110 (2005), doi:10.1063/1.1824896
 *   Paziani, Moroni, Gori-Giorgi, Bachelet, Phys. Rev. B 73, 155111 (2006), doi:10.1103/PhysRevB.73.155111
 *   Perdew, Wang, Phys. Rev. B 45, 13244 (1992), doi:10.1103/PhysRevB.45.13244
 *   Savin, in Recent Developments of Modern Density Functional Theory, 327 (1996)
 *
 * This is the semilocal part alone. The host adds the long-range part, with the same interaction and mu.
 *
 * Arrays have Libxc's layout: the values of one point are adjacent. zk is the energy per particle; the other
 * outputs are derivatives of the energy per volume. Outputs are overwritten. Each holds np values for nspin = 1,
 * and for nspin = 2 this many for each of the np points:
 *   rho:2, sigma:3, zk:1, vrho:2, vsigma:3, v2rho2:3, v2rhosigma:6, v2sigma2:6, vmu:1
 * A point whose density is under the threshold gives zeros. mu must be 0 or more.
 *
 * Compile gws.c as C99 or C++, without -ffast-math, and link with -lm. Then:
 *   int status = gws_exc_vxc(nspin, np, mu, GWS_THRESHOLD, rho, sigma, zk, vrho, vsigma);
 *   if (status != GWS_OK) puts(gws_message(status));
 * Any output may be NULL, and a call costs only what its highest remaining order costs. The functions keep no
 * state, so threads may call them at once.
 */
#ifndef SRFUNC_GWS_H
#define SRFUNC_GWS_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The settings that it was exported with, to pass as arguments. */
#define GWS_THRESHOLD 1e-15

/* What the functions return. After a bad argument, no output has been touched. */
enum {
    /* no error */
    GWS_OK = 0,
    /* nspin must be 1 or 2, and np 0 or more */
    GWS_BAD_SHAPE = 1,
    /* mu must be 0 or more */
    GWS_BAD_MU = 2,
    /* threshold must be finite, and 0 or more */
    GWS_BAD_THRESHOLD = 3,
    /* an input array is missing, or holds NaN or infinity */
    GWS_BAD_INPUT = 4,
    /* a result is NaN or infinite: raise the threshold, or ask for a lower order */
    GWS_NOT_FINITE = 5
};

/* A status in words. */
const char *gws_message(int status);

int gws_exc(
    int nspin, size_t np, double mu, double threshold, const double *rho, const double *sigma,
    double *zk);

int gws_exc_vxc(
    int nspin, size_t np, double mu, double threshold, const double *rho, const double *sigma,
    double *zk, double *vrho, double *vsigma);

int gws_exc_vxc_fxc(
    int nspin, size_t np, double mu, double threshold, const double *rho, const double *sigma,
    double *zk, double *vrho, double *vsigma, double *v2rho2, double *v2rhosigma, double *v2sigma2);

int gws_vmu(
    int nspin, size_t np, double mu, double threshold, const double *rho, const double *sigma,
    double *vmu);

#ifdef __cplusplus
}
#endif

#endif
