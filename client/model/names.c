#include "client/model/names.h"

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

bool model_names_add(model_names *names, const char *name, size_t index) {
    named *item = malloc(sizeof *item);
    if (!item)
        return false;
    *item = (named){name, index};
    named *const *held = tsearch(item, &names->root, compare);
    if (!held || *held != item)
        free(item);
    return held != NULL;
}

size_t model_names_find(const model_names *names, const char *name) {
    named *const *held = tfind(&(named){name, 0}, &names->root, compare);
    return held ? (*held)->index : MODEL_NONE;
}

void model_names_clear(model_names *names) {
    tdestroy(names->root, free);
    names->root = NULL;
}
