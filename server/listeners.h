/* The sockets that clients connect to. */
#ifndef SERVER_LISTENERS_H
#define SERVER_LISTENERS_H

#include "server/server.h"

/* Finds the addresses, and refuses one that would be open to strangers. Sets `self->listeners`. */
ftree_status listeners_resolve(server *self, ftree_error *error);
/* Listens on all of them, and then says so on standard output. */
ftree_status listeners_start(server *self, ftree_error *error);

/* HOST:PORT or [IPV6]:PORT, in numbers. */
void format_socket_address(const struct sockaddr_storage *address, char *out, size_t size);

#endif
