#include "server/connection.h"

#include "server/listeners.h"

#include <stdio.h>
#include <sys/resource.h>

enum {
    READ_SIZE = 32 << 10,
    BEHIND_BYTES = 256 << 10,
    SHARE_NANOSECONDS = 1000000, /* of each turn of the loop */
    FAREWELL_MILLISECONDS = 1000,
    KEEPALIVE_SECONDS = 30,
    /* Connections past the limit that are kept just long enough to be told so. */
    TURNED_AWAY = 64,
    SPARE_DESCRIPTORS = 4
};

static void run(connection *self);
static void flush(connection *self);

/* ---- Closing ---- */

static uint64_t *tally_of(const connection *self) {
    server *owner = self->server;
    return self->session.admission == ADMITTED ? &owner->connection_count
                                               : &owner->turned_away_count;
}

static void on_closed(uv_handle_t *handle) {
    connection *self = handle->data;
    if (--self->open_handles > 0)
        return;
    buffer_free(&self->in);
    buffer_free(&self->out);
    buffer_free(&self->sending);
    session_destroy(&self->session);
    free(self);
}

void connection_close(connection *self) {
    if (self->state == CONNECTION_CLOSED)
        return;
    self->state = CONNECTION_CLOSED;
    session_end(self);
    list_remove(&self->in_server);
    list_remove(&self->in_queue);
    list_remove(&self->in_unflushed);
    list_remove(&self->session.in_strangers);
    --*tally_of(self);
    self->server->buffer_bytes -= self->charged;
    uv_close(&self->socket.handle, on_closed);
    uv_close((uv_handle_t *)&self->deadline, on_closed);
}

static void on_deadline(uv_timer_t *timer) {
    connection_close(timer->data);
}

void connection_set_deadline(connection *self, uint64_t milliseconds) {
    uv_update_time(&self->server->loop);
    uv_timer_start(&self->deadline, on_deadline, milliseconds, 0);
}

void connection_cancel_deadline(connection *self) {
    uv_timer_stop(&self->deadline);
}

void connection_end(connection *self) {
    if (self->state != CONNECTION_OPEN)
        return;
    self->state = CONNECTION_ENDING;
    session_end(self);
    if (!self->input_ended)
        connection_set_deadline(self, FAREWELL_MILLISECONDS);
    connection_touch(self);
}

/* ---- Fair shares ---- */

bool connection_is_full(const connection *self) {
    size_t most = self->session.access == ACCESS_NONE ? STRANGER_BYTES
                                                      : self->server->settings->max_unsent_bytes;
    return self->out.size + self->sending.size >= most;
}

bool connection_is_behind(const connection *self) {
    return self->sending.size > 0 || self->out.size >= BEHIND_BYTES || connection_is_full(self);
}

bool connection_has_time(connection *self) {
    uint64_t now = uv_hrtime();
    if (self->turn != self->server->turn || self->turn_ends == 0) {
        self->turn = self->server->turn;
        self->turn_ends = now + SHARE_NANOSECONDS;
    }
    return now < self->turn_ends;
}

static void close_largest(server *owner) {
    connection *largest = container_of(owner->connections.next, connection, in_server);
    for (list_node *at = owner->connections.next; at != &owner->connections; at = at->next)
        if (container_of(at, connection, in_server)->charged > largest->charged)
            largest = container_of(at, connection, in_server);
    log_limited(&owner->connection_log,
                "closed %s, which held %zu bytes: the connections are over --max-buffer-bytes",
                largest->session.name, largest->charged);
    connection_close(largest);
    /* Not at the end of the turn, by which time each of the others may have taken as much. */
    buffer_free(&largest->in);
    buffer_free(&largest->out);
}

void connection_charge(connection *self) {
    server *owner = self->server;
    if (self->state == CONNECTION_CLOSED)
        return;
    size_t held = self->in.capacity + self->out.capacity + self->sending.capacity +
                  self->session.withheld.capacity + self->session.held_bytes;
    owner->buffer_bytes += held - self->charged;
    self->charged = held;
    while (owner->buffer_bytes > owner->settings->max_buffer_bytes)
        close_largest(owner);
}

/* ---- Writing ---- */

static void on_written(uv_write_t *request, int status) {
    connection *self = request->handle->data;
    buffer_free(&self->sending);
    if (status < 0)
        connection_close(self);
    else
        flush(self);
}

/* Hands what the socket does not take at once to libuv. False if the connection is lost. */
static bool send_output(connection *self) {
    uv_buf_t bytes = {.base = self->out.data, .len = self->out.size};
    int sent = uv_try_write(&self->socket.stream, &bytes, 1);
    if (sent < 0 && sent != UV_EAGAIN)
        return false;
    sent = sent < 0 ? 0 : sent;
    if ((size_t)sent == self->out.size) {
        buffer_consume(&self->out, self->out.size);
        return true;
    }
    bytes = (uv_buf_t){.base = bytes.base + sent, .len = bytes.len - (size_t)sent};
    self->sending = self->out;
    self->out = (wire_buffer){0};
    return uv_write(&self->write, &self->socket.stream, &bytes, 1, on_written) == 0;
}

static void on_shut_down(uv_shutdown_t *request, int status) {
    if (status < 0)
        connection_close(request->handle->data);
}

static void flush(connection *self) {
    list_remove(&self->in_unflushed);
    if (self->state == CONNECTION_CLOSED)
        return;
    if (self->out.failed || (self->out.size > 0 && self->sending.size == 0 && !send_output(self))) {
        connection_close(self);
        return;
    }
    bool drained = self->sending.size == 0;
    if (drained && self->state == CONNECTION_OPEN && self->stalled) {
        session_resume(self);
        if (self->state == CONNECTION_OPEN && list_is_empty(&self->in_queue))
            list_append(&self->server->runnable, &self->in_queue);
    } else if (drained && self->state == CONNECTION_ENDING && self->input_ended) {
        connection_close(self);
    } else if (drained && self->state == CONNECTION_ENDING && !self->shut_down) {
        /* Closing over unread input would reset the connection, and lose the last error. */
        self->shut_down = true;
        uv_shutdown(&self->shutdown, &self->socket.stream, on_shut_down);
    }
    connection_charge(self);
}

void connections_flush(server *owner) {
    for (list_node *next; (next = list_pop(&owner->unflushed));)
        flush(container_of(next, connection, in_unflushed));
}

/* ---- Reading ---- */

static void on_allocate(uv_handle_t *handle, size_t suggested, uv_buf_t *bytes) {
    (void)suggested;
    connection *self = handle->data;
    size_t wanted = self->session.access == ACCESS_NONE ? STRANGER_BYTES : READ_SIZE;
    bool has_room =
        self->in.capacity - self->in.size >= wanted / 2 || buffer_reserve(&self->in, wanted);
    *bytes = has_room ? (uv_buf_t){.base = self->in.data + self->in.size,
                                   .len = self->in.capacity - self->in.size}
                      : (uv_buf_t){0};
}

static void on_read(uv_stream_t *stream, ssize_t size, const uv_buf_t *bytes) {
    (void)bytes;
    connection *self = stream->data;
    if (size < 0 && size != UV_EOF) {
        connection_close(self);
        return;
    }
    self->input_ended = size == UV_EOF;
    self->in.size += size > 0 ? (size_t)size : 0;
    run(self);
}

static void set_reading(connection *self, bool wanted) {
    if (wanted == self->reading || self->state == CONNECTION_CLOSED)
        return;
    self->reading = wanted;
    if (!wanted)
        uv_read_stop(&self->socket.stream);
    else if (uv_read_start(&self->socket.stream, on_allocate, on_read) != 0)
        connection_close(self);
}

static void run(connection *self) {
    bool hungry =
        self->state == CONNECTION_OPEN && list_is_empty(&self->in_queue) && session_serve(self);
    if (self->state == CONNECTION_CLOSED)
        return;
    /* The input of a connection that is ending is dropped. */
    bool ending = self->state == CONNECTION_ENDING;
    if (hungry || ending) {
        buffer_consume(&self->in, ending ? self->in.size : self->consumed);
        self->consumed = 0;
    }
    set_reading(self, (hungry || ending) && !self->input_ended);
    flush(self);
}

void connections_run(list_node *queue) {
    list_node due;
    list_take(&due, queue);
    for (list_node *next; (next = list_pop(&due));)
        run(container_of(next, connection, in_queue));
}

/* ---- Opening ---- */

static void name_peer(connection *self, char *name, size_t size) {
    if (self->socket.handle.type == UV_TCP) {
        struct sockaddr_storage address = {0};
        int length = sizeof address;
        uv_tcp_getpeername(&self->socket.tcp, (struct sockaddr *)&address, &length);
        format_socket_address(&address, name, size);
        return;
    }
    struct ucred peer = {0};
    socklen_t length = sizeof peer;
    uv_os_fd_t descriptor;
    if (uv_fileno(&self->socket.handle, &descriptor) == 0)
        getsockopt(descriptor, SOL_SOCKET, SO_PEERCRED, &peer, &length);
    snprintf(name, size, "process %ld", (long)peer.pid);
}

/* A new descriptor is the lowest that is free, so its number tells how many are left. */
static bool descriptors_are_short(const connection *self) {
    uv_os_fd_t descriptor;
    struct rlimit files;
    return uv_fileno(&self->socket.handle, &descriptor) == 0 &&
           getrlimit(RLIMIT_NOFILE, &files) == 0 &&
           (rlim_t)descriptor + SPARE_DESCRIPTORS >= files.rlim_cur;
}

/* Connections without a token make way, or they could keep out those that have one. */
static session_admission admit(const connection *self) {
    server *owner = self->server;
    if (descriptors_are_short(self))
        return TOO_FEW_DESCRIPTORS;
    if (owner->connection_count < owner->settings->max_connections)
        return ADMITTED;
    if (list_is_empty(&owner->strangers))
        return TOO_MANY_CONNECTIONS;
    connection_close(container_of(owner->strangers.next, connection, session.in_strangers));
    return ADMITTED;
}

void connection_accept(server *owner, uv_stream_t *listener) {
    connection *self = calloc(1, sizeof *self);
    if (!self) {
        /* libuv would wait for this accept for ever, and take no other. */
        log_line("out of memory");
        uv_stop(&owner->loop);
        return;
    }
    self->server = owner;
    list_init(&self->in_server);
    list_init(&self->in_queue);
    list_init(&self->in_unflushed);
    list_append(&owner->connections, &self->in_server);
    if (listener->type == UV_TCP)
        uv_tcp_init(&owner->loop, &self->socket.tcp);
    else
        uv_pipe_init(&owner->loop, &self->socket.pipe, 0);
    uv_timer_init(&owner->loop, &self->deadline);
    self->socket.handle.data = self->deadline.data = self;
    self->open_handles = 2;

    bool accepted = uv_accept(listener, &self->socket.stream) == 0;
    char name[64];
    name_peer(self, name, sizeof name);
    session_start(self, name, accepted ? admit(self) : ADMITTED);
    ++*tally_of(self);
    if (!accepted || owner->turned_away_count > TURNED_AWAY) {
        connection_close(self);
        return;
    }
    if (listener->type == UV_TCP) {
        uv_tcp_nodelay(&self->socket.tcp, 1);
        uv_tcp_keepalive(&self->socket.tcp, 1, KEEPALIVE_SECONDS);
    }
    set_reading(self, true);
}
