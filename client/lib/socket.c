#include "client/lib/socket.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <time.h>

int socket_wait(int fd, short events, int cancel, double timeout) {
    double seconds = fmin(fmax(timeout, 0), 1e9);
    struct timespec span = {(time_t)seconds, (long)((seconds - floor(seconds)) * 1e9)};
    struct pollfd watched[] = {{fd, events, 0}, {cancel, POLLIN, 0}};
    if (ppoll(watched, 2, &span, NULL) < 0)
        return -1;
    errno = ECANCELED;
    return watched[1].revents ? -1 : watched[0].revents;
}

bool socket_has_ended(int fd) {
    return socket_wait(fd, POLLRDHUP, -1, 0) > 0;
}
