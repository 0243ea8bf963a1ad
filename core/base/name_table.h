/* A table from a name to an index. It is a balanced tree, so no choice of names makes it slow.
 * The frame tree itself uses hash_index.h, which is faster and needs a secret seed. */
#ifndef CORE_BASE_NAME_TABLE_H
#define CORE_BASE_NAME_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NAME_TABLE_NONE SIZE_MAX

/* A zeroed table is empty. */
typedef struct name_table {
    void *root;
} name_table;

/* The table borrows `name`. A name that is already there keeps its index. Returns false when
 * memory has run out. */
bool name_table_add(name_table *table, const char *name, size_t index);
/* Returns NAME_TABLE_NONE if the name is not there. */
size_t name_table_find(const name_table *table, const char *name);
/* Leaves the table empty and usable. */
void name_table_clear(name_table *table);

#endif
