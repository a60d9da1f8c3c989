/* The parameters that the host has set. Before version 7, Libxc does not keep them. */
#include <pthread.h>
#include <stdlib.h>

#include "overlay.h"

static const double USE_DEFAULT = -999998888;

typedef struct Record {
    const Handle *handle;
    struct Record *next;
    double values[];
} Record;

static Record *records;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static unsigned long generation;

unsigned long parameters_generation(void) { return __atomic_load_n(&generation, __ATOMIC_ACQUIRE); }

int parameter_count(const Libxc *libxc, const Handle *h)
{
    return LIBXC(int, xc_func_info_get_n_ext_params, const void *)(h->info);
}

Parameter parameter_at(const Libxc *libxc, const Handle *h, int index)
{
    const void *info = h->info;
    Parameter parameter = {
        .name = LIBXC(const char *, xc_func_info_get_ext_params_name, const void *, int)(info, index),
        .usual = LIBXC(double, xc_func_info_get_ext_params_default_value, const void *, int)(info, index),
    };
    const char *meaning = LIBXC(const char *, xc_func_info_get_ext_params_description, const void *, int)(info, index);
    /* Becke's 1986 functionals have an exponent that is also called _omega. */
    parameter.is_range = strstr(parameter.name, "omega") && !strstr(meaning, "xponent");
    parameter.value = libxc->keeps_parameters ? h->parameters[index] : USE_DEFAULT;
    pthread_mutex_lock(&lock);
    for (const Record *record = records; record; record = record->next)
        if (record->handle == h) parameter.value = record->values[index];
    pthread_mutex_unlock(&lock);
    if (parameter.value == USE_DEFAULT) parameter.value = parameter.usual;
    return parameter;
}

static Record *new_record(const Libxc *libxc, const Handle *h, const char *name, const double *values)
{
    const int count = parameter_count(libxc, h);
    Record *record = malloc(sizeof *record + (size_t)count * sizeof(double));
    if (!record) stop(-1, "there is no memory left.");
    record->handle = h;
    /* These versions reset every other parameter when one is set by name. */
    for (int i = 0; i < count; i++)
        record->values[i] = !name ? values[i] : strcmp(name, parameter_at(libxc, h, i).name) ? USE_DEFAULT : *values;
    return record;
}

void note_parameters(const Libxc *libxc, const Handle *h, const char *name, const double *values)
{
    const bool is_needed = values && !libxc->keeps_parameters && slot_of(libxc, h) >= 0;
    Record *record = is_needed ? new_record(libxc, h, name, values) : NULL, **link = &records;
    pthread_mutex_lock(&lock);
    while (*link && (*link)->handle != h) link = &(*link)->next;
    Record *old = *link;
    if (old) *link = old->next;
    if (record) {
        record->next = records;
        records = record;
    }
    pthread_mutex_unlock(&lock);
    free(old);
    __atomic_fetch_add(&generation, 1, __ATOMIC_RELEASE);
}
