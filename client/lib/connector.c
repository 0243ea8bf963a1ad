#include "client/lib/connector.h"

#include "client/lib/socket.h"
#include "core/base/error.h"
#include "core/base/monotonic.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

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

/* Returns 0, or an errno. */
static int try_peer(client_connector *self, const struct addrinfo *peer, double timeout, int *fd) {
    int made = socket(peer->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (made < 0)
        return errno;
    if (connect(made, peer->ai_addr, peer->ai_addrlen) != 0 && errno != EINPROGRESS) {
        int failure = errno;
        close(made);
        return failure;
    }
    configure(made, peer->ai_family, timeout);
    self->deadline = monotonic_now() + timeout;
    *fd = made;
    return 0;
}

/* Tries the remaining addresses. `failure` is the errno of the last address, or 0 if that address
 * is still connecting. */
static ftree_status try_remaining(client_connector *self, const client_endpoint *endpoint,
                                  int failure, int *fd, ftree_error *error) {
    for (; failure && failure != ECANCELED && self->untried; self->untried = self->untried->ai_next)
        failure = try_peer(self, self->untried, endpoint->timeout, fd);
    if (!failure)
        return FTREE_OK;
    return error_set(error, FTREE_UNREACHABLE, NULL, "cannot connect to %s: %s%s", endpoint->label,
                     strerror(failure),
                     failure == ECONNREFUSED || failure == ENOENT ? "; is frametreed running?"
                                                                  : "");
}

ftree_status connector_start(client_connector *self, const client_endpoint *endpoint, int *fd,
                             ftree_error *error) {
    const wire_address *address = &endpoint->address;
    int failure = ENOENT;
    if (address->path[0]) {
        struct sockaddr_un path = {.sun_family = AF_UNIX};
        memcpy(path.sun_path, address->path, sizeof path.sun_path);
        struct addrinfo peer = {
            .ai_family = AF_UNIX, .ai_addr = (struct sockaddr *)&path, .ai_addrlen = sizeof path};
        failure = try_peer(self, &peer, endpoint->timeout, fd);
    } else {
        struct addrinfo *peers, hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
        int unknown = getaddrinfo(address->host, address->port, &hints, &peers);
        if (unknown)
            return error_set(error, FTREE_UNREACHABLE, NULL, "cannot find the host of %s: %s",
                             endpoint->label, gai_strerror(unknown));
        self->untried = self->peers = peers;
    }
    return try_remaining(self, endpoint, failure, fd, error);
}

/* Returns 0 when connected, EINTR while still connecting, or another errno. */
static int await_peer(const client_connector *self, int fd, int cancel, double timeout) {
    int events = socket_wait(fd, POLLOUT, cancel, fmin(timeout, self->deadline - monotonic_now()));
    if (events == 0)
        return monotonic_now() < self->deadline ? EINTR : ETIMEDOUT;
    int failure;
    socklen_t size = sizeof failure;
    return events < 0 || getsockopt(fd, SOL_SOCKET, SO_ERROR, &failure, &size) != 0 ? errno
                                                                                    : failure;
}

ftree_status connector_advance(client_connector *self, const client_endpoint *endpoint, int cancel,
                               double timeout, int *fd, ftree_error *error) {
    for (int failure; (failure = await_peer(self, *fd, cancel, timeout)) != 0; timeout = 0) {
        if (failure == EINTR)
            return FTREE_PENDING;
        close(*fd);
        *fd = -1;
        if (try_remaining(self, endpoint, failure, fd, error) != FTREE_OK)
            return FTREE_UNREACHABLE;
    }
    return FTREE_OK;
}

void connector_reset(client_connector *self) {
    if (self->peers)
        freeaddrinfo(self->peers);
    *self = (client_connector){0};
}
