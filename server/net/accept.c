#include "server/net/accept.h"

#include "server/net/connection_tls.h"
#include "server/net/session.h"
#include "server/net/socket_address.h"

#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    MAX_REJECTED = 64, /* This many clients over the limit are told why they are rejected. */
    SPARE_DESCRIPTORS = 4
};

static void name_peer(connection *conn, char *name, size_t size) {
    if (conn->socket.handle.type == UV_TCP) {
        struct sockaddr_storage address = {0};
        int length = sizeof address;
        uv_tcp_getpeername(&conn->socket.tcp, (struct sockaddr *)&address, &length);
        format_socket_address(&address, name, size);
        return;
    }
    struct ucred peer = {0};
    socklen_t length = sizeof peer;
    uv_os_fd_t descriptor;
    if (uv_fileno(&conn->socket.handle, &descriptor) == 0)
        getsockopt(descriptor, SOL_SOCKET, SO_PEERCRED, &peer, &length);
    snprintf(name, size, "process %ld", (long)peer.pid);
}

/* A new descriptor is the lowest that is free, so its number tells how many are left. */
static bool descriptors_are_short(const connection *conn) {
    uv_os_fd_t descriptor;
    struct rlimit files;
    return uv_fileno(&conn->socket.handle, &descriptor) == 0 &&
           getrlimit(RLIMIT_NOFILE, &files) == 0 &&
           (rlim_t)descriptor + SPARE_DESCRIPTORS >= files.rlim_cur;
}

/* At the limit, the oldest unauthenticated session is closed. Otherwise such sessions could keep
 * out the clients that have a token. */
static session_admission admit(server *owner, const connection *conn) {
    if (descriptors_are_short(conn))
        return TOO_FEW_DESCRIPTORS;
    if (owner->connection_count < owner->settings->max_connections)
        return ADMITTED;
    if (list_is_empty(&owner->unauthenticated))
        return TOO_MANY_CONNECTIONS;
    connection_close(&container_of(owner->unauthenticated.next, session, in_unauthenticated)->conn);
    return ADMITTED;
}

static bool take_socket(connection *conn, uv_stream_t *listener, int descriptor) {
    if (descriptor < 0)
        return uv_accept(listener, &conn->socket.stream) == 0;
    int failure = listener->type == UV_TCP ? uv_tcp_open(&conn->socket.tcp, descriptor)
                                           : uv_pipe_open(&conn->socket.pipe, descriptor);
    if (failure)
        close(descriptor);
    return !failure;
}

void accept_client(server *owner, uv_stream_t *listener, int descriptor, bool tls) {
    session *client = calloc(1, sizeof *client);
    if (!client) {
        /* libuv would wait for this accept for ever, and report no other client. */
        log_line("out of memory");
        uv_stop(&owner->loop);
        return;
    }
    connection *conn = &client->conn;
    connection_init(conn, &owner->connections, listener->type);
    bool accepted = take_socket(conn, listener, descriptor);
    char name[64];
    name_peer(conn, name, sizeof name);
    session_start(client, owner, name, accepted ? admit(owner, conn) : ADMITTED);
    if (accepted && owner->rejected_count <= MAX_REJECTED &&
        (!tls || connection_tls_start(conn, owner->tls)))
        connection_start(conn);
    else
        connection_close(conn);
}
