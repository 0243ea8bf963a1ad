#include "client/apps/viewer/listener.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool viewer_fail(ftree_error *error, ftree_status status, const char *format, ...) {
    *error = (ftree_error){.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return false;
}

static bool parse_port(const char *text, int *port) {
    size_t digits = strspn(text, "0123456789");
    if (digits == 0 || digits > 5 || text[digits] != '\0')
        return false;
    *port = (int)strtol(text, NULL, 10);
    return *port <= UINT16_MAX;
}

bool viewer_split_address(const char *address, char host[VIEWER_HOST_SIZE], int *port) {
    bool bracketed = address[0] == '[';
    const char *start = address + bracketed;
    size_t length = strcspn(start, bracketed ? "]" : ":");
    if (length == 0 || length >= VIEWER_HOST_SIZE || (bracketed && start[length] != ']'))
        return false;
    memcpy(host, start, length);
    host[length] = '\0';
    const char *rest = start + length + bracketed;
    *port = -1;
    return *rest == '\0' || (*rest == ':' && parse_port(rest + 1, port));
}

viewer_host_kind viewer_classify_host(const char *host) {
    struct in_addr v4;
    struct in6_addr v6;
    if (inet_pton(AF_INET, host, &v4) == 1) {
        if (ntohl(v4.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET)
            return VIEWER_HOST_LOOPBACK;
        return v4.s_addr == INADDR_ANY ? VIEWER_HOST_ANY : VIEWER_HOST_NUMERIC;
    }
    if (inet_pton(AF_INET6, host, &v6) == 1) {
        if (IN6_IS_ADDR_LOOPBACK(&v6))
            return VIEWER_HOST_LOOPBACK;
        return IN6_IS_ADDR_UNSPECIFIED(&v6) ? VIEWER_HOST_ANY : VIEWER_HOST_NUMERIC;
    }
    return strcasecmp(host, "localhost") == 0 ? VIEWER_HOST_LOOPBACK : VIEWER_HOST_NAME;
}

/* Returns -1 and leaves errno on failure. */
static int open_socket(const struct addrinfo *at) {
    int fd = socket(at->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0)
        return -1;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    if (bind(fd, at->ai_addr, at->ai_addrlen) == 0 && listen(fd, SOMAXCONN) == 0)
        return fd;
    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}

/* Reads the address that was bound, which is not known in advance for a host name or port 0. */
static bool describe(viewer_listener *listener) {
    struct sockaddr_storage bound = {0};
    socklen_t size = sizeof bound;
    char host[VIEWER_HOST_SIZE], port[8];
    if (getsockname(listener->fd, (struct sockaddr *)&bound, &size) != 0 ||
        getnameinfo((struct sockaddr *)&bound, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return false;
    bool v6 = bound.ss_family == AF_INET6;
    viewer_host_kind kind = viewer_classify_host(host);
    const char *loopback = v6 ? "::1" : "127.0.0.1";
    listener->loopback = kind == VIEWER_HOST_LOOPBACK;
    snprintf(listener->authority, sizeof listener->authority, v6 ? "[%s]:%s" : "%s:%s",
             kind == VIEWER_HOST_ANY ? loopback : host, port);
    return true;
}

static bool listen_on(const char *address, viewer_listener *listener, ftree_error *error) {
    int port;
    if (!viewer_split_address(address, listener->host, &port) || port < 0)
        return viewer_fail(error, FTREE_INVALID, "'%s' is not HOST:PORT or [IPV6]:PORT", address);

    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    int failure = getaddrinfo(listener->host, strrchr(address, ':') + 1, &hints, &found);
    if (failure)
        return viewer_fail(error, FTREE_UNREACHABLE, "cannot listen on %s: %s", address,
                           gai_strerror(failure));
    listener->fd = -1;
    for (const struct addrinfo *at = found; at && listener->fd < 0; at = at->ai_next)
        listener->fd = open_socket(at);
    bool listening = listener->fd >= 0 && describe(listener);
    if (!listening) {
        viewer_fail(error, FTREE_UNREACHABLE, "cannot listen on %s: %s", address, strerror(errno));
        if (listener->fd >= 0)
            close(listener->fd);
    }
    freeaddrinfo(found);
    return listening;
}

bool viewer_listen(const char *address, viewer_listener *listener, ftree_error *error) {
    if (address)
        return listen_on(address, listener, error);
    return listen_on(VIEWER_DEFAULT_LISTEN, listener, error) ||
           listen_on("127.0.0.1:0", listener, error);
}
