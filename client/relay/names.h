/* The frames and joints that a relay has met. An entry keeps its address until the end. */
#ifndef CLIENT_RELAY_NAMES_H
#define CLIENT_RELAY_NAMES_H

#include "client/relay/state.h"

/* Returns NULL if the name is not in the table. */
relay_name *relay_find(const relay_names *names, const char *text);
/* Finds or adds `prefix` + `text`. If memory has run out, it fails the relay and returns NULL. */
relay_name *relay_intern(relay *self, relay_names *names, const char *prefix, const char *text);
/* Visits the names in the order in which they were added. `visit` may add more. */
void relay_walk(const relay_names *names, void (*visit)(relay *self, relay_name *name),
                relay *self);
void relay_free_names(relay_names *names);

#endif
