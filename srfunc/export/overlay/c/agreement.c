/* Whether a replacement fits what the host has set, and what the host will add to it. */
#include <stdint.h>
#include <stdio.h>

#include "overlay.h"

/* The constants of xc.h. */
enum { LDA = 1 | 128, GGA = 2 | 32, HYBRID = 32 | 64 | 128, YUKAWA = 1 << 9 | 1 << 12, VV10 = 1 << 10 };
enum { BOUNDS_TAU = 1 << 17 };

/* Inputs are typed with a few digits. */
static bool differ(double a, double b) { return !(a == b || fabs(a - b) <= 1e-12 + 1e-6 * fmin(fabs(a), fabs(b))); }

static int family_of(const Libxc *libxc, const Handle *h)
{
    return LIBXC(int, xc_func_info_get_family, const void *)(h->info);
}

static int flags_of(const Libxc *libxc, const Handle *h)
{
    return LIBXC(int, xc_func_info_get_flags, const void *)(h->info);
}

/* ---- Copies of the host's handle, to see what a setting does ---- */

static Handle *new_copy(const Libxc *libxc, const Handle *h, const double *parameters)
{
    Handle *copy = LIBXC(Handle *, xc_func_alloc, void)();
    LIBXC(int, xc_func_init, Handle *, int, int)(copy, *h->info, h->nspin);
    if (parameters) LIBXC(void, xc_func_set_ext_params, Handle *, const double *)(copy, parameters);
    return copy;
}

static void release(const Libxc *libxc, Handle *copy)
{
    LIBXC(void, xc_func_end, Handle *)(copy);
    LIBXC(void, xc_func_free, Handle *)(copy);
}

/* Libxc's own potential at one point. */
static double sample(const Libxc *libxc, const Handle *h)
{
    typedef const double *In;
    typedef double *Out;
    const double rho[] = {0.3, 0.2}, sigma[] = {0.2, 0.1, 0.15}, lapl[] = {0.1, 0.2}, tau[] = {0.5, 0.4};
    double v[4][3] = {{0}};
    const int family = family_of(libxc, h);
    if (family & LDA) LIBXC(void, xc_lda_vxc, const Handle *, size_t, In, Out)(h, 1, rho, v[0]);
    else if (family & GGA)
        LIBXC(void, xc_gga_vxc, const Handle *, size_t, In, In, Out, Out)(h, 1, rho, sigma, v[0], v[1]);
    else
        LIBXC(void, xc_mgga_vxc, const Handle *, size_t, In, In, In, In, Out, Out, Out, Out)
        (h, 1, rho, sigma, lapl, tau, v[0], v[1], v[2], v[3]);
    return v[0][0];
}

/* Whether a parameter sets the exact exchange or VV10, which are compared as a whole. */
static bool is_nonlocal(const Libxc *libxc, const Handle *usual, const Parameter *parameters, int count, int index)
{
    double values[count];
    for (int i = 0; i < count; i++) values[i] = i == index ? parameters[i].value : parameters[i].usual;
    Handle *copy = new_copy(libxc, usual, values);
    const bool moved = copy->alpha != usual->alpha || copy->beta != usual->beta ||
                       copy->vv10[0] != usual->vv10[0] || copy->vv10[1] != usual->vv10[1];
    release(libxc, copy);
    return moved;
}

/* ---- An omega that was set past the slot's parameters ---- */

static double omega_ratio(const Handle *h, const Handle *usual)
{
    double ratio = usual->omega != 0 ? h->omega / usual->omega : 1;
    for (int i = 0; ratio == 1 && i < h->n_func_aux && i < usual->n_func_aux; i++)
        ratio = omega_ratio(h->func_aux[i], usual->func_aux[i]);
    return ratio;
}

static void stretch_omegas(Handle *h, double ratio)
{
    h->omega *= ratio;
    for (int i = 0; i < h->n_func_aux; i++) stretch_omegas(h->func_aux[i], ratio);
}

/* Psi4 1.3 writes omega into the handle, and GPAW sets that of a piece. Both use it in their exact exchange too, so it
   counts as the slot's. `require_no_other_change` confirms that Libxc's numbers bear this out. */
static Handle with_written_omega(const Handle *h, const Handle *usual, Parameter *parameters, int count)
{
    Handle meant = *h;
    for (int i = 0; i < count; i++)
        if (parameters[i].is_range && parameters[i].value != parameters[i].usual) return meant;
    const double ratio = omega_ratio(h, usual);
    for (int i = 0; i < count; i++)
        if (parameters[i].is_range) parameters[i].value *= ratio;
    if (usual->omega != 0) meant.omega = usual->omega * ratio;
    return meant;
}

/* ---- The comparisons ---- */

static double agreed_mu(int slot, const Handle *h, const Handle *usual, bool is_hybrid, const Parameter *parameters,
                        int count)
{
    const Replacement *r = &replacements[slot];
    double mu = is_hybrid && usual->omega != 0 ? h->omega : NAN, usual_mu = isnan(mu) ? NAN : usual->omega;
    for (const Parameter *p = parameters; p < parameters + count; p++) {
        if (!p->is_range) continue;
        if (isnan(usual_mu)) mu = p->value, usual_mu = p->usual;
        /* HSE03 has two, in a fixed ratio. */
        if (differ(p->value, usual_mu != 0 ? p->usual * mu / usual_mu : mu))
            stop(slot, "the program has %s = %.10g but mu = %.10g. Change all of the slot's omegas in proportion.",
                 p->name, p->value, mu);
    }
    const bool was_set = !isnan(usual_mu) && differ(mu, usual_mu);
    if (!r->follows_mu || !isnan(r->mu)) {
        const double own = r->follows_mu ? r->mu : 0;
        if (was_set && differ(mu, own))
            stop(slot, "the program set mu = %.10g, but the replacement has mu = %.10g. Make them equal.", mu, own);
        return own;
    }
    if (isnan(usual_mu)) stop(slot, "the slot has no mu to pass on. Give one, as in NAME:mu=0.4.");
    if (!was_set && r->published_mu != 0 && differ(mu, r->published_mu))
        stop(slot, "the program has mu = %.10g, but the replacement was published with mu = %.10g. Set that in the "
             "input, or write NAME:mu=%.10g.", mu, r->published_mu, mu);
    if (!(mu > 0 || (mu == 0 && r->allows_zero_mu))) stop(slot, "it is undefined at the program's mu = %.10g.", mu);
    return mu;
}

typedef struct {
    double short_range, long_range, mu;
    const char *interaction;
    char text[200];
} Exchange;

static Exchange exchange(double short_range, double long_range, double mu, const char *interaction)
{
    Exchange x = {short_range, long_range, mu, interaction, ""};
    if (mu == 0 || !differ(short_range, long_range)) {
        x = (Exchange){short_range, short_range, 0, "", ""};
        snprintf(x.text, sizeof x.text, "%.10g at all ranges", short_range);
    } else
        snprintf(x.text, sizeof x.text, "%.10g at short range and %.10g at long range (%.60s, mu = %.10g)", short_range,
                 long_range, interaction, mu);
    return x;
}

static Exchange agreed_exchange(int slot, const Handle *h, int flags, double mu)
{
    const Replacement *r = &replacements[slot];
    const Exchange host = exchange(h->alpha + h->beta, h->alpha, h->omega, flags & YUKAWA ? "yukawa" : "erf");
    const double own_mu = isnan(r->exchange_mu) ? mu : r->exchange_mu;
    const Exchange own = exchange(r->short_range, r->long_range, own_mu, r->interaction);
    if (differ(host.short_range, own.short_range) || differ(host.long_range, own.long_range) ||
        differ(host.mu, own.mu) || strcmp(host.interaction, own.interaction))
        stop(slot, "the program's exact exchange is %s, but the replacement needs %s. Change the input, or choose "
             "another slot.", host.text, own.text);
    return own;
}

static void require_same_vv10(int slot, const Handle *h, int flags)
{
    const double *own = replacements[slot].vv10, none[2] = {0, 0}, *host = flags & VV10 ? h->vv10 : none;
    if (differ(host[0], own[0]) || differ(host[1], own[1]))
        stop(slot, "the program's VV10 has b = %g and C = %g, but the replacement's has b = %g and C = %g, where 0 "
             "stands for none. Choose another slot.", host[0], host[1], own[0], own[1]);
}

static double agreed_threshold(const Libxc *libxc, int slot, const Handle *h, const Handle *usual)
{
    static const char *const names[] = {"density", "zeta", "sigma", "tau"};
    const double *set = thresholds_of(libxc, h), *preset = thresholds_of(libxc, usual);
    /* Floors this low only guard Libxc's arithmetic. Recent CP2K sets one for tau, and NWChem for zeta and sigma. */
    const double harmless = 1e-10;
    for (int i = 1; i < 4; i++)
        if (set[i] > preset[i] && set[i] > harmless)
            stop(slot, "the program raised the %s threshold to %g, but the replacement has none.", names[i], set[i]);
    return set[0] != preset[0] ? set[0] : replacements[slot].threshold;
}

static void require_no_other_change(const Libxc *libxc, int slot, const Handle *h, double omega, const Handle *usual,
                                    const Parameter *parameters, int count)
{
    double values[count + 1];
    for (int i = 0; i < count; i++) {
        const Parameter *p = &parameters[i];
        values[i] = p->value;
        if (!p->is_range && differ(p->value, p->usual) && !is_nonlocal(libxc, usual, parameters, count, i))
            stop(slot, "the program changed %s from %.10g to %.10g, which the replacement cannot follow. Leave it, and "
                 "set the replacement's own options, as in NAME:option=value.", p->name, p->usual, p->value);
    }
    const int flags = flags_of(libxc, h), changed = flags ^ flags_of(libxc, usual);
    if (changed & ~BOUNDS_TAU) stop(slot, "the program changed the slot's flags, as for a GPU.");
    if (changed & ~flags && replacements[slot].reads & TAU)
        stop(slot, "the program lets tau fall below sigma/8rho, but the replacement always keeps that bound. Leave "
             "Libxc's enforcement of the Fermi hole's curvature on.");
    Handle *copy = new_copy(libxc, h, count ? values : NULL);
    const double *floors = thresholds_of(libxc, h), *preset = thresholds_of(libxc, usual);
    static const char *const setters[] = {"xc_func_set_dens_threshold", "xc_func_set_zeta_threshold",
                                          "xc_func_set_sigma_threshold", "xc_func_set_tau_threshold"};
    for (int i = 0; i < 4; i++)
        if (floors[i] != preset[i]) ((void (*)(Handle *, double))libxc_function(libxc, setters[i]))(copy, floors[i]);
    /* Some hybrids have an omega but no parameter for it. */
    if (family_of(libxc, h) & HYBRID && copy->omega != 0) stretch_omegas(copy, omega / copy->omega);
    if (fabs(sample(libxc, h) - sample(libxc, copy)) > 1e-12)
        stop(slot, "the program changed a piece of the slot, such as its omega, apart from the slot's own parameters.");
    release(libxc, copy);
}

static Settings settle(const Libxc *libxc, int slot, const Handle *h)
{
    const Replacement *r = &replacements[slot];
    const int count = parameter_count(libxc, h), flags = flags_of(libxc, h), family = family_of(libxc, h);
    Parameter parameters[count + 1];
    for (int i = 0; i < count; i++) parameters[i] = parameter_at(libxc, h, i);
    Handle *usual = new_copy(libxc, h, NULL);
    const Handle meant = with_written_omega(h, usual, parameters, count);
    Settings settings = {
        .mu = agreed_mu(slot, &meant, usual, family & HYBRID, parameters, count),
        .threshold = agreed_threshold(libxc, slot, h, usual),
        .passes = (flags & (LAPLACIAN | TAU)) | (libxc->version[0] < 7 ? TAU : 0),
    };
    if (r->reads & ~settings.passes)
        stop(slot, "it needs %s, which the program does not pass to this slot. Choose another slot.",
             r->reads & ~settings.passes & TAU ? "tau" : "the Laplacian");
    const Exchange exact =
        family & HYBRID ? agreed_exchange(slot, &meant, flags, settings.mu) : (Exchange){.text = ""};
    require_same_vv10(slot, h, flags);
    require_no_other_change(libxc, slot, h, meant.omega, usual, parameters, count);
    release(libxc, usual);
    announce(libxc, slot, settings.mu, exact.text);
    return settings;
}

/* ---- Each thread remembers its latest handles, so that a call with one point stays cheap ---- */

typedef struct {
    const Handle *handle;
    int slot;
    uint64_t stamp;
    int parameter_count;
    Settings settings;
} Memory;

enum { MEMORIES = 8 };
static _Thread_local Memory memories[MEMORIES];
static _Thread_local unsigned oldest;

static uint64_t mixed(uint64_t stamp, const double *values, int count)
{
    for (int i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, values + i, sizeof bits);
        stamp = (stamp << 7 | stamp >> 57) + bits;
    }
    return stamp;
}

/* It covers the handle itself too, since some hosts change one without a call that we see. */
static uint64_t stamp_of(const Libxc *libxc, const Handle *h, int count)
{
    const double nonlocal[] = {h->omega, h->alpha, h->beta, h->vv10[0], h->vv10[1]};
    const uint64_t stamp = mixed(mixed(parameters_generation(), nonlocal, 5), thresholds_of(libxc, h), 4);
    return mixed(stamp, h->parameters, libxc->keeps_parameters ? count : 0);
}

Settings agreed_settings(const Libxc *libxc, int slot, const Handle *h)
{
    Memory *memory = memories;
    while (memory < memories + MEMORIES && !(memory->handle == h && memory->slot == slot)) memory++;
    const bool is_known = memory < memories + MEMORIES;
    const int count = is_known ? memory->parameter_count : parameter_count(libxc, h);
    const uint64_t stamp = stamp_of(libxc, h, count);
    if (is_known && memory->stamp == stamp) return memory->settings;
    if (!is_known) memory = &memories[oldest++ % MEMORIES];
    Traps traps;
    hold_traps(&traps);
    *memory = (Memory){h, slot, stamp, count, settle(libxc, slot, h)};
    restore_traps(&traps);
    return memory->settings;
}
