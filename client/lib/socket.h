/* Opening a socket, and waiting on it. */
#ifndef CLIENT_LIB_SOCKET_H
#define CLIENT_LIB_SOCKET_H

#include "proto/wire/address.h"

#include <stdbool.h>
#include <sys/socket.h>

/* Fills in `peer` for a unix: address, and returns its size. */
socklen_t socket_address_of_path(const wire_address *address, struct sockaddr_storage *peer);

/* Returns a non-blocking socket that has started to connect, or -1 with errno set. */
int socket_connect(const struct sockaddr *peer, socklen_t size);

/* Returns the events of `fd`, 0 after a timeout, or -1 with errno set to EINTR or ECANCELED.
 * ECANCELED means that the descriptor `cancel` is readable. `cancel` may be -1. */
int socket_wait(int fd, short events, int cancel, double timeout);

/* True if the peer has closed, though its last bytes may be unread. */
bool socket_has_ended(int fd);

#endif
