/* Waiting on a socket. */
#ifndef CLIENT_LIB_SOCKET_H
#define CLIENT_LIB_SOCKET_H

#include <stdbool.h>

/* Returns the events of `fd`, 0 after a timeout, or -1 with errno set to EINTR or ECANCELED.
 * ECANCELED means that the descriptor `cancel` is readable. `cancel` may be -1. */
int socket_wait(int fd, short events, int cancel, double timeout);

/* True if the peer has closed, though its last bytes may be unread. */
bool socket_has_ended(int fd);

#endif
