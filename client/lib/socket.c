#include "client/lib/socket.h"

#include "core/tree/error.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

double monotonic_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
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

/* Returns 0, or an errno. */
static int connect_before(int fd, const struct addrinfo *peer, int cancel, double deadline) {
    int failure = connect(fd, peer->ai_addr, peer->ai_addrlen) == 0 ? 0 : errno;
    while (failure == EINPROGRESS || failure == EINTR) {
        socklen_t size = sizeof failure;
        int events = socket_wait(fd, POLLOUT, cancel, deadline - monotonic_now());
        if (events == 0)
            return ETIMEDOUT;
        if (events < 0 || getsockopt(fd, SOL_SOCKET, SO_ERROR, &failure, &size) != 0)
            failure = errno;
    }
    return failure;
}

static void set_option(int fd, int level, int name, int value) {
    setsockopt(fd, level, name, &value, sizeof value);
}

static void configure(int fd, int family, double timeout) {
    struct timeval span = {(time_t)timeout, (suseconds_t)((timeout - floor(timeout)) * 1e6)};
    span.tv_usec |= span.tv_sec == 0; /* zero would mean for ever */
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &span, sizeof span);
    fcntl(fd, F_SETFL, 0);
    if (family == AF_UNIX)
        return;
    set_option(fd, IPPROTO_TCP, TCP_NODELAY, 1);
    /* A subscriber sends nothing, and would never learn that the daemon's host had gone. */
    set_option(fd, SOL_SOCKET, SO_KEEPALIVE, 1);
    set_option(fd, IPPROTO_TCP, TCP_KEEPIDLE, 10);
    set_option(fd, IPPROTO_TCP, TCP_KEEPINTVL, 3);
    set_option(fd, IPPROTO_TCP, TCP_KEEPCNT, 5);
}

/* Tries each peer in turn. Returns 0, or the last errno. */
static int dial_any(const struct addrinfo *peer, double timeout, int cancel, int *fd) {
    int failure = ENOENT;
    for (; peer && failure != ECANCELED; peer = peer->ai_next) {
        int made = socket(peer->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
        failure = made < 0 ? errno : connect_before(made, peer, cancel, monotonic_now() + timeout);
        if (!failure) {
            configure(made, peer->ai_family, timeout);
            *fd = made;
            break;
        }
        if (made >= 0)
            close(made);
    }
    return failure;
}

ftree_status socket_dial(const client_endpoint *endpoint, int cancel, int *fd, ftree_error *error) {
    const wire_address *address = &endpoint->address;
    int failure;
    if (address->path[0]) {
        struct sockaddr_un path = {.sun_family = AF_UNIX};
        memcpy(path.sun_path, address->path, sizeof path.sun_path);
        struct addrinfo peer = {
            .ai_family = AF_UNIX, .ai_addr = (struct sockaddr *)&path, .ai_addrlen = sizeof path};
        failure = dial_any(&peer, endpoint->timeout, cancel, fd);
    } else {
        struct addrinfo *peers, hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
        if ((failure = getaddrinfo(address->host, address->port, &hints, &peers)) != 0)
            return error_set(error, FTREE_UNREACHABLE, NULL, "cannot find the host of %s: %s",
                             endpoint->label, gai_strerror(failure));
        failure = dial_any(peers, endpoint->timeout, cancel, fd);
        freeaddrinfo(peers);
    }
    if (!failure)
        return FTREE_OK;
    return error_set(error, FTREE_UNREACHABLE, NULL, "cannot connect to %s: %s%s", endpoint->label,
                     strerror(failure),
                     failure == ECONNREFUSED || failure == ENOENT ? "; is frametreed running?"
                                                                  : "");
}
