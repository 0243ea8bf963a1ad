/* The receiving half of a connection. */
#include "core/base/assert.h"
#include "server/net/connection.h"
#include "server/net/connection_tls.h"

enum {
    MAX_READ_BYTES = 256 << 10, /* Scanning more at once would hold up the loop. */
    KEEPALIVE_SECONDS = 30
};

static void run(connection *self);

static wire_buffer *arrivals(connection *self) {
    return self->tls ? &self->tls->stream.in : &self->in;
}

static void on_allocate(uv_handle_t *handle, size_t suggested, uv_buf_t *bytes) {
    (void)suggested;
    connection *self = handle->data;
    wire_buffer *in = arrivals(self);
    size_t wanted = self->read_size;
    bool has_room = in->capacity - in->size >= wanted / 2 || buffer_reserve(in, wanted);
    size_t room = in->capacity - in->size;
    *bytes = has_room ? (uv_buf_t){.base = in->data + in->size,
                                   .len = room < MAX_READ_BYTES ? room : MAX_READ_BYTES}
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
    wire_buffer *in = arrivals(self);
    in->size += size > 0 ? (size_t)size : 0;
    ASSERT(in->size <= in->capacity);
    /* Handshakes are costly, so they take turns. */
    if (self->tls && !self->tls->stream.established && self->state == CONNECTION_OPEN)
        list_append(&self->pool->runnable, &self->in_queue);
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
    if (self->tls && (list_is_empty(&self->in_queue) || self->state != CONNECTION_OPEN))
        connection_tls_decrypt(self);
    bool wants_input = self->state == CONNECTION_OPEN && list_is_empty(&self->in_queue) &&
                       self->pool->callbacks->on_input(self);
    if (self->state == CONNECTION_CLOSED)
        return;
    /* The input of a connection that is ending is dropped. */
    bool ending = self->state == CONNECTION_ENDING;
    if (wants_input || ending) {
        buffer_consume(&self->in, ending ? self->in.size : self->consumed);
        self->consumed = 0;
    }
    set_reading(self, (wants_input || ending) && !self->input_ended);
    connection_flush(self);
}

void connections_run(list_node *queue) {
    list_node due;
    list_take(&due, queue);
    for (list_node *next; (next = list_pop(&due));)
        run(container_of(next, connection, in_queue));
}

void connection_start(connection *self) {
    ASSERT(self->state == CONNECTION_OPEN && self->read_size > 0 && self->max_unsent > 0);
    if (self->socket.handle.type == UV_TCP) {
        uv_tcp_nodelay(&self->socket.tcp, 1);
        uv_tcp_keepalive(&self->socket.tcp, 1, KEEPALIVE_SECONDS);
    }
    set_reading(self, true);
}
