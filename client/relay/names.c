#include "client/relay/names.h"

#include "client/relay/report.h"

#include <stdlib.h>
#include <string.h>

relay_name *relay_find(const relay_names *names, const char *text) {
    size_t at = name_table_find(&names->index, text);
    return at == NAME_TABLE_NONE ? NULL : names->all.items[at];
}

relay_name *relay_intern(relay *self, relay_names *names, const char *prefix, const char *text) {
    /* A name that is cut here is still too long, so it cannot be mistaken for a valid name. */
    char whole[FTREE_NAME_MAX + 2];
    size_t length = strnlen(prefix, FTREE_NAME_MAX + 1);
    memcpy(whole, prefix, length);
    size_t rest = strnlen(text, FTREE_NAME_MAX + 1 - length);
    memcpy(whole + length, text, rest);
    length += rest;
    whole[length] = '\0';

    relay_name *name = relay_find(names, whole);
    if (name)
        return name;
    name = malloc(sizeof *name + length + 1);
    if (name && array_reserve(&names->all, names->all.count + 1)) {
        *name = (relay_name){.text = memcpy(name + 1, whole, length + 1), .kind = FTREE_ROOT};
        if (name_table_add(&names->index, name->text, names->all.count))
            return names->all.items[names->all.count++] = name;
    }
    free(name);
    relay_out_of_memory(self);
    return NULL;
}

void relay_walk(const relay_names *names, void (*visit)(relay *self, relay_name *name),
                relay *self) {
    for (size_t i = 0; i < names->all.count; i++)
        visit(self, names->all.items[i]);
}

void relay_free_names(relay_names *names) {
    name_table_clear(&names->index);
    for (size_t i = 0; i < names->all.count; i++) {
        free(names->all.items[i]->space);
        free(names->all.items[i]->stamps.items);
        free(names->all.items[i]->held.items);
        free(names->all.items[i]);
    }
    free(names->all.items);
}
