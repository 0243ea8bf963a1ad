/* Connecting, and waiting on a socket. Each also ends when `cancel`, unless it is -1, is readable.
 */
#ifndef CLIENT_LIB_SOCKET_H
#define CLIENT_LIB_SOCKET_H

#include "client/lib/endpoint.h"

/* Seconds. */
double monotonic_now(void);

/* Returns the events of `fd`, or 0 for a timeout, or -1 with errno at EINTR or ECANCELED. */
int socket_wait(int fd, short events, int cancel, double timeout);

/* True if the peer has closed, though its last bytes may be unread. */
bool socket_has_ended(int fd);

/* The socket blocks, and a receive on it gives up after the endpoint's timeout. */
ftree_status socket_dial(const client_endpoint *endpoint, int cancel, int *fd, ftree_error *error);

#endif
