/* What the user is told. Under `srfunc run`, all processes share a folder, the ledger, with an empty file for each
   thing that has happened. Without it, the first MPI rank speaks for all. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "overlay.h"

enum { FAILURE = 2 };

typedef struct Use {
    int slot;
    double mu;
    struct Use *next;
} Use;

static Use *uses;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static bool has_contact[2]; /* by any call, and by an evaluation */
static pid_t first_process;

static const char *ledger(void)
{
    const char *folder = getenv("SRFUNC_LEDGER");
    return folder && access(folder, W_OK) == 0 ? folder : NULL;
}

static bool is_first_rank(void)
{
    static const char *const names[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID", NULL};
    for (const char *const *name = names; *name; name++)
        if (getenv(*name)) return atoi(getenv(*name)) == 0;
    return true;
}

/* Returns whether this process is the one to say it. */
static bool enter(const char *event, double mu)
{
    char path[PATH_MAX];
    if (!ledger()) return is_first_rank();
    snprintf(path, sizeof path, "%s/%s %.10g", ledger(), event, mu);
    const int file = open(path, O_WRONLY | O_CREAT | O_EXCL, 0600);
    return file >= 0 ? close(file) == 0 : errno != EEXIST;
}

void note_contact(bool evaluates)
{
    if (!__atomic_load_n(&has_contact[evaluates], __ATOMIC_RELAXED))
        __atomic_store_n(&has_contact[evaluates], true, __ATOMIC_RELAXED);
}

void announce(const Libxc *libxc, int slot, double mu, const char *exact_exchange)
{
    const Replacement *r = &replacements[slot];
    pthread_mutex_lock(&lock);
    Use *use = uses;
    while (use && !(use->slot == slot && use->mu == mu)) use = use->next;
    if (!use && (use = malloc(sizeof *use))) {
        *use = (Use){slot, mu, uses};
        uses = use;
        char range[40] = "";
        if (r->follows_mu) snprintf(range, sizeof range, " at mu = %.10g", mu);
        if (enter(r->slot, mu))
            fprintf(stderr, "srfunc: %s%s replaces %s of Libxc %d.%d.%d%s%s.%s\n", r->name, range, r->slot,
                    libxc->version[0], libxc->version[1], libxc->version[2],
                    *exact_exchange ? ". The program's exact exchange must be " : "", exact_exchange, r->note);
    }
    pthread_mutex_unlock(&lock);
}

void stop(int slot, const char *format, ...)
{
    char cause[1000];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    static pthread_mutex_t stopping = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&stopping); /* other threads wait here for the end */
    enter("stopped", 0);
    if (slot < 0) fprintf(stderr, "srfunc: error: %s\n", cause);
    else
        fprintf(stderr, "srfunc: error: %s cannot replace %s: %s\n", replacements[slot].name, replacements[slot].slot,
                cause);
    exit(FAILURE);
}

/* Every process of a job loads us, so only one that has called Libxc is judged. If it computed with other
   functionals, its result is not the one that was asked for. */
static void judge(int status, void *unused)
{
    (void)unused;
    if (status || !(has_contact[0] || has_contact[1])) return;
    if (getpid() != first_process || ledger() || !is_first_rank()) return;
    for (int slot = 0; slot < replacement_count; slot++) {
        const Use *use = uses;
        while (use && use->slot != slot) use = use->next;
        if (use) continue;
        fprintf(stderr, "srfunc: error: the program never used %s, so %s did not run. Check its input.\n",
                replacements[slot].slot, replacements[slot].name);
        status = FAILURE;
    }
    if (status && has_contact[1]) {
        fflush(NULL);
        _exit(status);
    }
}

/* Unlike atexit, on_exit runs after every library has ended, so that Fortran has written its files. */
__attribute__((constructor)) static void watch_exit(void)
{
    first_process = getpid();
    on_exit(judge, NULL);
}
