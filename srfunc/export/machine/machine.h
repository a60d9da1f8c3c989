/* Runs srfunc's machine code on a host's arrays. It keeps no state, takes no lock and allocates nothing. */
#ifndef SRFUNC_MACHINE_RUNTIME
#define SRFUNC_MACHINE_RUNTIME

#include <fenv.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

enum { MOST_INPUTS = 8, BUFFER_SIZE = 2048 };

/* Writes its outputs one behind the other, each `padded` points long. Returns whether all that it saw was finite. */
typedef int Code(size_t count, size_t padded, double *out, const double *const *in, const double *mu_and_threshold);

typedef struct {
    int level;    /* what it needs of the processor: see processor_level */
    size_t width; /* points at a time */
    Code *code;
} Variant;

/* One order for one number of spins. The first variant that suits a call is the best, and the last suits all. */
typedef struct {
    int inputs;
    size_t input_width[MOST_INPUTS];
    size_t columns;
    const Variant *variants;
} Routine;

/* For one and two spins: the values of an output at a point, where they start, and the cheapest routine with them. */
typedef struct {
    size_t width[2];
    int column[2]; /* -1 if it is always zero */
    const Routine *routine[2];
} Output;

#ifdef __x86_64__
#include <xmmintrin.h>

static inline int processor_level(void)
{
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 0;
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") ? 2 : 1;
}

/* fenv.h would save the x87 unit too, which costs as much as a point. */
typedef unsigned int Traps;
enum { ALL_TRAPS_MASKED = 0x1f80 };
static inline void hold_traps(Traps *saved)
{
    *saved = _mm_getcsr();
    if (~*saved & ALL_TRAPS_MASKED) _mm_setcsr(*saved | ALL_TRAPS_MASKED);
}
static inline void restore_traps(const Traps *saved)
{
    if (_mm_getcsr() != *saved) _mm_setcsr(*saved);
}
#else
static inline int processor_level(void) { return 0; }
typedef fenv_t Traps;
static inline void hold_traps(Traps *saved) { feholdexcept(saved); }
static inline void restore_traps(const Traps *saved) { fesetenv(saved); }
#endif

static inline const Variant *best_variant(const Routine *routine, int level, size_t np)
{
    const Variant *variant = routine->variants;
    while (variant->level > level || (variant->width == 1 && np > 1)) variant++;
    return variant;
}

static inline bool all_finite(const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!isfinite(values[i])) return false;
    return true;
}

/* Padding may hold anything, so the inputs of a point under the threshold do not count. */
static inline bool is_sound(const Routine *routine, int s, size_t p, double threshold, const double *const *in,
                            double *const *out, const Output *outputs, int count)
{
    if ((s ? in[0][2 * p] + in[0][2 * p + 1] : in[0][p]) < threshold) return true;
    for (int a = 0; a < routine->inputs; a++)
        if (!all_finite(in[a] + p * routine->input_width[a], routine->input_width[a])) return false;
    for (int a = 0; a < count; a++)
        if (out[a] && !all_finite(out[a] + p * outputs[a].width[s], outputs[a].width[s])) return false;
    return true;
}

/* Fills each of the `count` outputs that is not NULL; s is the number of spins less 1.
   Returns the first point with NaN or infinity, or else np. */
static inline size_t compute(int level, int s, size_t np, double mu, double threshold, const double *const *in,
                             double *const *out, const Output *outputs, int count)
{
    while (count > 0 && !out[count - 1]) count--;
    if (count == 0) return np;
    const Routine *routine = outputs[count - 1].routine[s];
    const Variant *variant = best_variant(routine, level, np);
    size_t block = variant->width, unsound = np;
    while (block < np && 2 * block * routine->columns <= BUFFER_SIZE) block *= 2;
    _Alignas(64) double buffer[block * routine->columns];
    const double scalars[] = {mu, threshold};
    /* A formula computes both sides of a choice, and the dropped one may overflow: keep that from the host's traps. */
    Traps traps;
    hold_traps(&traps);
    for (size_t first = 0; first < np; first += block) {
        const size_t points = np - first < block ? np - first : block;
        const double *from[MOST_INPUTS];
        for (int a = 0; a < routine->inputs; a++) from[a] = in[a] + first * routine->input_width[a];
        const int finite = variant->code(points, block, buffer, from, scalars);
        for (int a = 0; a < count; a++) {
            if (!out[a]) continue;
            const size_t width = outputs[a].width[s], size = points * width * sizeof(double);
            if (outputs[a].column[s] < 0) memset(out[a] + first * width, 0, size);
            else memcpy(out[a] + first * width, buffer + block * (size_t)outputs[a].column[s], size);
        }
        for (size_t p = first; !finite && unsound == np && p < first + points; p++)
            if (!is_sound(routine, s, p, threshold, in, out, outputs, count)) unsound = p;
    }
    restore_traps(&traps);
    return unsound;
}

#endif
