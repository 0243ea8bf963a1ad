/* The sockets that clients connect to. */
#ifndef SERVER_NET_LISTENERS_H
#define SERVER_NET_LISTENERS_H

#include "server/net/state.h"

/* Resolves the addresses, and refuses one that other machines could use without a token. It
 * allocates `self->listeners`, which the caller frees after the loop has closed its handles. */
ftree_status listeners_resolve(server *self, ftree_error *error);
/* Listens on all addresses, and then prints them to standard output. */
ftree_status listeners_start(server *self, ftree_error *error);
/* Call this before the loop closes its handles. */
void listeners_stop(server *self);

#endif
