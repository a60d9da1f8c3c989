/* A library that is loaded before Libxc, answers for some of its functionals, and passes all else on. */
#ifndef SRFUNC_OVERLAY_H
#define SRFUNC_OVERLAY_H

#include "machine.h"

typedef struct xc_func_type xc_func_type;

/* ---- The generated table ---- */

/* As Libxc's flags. */
enum { LAPLACIAN = 1 << 15, TAU = 1 << 16 };

typedef struct {
    const char *slot; /* Libxc's name */
    int number;       /* Libxc's number, or 0 to go by the name */
    const char *name; /* of what answers in its place */
    const char *note;
    int order; /* the highest that was built */
    double threshold;
    bool follows_mu, allows_zero_mu;
    double mu;           /* NaN to take the host's */
    double published_mu; /* or 0 */
    double short_range, long_range;
    double exchange_mu; /* that of its exact exchange; NaN if it is mu */
    const char *interaction;
    double vv10[2];
    int reads;             /* LAPLACIAN and TAU */
    int family_inputs;     /* the arrays that the slot's entry points take */
    int inputs, input[4];  /* the places of ours among them */
    const Output *outputs; /* all of the slot's family, in Libxc's order */
    const int *outputs_by; /* for each, LAPLACIAN and TAU if it is a derivative by them */
} Replacement;

extern const Replacement replacements[];
extern const int replacement_count;

/* ---- libxc.c: the Libxc behind us ---- */

/* The start of xc_func_type, which is the same in Libxc 5, 6 and 7. */
typedef struct Handle {
    const int *info; /* starts with the functional's number */
    int nspin, n_func_aux;
    struct Handle **func_aux;
    void *mix_coef;
    double omega, alpha, beta, vv10[2];
    int input_width[4], output_width[70]; /* in the order of a meta-GGA */
    const double *parameters; /* since Libxc 7; the thresholds follow one more pointer */
} Handle;

typedef void Function(void);
enum { MOST_FUNCTIONS = 48 };

typedef struct {
    void *library;
    int version[3];
    bool keeps_parameters;
    Function *functions[MOST_FUNCTIONS]; /* looked up at their first use */
    int numbers[];                       /* of the slots */
} Libxc;

typedef struct {
    Libxc *libxc;
    bool is_host; /* false if Libxc calls itself, as a hybrid does for its pieces */
} Caller;

Caller caller_at(const void *return_address);
Function *libxc_function(const Libxc *libxc, const char *name);
/* A function of `libxc` by its result, name and arguments. */
#define LIBXC(result, name, ...) ((result (*)(__VA_ARGS__))libxc_function(libxc, #name))
/* The index of the handle's replacement, or -1. */
int slot_of(const Libxc *libxc, const Handle *h);
/* Those of the density, zeta, sigma and tau. */
const double *thresholds_of(const Libxc *libxc, const Handle *h);

/* ---- parameters.c: what the host has set ---- */

typedef struct {
    const char *name;
    double value, usual;
    bool is_range;
} Parameter;

/* The host has set all parameters, or with a name only that one. Without values, the handle starts or ends. */
void note_parameters(const Libxc *libxc, const Handle *h, const char *name, const double *values);
/* A new number after each change. */
unsigned long parameters_generation(void);
int parameter_count(const Libxc *libxc, const Handle *h);
Parameter parameter_at(const Libxc *libxc, const Handle *h, int index);

/* ---- agreement.c: whether the replacement is what the host expects ---- */

typedef struct {
    double mu, threshold;
    int passes; /* LAPLACIAN and TAU if the host has those arrays */
} Settings;

/* Stops the run unless everything that the host has set is honoured. */
Settings agreed_settings(const Libxc *libxc, int slot, const Handle *h);

/* ---- report.c: what the user is told ---- */

void note_contact(bool evaluates);
void announce(const Libxc *libxc, int slot, double mu, const char *exact_exchange);
__attribute__((noreturn, format(printf, 2, 3))) void stop(int slot, const char *format, ...);

#endif
