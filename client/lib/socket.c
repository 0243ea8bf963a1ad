#include "client/lib/socket.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

socklen_t socket_address_of_path(const wire_address *address, struct sockaddr_storage *peer) {
    struct sockaddr_un path = {.sun_family = AF_UNIX};
    memcpy(path.sun_path, address->path, sizeof path.sun_path);
    memcpy(peer, &path, sizeof path);
    return sizeof path;
}

int socket_connect(const struct sockaddr *peer, socklen_t size) {
    int fd = socket(peer->sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0 || connect(fd, peer, size) == 0 || errno == EINPROGRESS)
        return fd;
    int failure = errno;
    close(fd);
    errno = failure;
    return -1;
}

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
