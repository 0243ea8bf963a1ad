#include "core/base/name_table.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

typedef struct named {
    const char *name;
    size_t index;
} named;

static int compare(const void *a, const void *b) {
    return strcmp(((const named *)a)->name, ((const named *)b)->name);
}

bool name_table_add(name_table *table, const char *name, size_t index) {
    named *item = malloc(sizeof *item);
    if (!item)
        return false;
    *item = (named){name, index};
    named *const *held = tsearch(item, &table->root, compare);
    if (!held || *held != item)
        free(item);
    return held != NULL;
}

size_t name_table_find(const name_table *table, const char *name) {
    named *const *held = tfind(&(named){name, 0}, &table->root, compare);
    return held ? (*held)->index : NAME_TABLE_NONE;
}

void name_table_clear(name_table *table) {
    tdestroy(table->root, free);
    table->root = NULL;
}
