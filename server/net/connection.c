#include "server/net/connection.h"

#include "core/base/assert.h"
#include "proto/shm/descriptor.h"

enum {
    BEHIND_BYTES = 256 << 10,
    SLICE_NANOSECONDS = 1000000, /* A connection gets this much of each loop iteration. */
    LINGER_MILLISECONDS = 1000,
    KEEPALIVE_SECONDS = 30
};

static void run(connection *self);
static void flush(connection *self);

/* ---- Closing ---- */

static void on_closed(uv_handle_t *handle) {
    connection *self = handle->data;
    if (--self->open_handles > 0)
        return;
    ASSERT(self->state == CONNECTION_CLOSED);
    ASSERT(list_is_empty(&self->in_queue) && list_is_empty(&self->in_unflushed));
    buffer_free(&self->in);
    buffer_free(&self->out);
    buffer_free(&self->sending);
    self->pool->callbacks->on_free(self);
}

void connection_close(connection *self) {
    if (self->state == CONNECTION_CLOSED)
        return;
    bool was_open = self->state == CONNECTION_OPEN;
    self->state = CONNECTION_CLOSED;
    if (was_open)
        self->pool->callbacks->on_end(self);
    list_remove(&self->in_pool);
    list_remove(&self->in_queue);
    list_remove(&self->in_unflushed);
    self->pool->callbacks->on_close(self);
    ASSERT(self->pool->buffer_bytes >= self->accounted_bytes);
    self->pool->buffer_bytes -= self->accounted_bytes;
    uv_close(&self->socket.handle, on_closed);
    uv_close((uv_handle_t *)&self->deadline, on_closed);
}

void connections_close(connection_pool *pool) {
    while (!list_is_empty(&pool->all))
        connection_close(container_of(pool->all.next, connection, in_pool));
    ASSERT(pool->buffer_bytes == 0 && list_is_empty(&pool->runnable) &&
           list_is_empty(&pool->unflushed));
}

static void on_deadline(uv_timer_t *timer) {
    connection_close(timer->data);
}

void connection_set_deadline(connection *self, uint64_t milliseconds) {
    uv_update_time(self->pool->loop);
    uv_timer_start(&self->deadline, on_deadline, milliseconds, 0);
}

void connection_cancel_deadline(connection *self) {
    uv_timer_stop(&self->deadline);
}

void connection_end(connection *self) {
    if (self->state != CONNECTION_OPEN)
        return;
    self->state = CONNECTION_ENDING;
    self->pool->callbacks->on_end(self);
    if (!self->input_ended)
        connection_set_deadline(self, LINGER_MILLISECONDS);
    connection_schedule_flush(self);
}

/* ---- Limits on time and memory ---- */

bool connection_is_behind(const connection *self) {
    return self->sending.size > 0 || self->out.size >= BEHIND_BYTES || connection_is_full(self);
}

bool connection_has_time(connection *self) {
    uint64_t now = uv_hrtime();
    if (self->iteration != self->pool->iteration || self->slice_end == 0) {
        self->iteration = self->pool->iteration;
        self->slice_end = now + SLICE_NANOSECONDS;
    }
    return now < self->slice_end;
}

static void close_largest(connection_pool *pool) {
    ASSERT(!list_is_empty(&pool->all));
    connection *largest = container_of(pool->all.next, connection, in_pool);
    for (list_node *at = pool->all.next; at != &pool->all; at = at->next)
        if (container_of(at, connection, in_pool)->accounted_bytes > largest->accounted_bytes)
            largest = container_of(at, connection, in_pool);
    pool->callbacks->on_evict(largest);
    connection_close(largest);
    /* Free the buffers now. By the end of the iteration, other connections may have grown as
     * much. */
    buffer_free(&largest->in);
    buffer_free(&largest->out);
}

void connection_account_memory(connection *self) {
    connection_pool *pool = self->pool;
    if (self->state == CONNECTION_CLOSED)
        return;
    size_t held = self->in.capacity + self->out.capacity + self->sending.capacity +
                  pool->callbacks->extra_bytes(self);
    pool->buffer_bytes += held - self->accounted_bytes;
    self->accounted_bytes = held;
    while (pool->buffer_bytes > pool->max_buffer_bytes)
        close_largest(pool);
}

/* ---- Writing ---- */

static void on_written(uv_write_t *request, int status) {
    connection *self = request->handle->data;
    ASSERT(self->sending.size > 0);
    buffer_free(&self->sending);
    if (status < 0)
        connection_close(self);
    else
        flush(self);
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

/* Writes what the socket takes at once, and gives the rest to libuv. Returns false if the
 * connection is lost. */
static bool send_output(connection *self) {
    ASSERT(self->out.size > 0 && self->sending.size == 0);
    uv_buf_t bytes = {.base = self->out.data, .len = self->out.size};
    self->pool->callbacks->on_flush(self);
    int sent = self->descriptor < 0 ? uv_try_write(&self->socket.stream, &bytes, 1)
                                    : try_write_descriptor(self, &bytes);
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
        flush(container_of(next, connection, in_unflushed));
}

/* ---- Reading ---- */

static void on_allocate(uv_handle_t *handle, size_t suggested, uv_buf_t *bytes) {
    (void)suggested;
    connection *self = handle->data;
    size_t wanted = self->read_size;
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
    ASSERT(self->in.size <= self->in.capacity);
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
    flush(self);
}

void connections_run(list_node *queue) {
    list_node due;
    list_take(&due, queue);
    for (list_node *next; (next = list_pop(&due));)
        run(container_of(next, connection, in_queue));
}

/* ---- Opening ---- */

void connection_pool_init(connection_pool *pool, uv_loop_t *loop,
                          const connection_callbacks *callbacks, size_t max_buffer_bytes) {
    *pool = (connection_pool){
        .loop = loop, .callbacks = callbacks, .max_buffer_bytes = max_buffer_bytes};
    list_init(&pool->all);
    list_init(&pool->runnable);
    list_init(&pool->unflushed);
}

void connection_init(connection *self, connection_pool *pool, uv_handle_type type) {
    ASSERT(type == UV_TCP || type == UV_NAMED_PIPE);
    *self = (connection){.pool = pool, .descriptor = -1, .open_handles = 2};
    list_init(&self->in_pool);
    list_init(&self->in_queue);
    list_init(&self->in_unflushed);
    list_append(&pool->all, &self->in_pool);
    if (type == UV_TCP)
        uv_tcp_init(pool->loop, &self->socket.tcp);
    else
        uv_pipe_init(pool->loop, &self->socket.pipe, 0);
    uv_timer_init(pool->loop, &self->deadline);
    self->socket.handle.data = self->deadline.data = self;
}

void connection_start(connection *self) {
    ASSERT(self->state == CONNECTION_OPEN && self->read_size > 0 && self->max_unsent > 0);
    if (self->socket.handle.type == UV_TCP) {
        uv_tcp_nodelay(&self->socket.tcp, 1);
        uv_tcp_keepalive(&self->socket.tcp, 1, KEEPALIVE_SECONDS);
    }
    set_reading(self, true);
}
