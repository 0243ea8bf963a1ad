/* Allocation that ends the program with a message when memory has run out. */
#include "client/apps/cli/cli.h"
#include "core/base/array.h"

#include <stdlib.h>
#include <string.h>

static void *checked(void *memory) {
    if (!memory)
        exit(cli_fail("out of memory"));
    return memory;
}

void *cli_allocate(size_t count, size_t size) {
    return checked(calloc(count ? count : 1, size));
}

void *cli_grow(void *items, size_t count, size_t *capacity, size_t size) {
    return checked(count < *capacity || array_grow(&items, capacity, count + 1, size) ? items
                                                                                      : NULL);
}

char *cli_copy(const char *text) {
    return checked(strdup(text));
}
