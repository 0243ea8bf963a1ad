/* A table from name to index. It is a balanced tree, so no choice of names makes it slow. */
#ifndef CLIENT_MODEL_NAMES_H
#define CLIENT_MODEL_NAMES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Stands for no index. */
#define MODEL_NONE SIZE_MAX

/* Empty when zeroed. */
typedef struct model_names {
    void *root;
} model_names;

/* Borrows `name`. A name that is there already keeps its index. False when out of memory. */
bool model_names_add(model_names *names, const char *name, size_t index);
size_t model_names_find(const model_names *names, const char *name);
void model_names_clear(model_names *names);

#endif
