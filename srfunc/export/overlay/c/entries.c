/* The functions of Libxc 5, 6 and 7 that we stand in front of. */
#include "overlay.h"

#define EXPORTED __attribute__((visibility("default")))
#define CALLER caller_at(__builtin_return_address(0))

/* Libxc's function of the same name and type. */
#define NEXT(name) ((__typeof__(&name))remembered(caller.libxc, __COUNTER__, #name))

static Function *remembered(Libxc *libxc, int index, const char *name)
{
    Function *function = __atomic_load_n(&libxc->functions[index], __ATOMIC_RELAXED);
    if (!function) __atomic_store_n(&libxc->functions[index], function = libxc_function(libxc, name), __ATOMIC_RELAXED);
    return function;
}

static int level;

__attribute__((constructor)) static void choose_code(void) { level = processor_level(); }

/* ---- A handle's life ---- */

static void note(Caller caller, const xc_func_type *p, const char *name, const double *values)
{
    if (!caller.is_host) return;
    note_contact(false);
    note_parameters(caller.libxc, (const Handle *)p, name, values);
}

EXPORTED int xc_func_init(xc_func_type *p, int number, int nspin)
{
    const Caller caller = CALLER;
    note(caller, p, NULL, NULL);
    return NEXT(xc_func_init)(p, number, nspin);
}

EXPORTED int xc_func_init_flags(xc_func_type *p, int number, int nspin, int flags)
{
    const Caller caller = CALLER;
    note(caller, p, NULL, NULL);
    return NEXT(xc_func_init_flags)(p, number, nspin, flags);
}

EXPORTED void xc_func_end(xc_func_type *p)
{
    const Caller caller = CALLER;
    note(caller, p, NULL, NULL);
    NEXT(xc_func_end)(p);
}

EXPORTED void xc_func_set_ext_params(xc_func_type *p, const double *values)
{
    const Caller caller = CALLER;
    NEXT(xc_func_set_ext_params)(p, values);
    note(caller, p, NULL, values);
}

EXPORTED void xc_func_set_ext_params_name(xc_func_type *p, const char *name, double value)
{
    const Caller caller = CALLER;
    NEXT(xc_func_set_ext_params_name)(p, name, value);
    note(caller, p, name, &value);
}

/* ---- Evaluation ---- */

/* The outputs of a family that come before each order. */
static const int lda_before[] = {0, 1, 2, 3, 4, 5}, gga_before[] = {0, 1, 3, 6, 10, 15},
                 mgga_before[] = {0, 1, 5, 15, 35, 70};

static int replaced_slot(Caller caller, const xc_func_type *p)
{
    if (!caller.is_host) return -1;
    note_contact(true);
    return slot_of(caller.libxc, (const Handle *)p);
}

/* `out` starts with the family's output number `first`. */
static void answer(const Libxc *libxc, int slot, const Handle *h, size_t np, const double *const *in, int inputs,
                   double **out, int first, int count)
{
    const Replacement *r = &replacements[slot];
    const Settings settings = agreed_settings(libxc, slot, h);
    const int s = h->nspin - 1;
    const double *read[4];
    if (inputs != r->family_inputs) stop(slot, "the program calls it as a functional of another family.");
    for (int a = 0; a < r->inputs; a++)
        if (!(read[a] = in[r->input[a]]) && np) stop(slot, "the program passes no array for one of its inputs.");
    for (int a = 0; a < count; a++) {
        const Output *output = &r->outputs[first + a];
        /* Libxc 5 zeroes what a slot does not need. Later versions leave it alone, so it may be a dummy. */
        if (libxc->version[0] > 5 && r->outputs_by[first + a] & ~settings.passes) out[a] = NULL;
        if (!out[a]) continue;
        if (!output->routine[s])
            stop(slot, "the program asks for derivatives beyond order %d, the highest that was built.", r->order);
        if (inputs == 4 && (size_t)h->output_width[first + a] != output->width[s])
            stop(slot, "this Libxc has wrong sizes for a meta-GGA's fourth derivatives. Use version 6 or later.");
    }
    const size_t p = compute(level, s, np, settings.mu, settings.threshold, read, out, r->outputs + first, count);
    if (p < np)
        stop(slot, "an input or a result is NaN or infinite at a point with the density %g.",
             s ? in[0][2 * p] + in[0][2 * p + 1] : in[0][p]);
}

/* Lists of so many arguments, each written by F. */
#define ARGS1(F, name) F(name)
#define ARGS2(F, name) F(name##a) F(name##b)
#define ARGS3(F, name) ARGS2(F, name) F(name##c)
#define ARGS4(F, name) ARGS3(F, name) F(name##d)
#define ARGS5(F, name) ARGS4(F, name) F(name##e)
#define ARGS10(F, name) ARGS5(F, name##a) ARGS5(F, name##b)
#define ARGS20(F, name) ARGS10(F, name##a) ARGS10(F, name##b)
#define ARGS35(F, name) ARGS20(F, name##a) ARGS10(F, name##b) ARGS5(F, name##c)
#define INPUT(name) , const double *name
#define OUTPUT(name) , double *name
#define PASSED(name) , name
#define LISTED(name) name,
#define NONE(F, name)

/* An entry point that takes the outputs of each order whose list is not NONE. */
#define ENTRY(family, ending, lowest, IN, O0, O1, O2, O3, O4)                                                      \
    EXPORTED void xc_##family##ending(const xc_func_type *p, size_t np IN(INPUT, x) O0(OUTPUT, y0) O1(OUTPUT, y1)  \
                                          O2(OUTPUT, y2) O3(OUTPUT, y3) O4(OUTPUT, y4))                            \
    {                                                                                                              \
        const Caller caller = CALLER;                                                                              \
        const int slot = replaced_slot(caller, p);                                                                 \
        if (slot < 0) {                                                                                            \
            NEXT(xc_##family##ending)(p, np IN(PASSED, x) O0(PASSED, y0) O1(PASSED, y1) O2(PASSED, y2)             \
                                          O3(PASSED, y3) O4(PASSED, y4));                                          \
            return;                                                                                                \
        }                                                                                                          \
        const double *const in[] = {IN(LISTED, x)};                                                                \
        double *out[] = {O0(LISTED, y0) O1(LISTED, y1) O2(LISTED, y2) O3(LISTED, y3) O4(LISTED, y4)};              \
        answer(caller.libxc, slot, (const Handle *)p, np, in, sizeof in / sizeof *in, out, family##_before[lowest], \
               sizeof out / sizeof *out);                                                                          \
    }

/* Since Libxc 6, the outputs may also come in a structure, which holds their pointers in the same order. */
#if !defined(XC_MAJOR_VERSION) || XC_MAJOR_VERSION < 6
typedef void xc_lda_out_params, xc_gga_out_params, xc_mgga_out_params;
#endif
#define NEW_ENTRY(family, IN)                                                                                      \
    EXPORTED void xc_##family##_new(const xc_func_type *p, int order, size_t np IN(INPUT, x),                      \
                                    xc_##family##_out_params *given)                                               \
    {                                                                                                              \
        const Caller caller = CALLER;                                                                              \
        const int slot = replaced_slot(caller, p);                                                                 \
        if (slot < 0) {                                                                                            \
            NEXT(xc_##family##_new)(p, order, np IN(PASSED, x), given);                                            \
            return;                                                                                                \
        }                                                                                                          \
        if (order < 0 || order > 4) stop(slot, "the program asks for derivatives of order %d.", order);            \
        const double *const in[] = {IN(LISTED, x)};                                                                \
        double *out[70];                                                                                           \
        memcpy(out, given, (size_t)family##_before[order + 1] * sizeof *out);                                      \
        answer(caller.libxc, slot, (const Handle *)p, np, in, sizeof in / sizeof *in, out, 0,                      \
               family##_before[order + 1]);                                                                        \
    }

#define FAMILY(family, IN, O1, O2, O3, O4)                           \
    ENTRY(family, , 0, IN, ARGS1, O1, O2, O3, O4)                    \
    ENTRY(family, _exc, 0, IN, ARGS1, NONE, NONE, NONE, NONE)        \
    ENTRY(family, _exc_vxc, 0, IN, ARGS1, O1, NONE, NONE, NONE)      \
    ENTRY(family, _exc_vxc_fxc, 0, IN, ARGS1, O1, O2, NONE, NONE)    \
    ENTRY(family, _exc_vxc_fxc_kxc, 0, IN, ARGS1, O1, O2, O3, NONE)  \
    ENTRY(family, _vxc, 1, IN, NONE, O1, NONE, NONE, NONE)           \
    ENTRY(family, _vxc_fxc, 1, IN, NONE, O1, O2, NONE, NONE)         \
    ENTRY(family, _vxc_fxc_kxc, 1, IN, NONE, O1, O2, O3, NONE)       \
    ENTRY(family, _fxc, 2, IN, NONE, NONE, O2, NONE, NONE)           \
    ENTRY(family, _kxc, 3, IN, NONE, NONE, NONE, O3, NONE)           \
    ENTRY(family, _lxc, 4, IN, NONE, NONE, NONE, NONE, O4)           \
    NEW_ENTRY(family, IN)

FAMILY(lda, ARGS1, ARGS1, ARGS1, ARGS1, ARGS1)
FAMILY(gga, ARGS2, ARGS2, ARGS3, ARGS4, ARGS5)
FAMILY(mgga, ARGS4, ARGS4, ARGS10, ARGS20, ARGS35)

_Static_assert(__COUNTER__ <= MOST_FUNCTIONS, "Libxc.functions is too short");
