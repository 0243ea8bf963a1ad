/* Fails the allocation that is chosen in the file $MEMORY_FAULT; see chosen_call.h. It covers the
 * daemon's own allocations, which the linker sends here, and SQLite's. */
#include "tests/server/chosen_call.h"

#include <sqlite3.h>

static bool fails(void) {
    static atomic_long calls;
    return is_chosen_call("MEMORY_FAULT", &calls);
}

/* NOLINTBEGIN(bugprone-reserved-identifier,bugprone-macro-parentheses): the linker's names */
#define FAULTY(type, name, parameters, arguments)                                                  \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters {                                                                \
        return fails() ? NULL : __real_##name arguments;                                           \
    }

FAULTY(void *, malloc, (size_t size), (size))
FAULTY(void *, calloc, (size_t count, size_t size), (count, size))
FAULTY(void *, realloc, (void *old, size_t size), (old, size))
FAULTY(void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size))
FAULTY(char *, strdup, (const char *text), (text))
/* NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses) */

static sqlite3_mem_methods usual;

static void *sqlite_malloc(int size) {
    return fails() ? NULL : usual.xMalloc(size);
}

static void *sqlite_realloc(void *old, int size) {
    return fails() ? NULL : usual.xRealloc(old, size);
}

/* It must run before anything else starts SQLite. */
__attribute__((constructor(101))) static void install(void) {
    sqlite3_config(SQLITE_CONFIG_GETMALLOC, &usual);
    sqlite3_mem_methods faulty = usual;
    faulty.xMalloc = sqlite_malloc;
    faulty.xRealloc = sqlite_realloc;
    if (sqlite3_config(SQLITE_CONFIG_MALLOC, &faulty) != SQLITE_OK)
        abort();
}
