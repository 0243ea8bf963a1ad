#include "server/net/connection.h"

#include "core/base/assert.h"

enum {
    BEHIND_BYTES = 256 << 10,
    SLICE_NANOSECONDS = 1000000, /* A connection gets this much of each loop iteration. */
    LINGER_MILLISECONDS = 1000,
    OPENSSL_BYTES = 32 << 10 /* An estimate of what OpenSSL holds for a connection. */
};

/* ---- Closing ---- */

static void on_closed(uv_handle_t *handle) {
    connection *self = handle->data;
    if (--self->open_handles > 0)
        return;
    ASSERT(self->state == CONNECTION_CLOSED);
    ASSERT(list_is_empty(&self->in_queue) && list_is_empty(&self->in_unflushed));
    self->pool->callbacks->free_buffer(self, &self->in);
    self->pool->callbacks->free_buffer(self, &self->out);
    self->pool->callbacks->free_buffer(self, &self->sending);
    if (self->tls)
        tls_stream_close(&self->tls->stream);
    free(self->tls);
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
    if (self->tls)
        held += OPENSSL_BYTES + self->tls->stream.in.capacity + self->tls->stream.out.capacity;
    pool->buffer_bytes += held - self->accounted_bytes;
    self->accounted_bytes = held;
    while (pool->buffer_bytes > pool->max_buffer_bytes)
        close_largest(pool);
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
