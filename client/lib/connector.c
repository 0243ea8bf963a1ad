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
static int try_peer(client_connector *self, const struct sockaddr *peer, socklen_t size,
                    const client_endpoint *endpoint, int *fd) {
    if ((*fd = socket_connect(peer, size)) < 0)
        return errno;
    configure(*fd, peer->sa_family, endpoint_receive_timeout(endpoint));
    self->deadline = monotonic_now() + endpoint->timeout;
    return 0;
}

/* Tries the remaining addresses. `failure` is the errno of the last address, or 0 if that address
 * is still connecting. */
static ftree_status try_remaining(client_connector *self, const client_endpoint *endpoint,
                                  int failure, int *fd, ftree_error *error) {
    for (; failure && failure != ECANCELED && self->untried; self->untried = self->untried->ai_next)
        failure = try_peer(self, self->untried->ai_addr, self->untried->ai_addrlen, endpoint, fd);
    if (!failure)
        return FTREE_OK;
    return error_set(error, FTREE_UNREACHABLE, NULL, "cannot connect to %s: %s%s", endpoint->label,
                     strerror(failure),
                     failure == ECONNREFUSED || failure == ENOENT ? "; is frametreed running?"
                                                                  : "");
}

static ftree_status no_host(const client_endpoint *endpoint, const char *reason,
                            ftree_error *error) {
    return error_set(error, FTREE_UNREACHABLE, NULL, "cannot find the host of %s: %s",
                     endpoint->label, reason);
}

ftree_status connector_start(client_connector *self, const client_endpoint *endpoint, int *fd,
                             ftree_error *error) {
    const wire_address *address = &endpoint->address;
    if (address->path[0]) {
        struct sockaddr_storage peer;
        socklen_t size = socket_address_of_path(address, &peer);
        int failure = try_peer(self, (struct sockaddr *)&peer, size, endpoint, fd);
        return try_remaining(self, endpoint, failure, fd, error);
    }
    if ((self->untried = self->peers = resolve_number(address)))
        return try_remaining(self, endpoint, ENOENT, fd, error);
    if ((!self->lookup && !(self->lookup = resolver_start(address))) ||
        (*fd = fcntl(resolver_fd(self->lookup), F_DUPFD_CLOEXEC, 0)) < 0)
        return no_host(endpoint, strerror(errno), error);
    self->deadline = monotonic_now() + endpoint->timeout;
    return FTREE_OK;
}

/* On success `*fd` has started to connect. */
static ftree_status await_lookup(client_connector *self, const client_endpoint *endpoint,
                                 int cancel, double timeout, int *fd, ftree_error *error) {
    int events = socket_wait(*fd, POLLIN, cancel, fmin(timeout, self->deadline - monotonic_now()));
    if (events < 0)
        return errno == EINTR ? FTREE_PENDING : no_host(endpoint, strerror(errno), error);
    if (events == 0)
        return monotonic_now() < self->deadline
                   ? FTREE_PENDING
                   : no_host(endpoint, "resolving its name timed out", error);
    int unknown = resolver_take(self->lookup, &self->peers);
    self->untried = self->peers;
    resolver_release(self->lookup);
    self->lookup = NULL;
    close(*fd);
    *fd = -1;
    return unknown ? no_host(endpoint, gai_strerror(unknown), error)
                   : try_remaining(self, endpoint, ENOENT, fd, error);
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
    if (connector_is_resolving(self)) {
        ftree_status status = await_lookup(self, endpoint, cancel, timeout, fd, error);
        if (status != FTREE_OK)
            return status;
        timeout = 0;
    }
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
    *self = (client_connector){.lookup = self->lookup};
}

void connector_destroy(client_connector *self) {
    connector_reset(self);
    resolver_release(self->lookup);
}
