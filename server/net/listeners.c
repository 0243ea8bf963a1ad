#include "server/net/listeners.h"

#include "core/base/error.h"
#include "proto/wire/address.h"
#include "server/net/accept.h"
#include "server/net/probes.h"
#include "server/net/socket_address.h"

#include <stdio.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

typedef struct listener {
    any_stream socket;
    wire_address address;
    struct sockaddr_storage resolved;
} listener;

struct listeners {
    listener each[MAX_LISTENERS];
    probe_responder probes;
};

/* If a name has both kinds of address, IPv4 is chosen, because clients default to it. */
static ftree_status resolve(listener *self, const char *text, ftree_error *error) {
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    int failure = getaddrinfo(self->address.host, self->address.port, &hints, &found);
    if (failure)
        return error_set(error, FTREE_UNREACHABLE, NULL, "cannot listen on %s: %s", text,
                         gai_strerror(failure));
    const struct addrinfo *chosen = found;
    for (const struct addrinfo *each = found->ai_next; each; each = each->ai_next)
        if (each->ai_family == AF_INET && chosen->ai_family != AF_INET)
            chosen = each;
    memcpy(&self->resolved, chosen->ai_addr, chosen->ai_addrlen);
    freeaddrinfo(found);
    return FTREE_OK;
}

/* A certificate without a tls: address is refused, because its user believes that TLS is on. */
static ftree_status load_certificate(server *self, ftree_error *error) {
    const server_settings *settings = self->settings;
    bool wanted = false;
    for (size_t i = 0; i < settings->listen.count; i++)
        wanted |= self->listeners->each[i].address.tls;
    if (wanted && !(settings->tls_cert && settings->tls_key))
        return error_set(error, FTREE_INVALID, NULL,
                         "a tls: address needs --tls-cert and --tls-key");
    if (!wanted && (settings->tls_cert || settings->tls_key))
        return error_set(error, FTREE_INVALID, NULL,
                         "--tls-cert and --tls-key need an address to serve: add --listen "
                         "tls:HOST:PORT");
    return wanted ? tls_context_for_server(settings->tls_cert, settings->tls_key, &self->tls, error)
                  : FTREE_OK;
}

ftree_status listeners_resolve(server *self, ftree_error *error) {
    const server_settings *settings = self->settings;
    if (!(self->listeners = calloc(1, sizeof *self->listeners)))
        return error_no_memory(error);
    bool guarded = settings_need_token(settings) || settings->allow_anonymous;
    for (size_t i = 0; i < settings->listen.count; i++) {
        listener *each = &self->listeners->each[i];
        const char *text = settings->listen.texts[i];
        ftree_status status = address_parse(text, &each->address, error);
        if (status == FTREE_OK && each->address.path[0])
            continue;
        if (status != FTREE_OK || (status = resolve(each, text, error)) != FTREE_OK)
            return status;
        if (!guarded && !socket_address_is_loopback(&each->resolved))
            return error_set(error, FTREE_INVALID, NULL,
                             "anyone who can reach %s could move your frames: give --token-file, "
                             "--access or --allow-anonymous",
                             text);
    }
    return load_certificate(self, error);
}

/* A daemon that was killed leaves its socket behind, with no one listening. */
static void remove_stale_socket(const char *path) {
    struct stat status;
    if (lstat(path, &status) != 0 || !S_ISSOCK(status.st_mode))
        return;
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    memcpy(address.sun_path, path, strlen(path) + 1);
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return;
    if (connect(probe, (struct sockaddr *)&address, sizeof address) != 0 && errno == ECONNREFUSED)
        unlink(path);
    close(probe);
}

static void on_client(uv_stream_t *socket, int descriptor) {
    accept_client(socket->loop->data, socket, descriptor,
                  container_of(socket, listener, socket.stream)->address.tls);
}

static void on_connection(uv_stream_t *socket, int status) {
    server *self = socket->loop->data;
    if (status < 0)
        log_limited(&self->connection_log, "cannot accept a connection: %s", uv_strerror(status));
    else
        on_client(socket, -1);
}

static int start(server *owner, listener *self) {
    int failure;
    if (self->address.path[0]) {
        remove_stale_socket(self->address.path);
        uv_pipe_init(&owner->loop, &self->socket.pipe, 0);
        failure = uv_pipe_bind(&self->socket.pipe, self->address.path);
    } else {
        uv_tcp_init(&owner->loop, &self->socket.tcp);
        failure = uv_tcp_bind(&self->socket.tcp, (struct sockaddr *)&self->resolved, 0);
    }
    return failure ? failure : uv_listen(&self->socket.stream, SOMAXCONN, on_connection);
}

static void announce(listener *self) {
    char text[128];
    int size = sizeof self->resolved;
    if (self->address.path[0]) {
        snprintf(text, sizeof text, "unix:%s", self->address.path);
    } else {
        uv_tcp_getsockname(&self->socket.tcp, (struct sockaddr *)&self->resolved, &size);
        format_socket_address(&self->resolved, text, sizeof text);
    }
    printf("listening on %s%s\n", self->address.tls ? "tls:" : "", text);
    fflush(stdout);
}

/* The daemon works without it, but its clients may then give up during a very long write. */
static void answer_probes(server *self) {
    probe_responder *probes = &self->listeners->probes;
    probes->on_accepted = on_client;
    probes->listener_count = self->settings->listen.count;
    for (size_t i = 0; i < probes->listener_count; i++)
        probes->listeners[i] = &self->listeners->each[i].socket.stream;
    int failure = probes_start(probes, &self->loop);
    if (failure)
        log_line("cannot start the thread that answers probes: %s", strerror(failure));
}

ftree_status listeners_start(server *self, ftree_error *error) {
    const address_list *addresses = &self->settings->listen;
    for (size_t i = 0; i < addresses->count; i++) {
        int failure = start(self, &self->listeners->each[i]);
        if (failure)
            return error_set(error, FTREE_UNREACHABLE, NULL, "cannot listen on %s: %s",
                             addresses->texts[i], uv_strerror(failure));
    }
    answer_probes(self);
    for (size_t i = 0; i < addresses->count; i++)
        announce(&self->listeners->each[i]);
    return FTREE_OK;
}

void listeners_stop(server *self) {
    if (self->listeners)
        probes_stop(&self->listeners->probes);
}
