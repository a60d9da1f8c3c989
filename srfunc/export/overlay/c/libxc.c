/* Finds the Libxc that each caller would have reached without us. A process may hold several, some privately. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <link.h>
#include <stdint.h>
#include <stdlib.h>

#include "overlay.h"

/* A loaded file. The list only grows, so it is read without a lock. */
typedef struct File {
    uintptr_t start, end;
    const char *path;
    Caller caller;
    struct File *next;
} File;

static File *files;
static _Thread_local Libxc *latest;

/* A function of Libxc that we do not define. */
static const char witness[] = "xc_func_get_info";

Function *libxc_function(const Libxc *libxc, const char *name)
{
    union { void *address; Function *function; } found = {dlsym(libxc->library, name)};
    if (!found.address) stop(-1, "the program calls %s, which its Libxc lacks.", name);
    return found.function;
}

static Libxc *libxc_holding(void *address)
{
    Dl_info place;
    void *library = address && dladdr(address, &place) ? dlopen(place.dli_fname, RTLD_LAZY | RTLD_NOLOAD) : NULL;
    if (!library) return NULL;
    Libxc *libxc = calloc(1, sizeof *libxc + (size_t)replacement_count * sizeof(int));
    if (!libxc) stop(-1, "there is no memory left.");
    libxc->library = library;
    int *version = libxc->version;
    LIBXC(void, xc_version, int *, int *, int *)(version, version + 1, version + 2);
    if (version[0] > 7 || 100 * version[0] + version[1] < 501)
        stop(-1, "the program uses Libxc %d.%d, but only 5.1 to 7 can be overlaid.", version[0], version[1]);
    libxc->keeps_parameters = dlsym(library, "xc_func_get_ext_params") != NULL;
    for (int i = 0; i < replacement_count; i++) {
        const Replacement *r = &replacements[i];
        libxc->numbers[i] = r->number ? r->number : LIBXC(int, xc_functional_get_number, const char *)(r->slot);
    }
    return libxc;
}

/* The witness in a file or in what that links. The file stays loaded, so that its addresses stay its own. */
static void *witness_of(const char *path)
{
    void *library = path && *path ? dlopen(path, RTLD_LAZY | RTLD_NOLOAD) : NULL;
    return library ? dlsym(library, witness) : NULL;
}

static bool holds(const File *file, uintptr_t address) { return file->start <= address && address < file->end; }

/* The file around an address, or else the one with this index. */
typedef struct {
    uintptr_t address;
    int index;
    File found;
} Search;

static int visit(struct dl_phdr_info *info, size_t size, void *data)
{
    Search *search = data;
    File file = {.start = UINTPTR_MAX, .path = info->dlpi_name};
    (void)size;
    for (const ElfW(Phdr) *segment = info->dlpi_phdr; segment < info->dlpi_phdr + info->dlpi_phnum; segment++) {
        const uintptr_t start = info->dlpi_addr + segment->p_vaddr, end = start + segment->p_memsz;
        if (segment->p_type == PT_LOAD && start < file.start) file.start = start;
        if (segment->p_type == PT_LOAD && end > file.end) file.end = end;
    }
    search->found = file;
    return search->address ? holds(&file, search->address) : search->index-- == 0;
}

static Caller first_call_from(uintptr_t address)
{
    Search search = {.address = address};
    File *file = dl_iterate_phdr(visit, &search) ? malloc(sizeof *file) : NULL;
    if (!file) return (Caller){NULL, true};
    *file = search.found;
    void *own = witness_of(file->path), *global = dlsym(RTLD_DEFAULT, witness);
    const bool is_overlay = holds(file, (uintptr_t)&files); /* Libxc has jumped back here, to spare a return */
    file->caller.libxc = is_overlay ? NULL : libxc_holding(global ? global : own);
    file->caller.is_host = !is_overlay && !holds(file, (uintptr_t)own);
    file->next = __atomic_load_n(&files, __ATOMIC_RELAXED);
    while (!__atomic_compare_exchange_n(&files, &file->next, file, true, __ATOMIC_RELEASE, __ATOMIC_RELAXED)) {}
    return file->caller;
}

/* For a caller that links no Libxc itself, as an interpreter's does. */
static Libxc *any_libxc(void)
{
    for (int index = 0;; index++) {
        Search search = {.index = index};
        if (!dl_iterate_phdr(visit, &search)) stop(-1, "the program calls Libxc, but has loaded none.");
        Libxc *libxc = libxc_holding(witness_of(search.found.path));
        if (libxc) return libxc;
    }
}

Caller caller_at(const void *return_address)
{
    const File *file = __atomic_load_n(&files, __ATOMIC_ACQUIRE);
    while (file && !holds(file, (uintptr_t)return_address)) file = file->next;
    Caller caller = file ? file->caller : first_call_from((uintptr_t)return_address);
    if (!caller.libxc) caller.libxc = latest ? latest : any_libxc();
    latest = caller.libxc;
    return caller;
}

int slot_of(const Libxc *libxc, const Handle *h)
{
    for (int i = 0; h->info && i < replacement_count; i++)
        if (libxc->numbers[i] == *h->info) return i;
    return -1;
}

const double *thresholds_of(const Libxc *libxc, const Handle *h)
{
    return (const double *)((const char *)(h + 1) + libxc->keeps_parameters * sizeof(void *));
}
