/* The sending half of a connection. */
#include "core/base/assert.h"
#include "proto/shm/descriptor.h"
#include "server/net/connection.h"
#include "server/net/connection_tls.h"

static void on_written(uv_write_t *request, int status) {
    connection *self = request->handle->data;
    ASSERT(self->sending.size > 0);
    self->pool->callbacks->free_buffer(self, &self->sending);
    if (status < 0)
        connection_close(self);
    else
        connection_flush(self);
}

/* Like uv_try_write, but it also passes the descriptor. If that fails, the client gets the bytes
 * without it. */
static int try_write_descriptor(connection *self, const uv_buf_t *bytes) {
    uv_os_fd_t socket = -1;
    uv_fileno(&self->socket.handle, &socket);
    ssize_t sent = descriptor_send(socket, bytes->base, bytes->len, self->descriptor);
    self->descriptor = -1;
    return sent < 0 ? UV_EAGAIN : (int)sent;
}

/* Writes what the socket takes at once, and gives the rest to libuv. With `more`, libuv gets all of
 * it, so that on_written goes on in the next iteration. Returns false if the connection is lost. */
static bool send_buffer(connection *self, wire_buffer *buffer, bool more) {
    ASSERT(buffer->size > 0 && self->sending.size == 0);
    uv_buf_t bytes = {.base = buffer->data, .len = buffer->size};
    int sent = more                   ? 0
               : self->descriptor < 0 ? uv_try_write(&self->socket.stream, &bytes, 1)
                                      : try_write_descriptor(self, &bytes);
    if (sent < 0 && sent != UV_EAGAIN)
        return false;
    sent = sent < 0 ? 0 : sent;
    if ((size_t)sent == buffer->size) {
        buffer_consume(buffer, buffer->size);
        return true;
    }
    bytes = (uv_buf_t){.base = bytes.base + sent, .len = bytes.len - (size_t)sent};
    self->sending = *buffer;
    *buffer = (wire_buffer){0};
    return uv_write(&self->write, &self->socket.stream, &bytes, 1, on_written) == 0;
}

static bool send_output(connection *self) {
    if (self->out.size > 0)
        self->pool->callbacks->on_flush(self);
    if (!self->tls)
        return self->out.size == 0 || send_buffer(self, &self->out, false);
    connection_tls_encrypt(self);
    wire_buffer *encrypted = &self->tls->stream.out;
    return !encrypted->failed &&
           (encrypted->size == 0 || send_buffer(self, encrypted, self->out.size > 0));
}

static void on_shut_down(uv_shutdown_t *request, int status) {
    if (status < 0)
        connection_close(request->handle->data);
}

void connection_flush(connection *self) {
    list_remove(&self->in_unflushed);
    if (self->state == CONNECTION_CLOSED)
        return;
    if (self->out.failed || (self->sending.size == 0 && !send_output(self))) {
        connection_close(self);
        return;
    }
    bool drained = self->sending.size == 0;
    if (drained && self->state == CONNECTION_OPEN && self->stalled) {
        self->stalled = false;
        self->pool->callbacks->on_drain(self);
        if (self->state == CONNECTION_OPEN && list_is_empty(&self->in_queue))
            list_append(&self->pool->runnable, &self->in_queue);
    } else if (drained && self->state == CONNECTION_ENDING && self->input_ended) {
        connection_close(self);
    } else if (drained && self->state == CONNECTION_ENDING && !self->shut_down) {
        /* Closing a socket with unread input resets it, and the client would lose the last
         * error. */
        self->shut_down = true;
        uv_shutdown(&self->shutdown, &self->socket.stream, on_shut_down);
    }
    connection_account_memory(self);
}

void connections_flush(connection_pool *pool) {
    for (list_node *next; (next = list_pop(&pool->unflushed));)
        connection_flush(container_of(next, connection, in_unflushed));
}
