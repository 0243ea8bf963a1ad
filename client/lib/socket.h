/* Waiting on a socket. */
#ifndef CLIENT_LIB_SOCKET_H
#define CLIENT_LIB_SOCKET_H

#include <stdbool.h>

/* Seconds. */
double monotonic_now(void);

/* Returns the events of `fd`, or 0 for a timeout, or -1 with errno at EINTR or ECANCELED. The last
 * means that `cancel`, which may be -1, is readable. */
int socket_wait(int fd, short events, int cancel, double timeout);

/* True if the peer has closed, though its last bytes may be unread. */
bool socket_has_ended(int fd);

#endif
