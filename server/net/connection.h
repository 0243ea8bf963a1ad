/* One client's socket and buffers. A connection moves bytes, and leaves their meaning to the
 * callbacks of the struct that embeds it.
 *
 * The socket is read only while on_input asks for more. A client that sends too much, or does not
 * read its replies, therefore fills only its own socket.
 *
 * The embedding struct owns the memory. It must stay valid until on_free, which comes after
 * connection_close at the end of the loop iteration. Until then, callers may still read `state`. */
#ifndef SERVER_NET_CONNECTION_H
#define SERVER_NET_CONNECTION_H

#include "proto/tls/tls.h"
#include "proto/wire/buffer.h"
#include "server/base/list.h"

#include <uv.h>

typedef union any_stream {
    uv_handle_t handle;
    uv_stream_t stream;
    uv_tcp_t tcp;
    uv_pipe_t pipe;
} any_stream;

typedef struct connection connection;

typedef struct connection_callbacks {
    /* Handles the bytes of `in` from `consumed` on. Returns true if it wants more input. Otherwise
     * it must have ended the connection, set `stalled`, or put the connection in a queue. */
    bool (*on_input)(connection *conn);
    /* Output is about to be sent. */
    void (*on_flush)(connection *conn);
    /* The output of a stalled connection has drained. */
    void (*on_drain)(connection *conn);
    /* TLS has failed, and the connection is about to end. */
    void (*on_tls_failure)(connection *conn, const char *reason);
    /* The first bytes to a TLS listener are not TLS. What this writes to `out` is sent unencrypted,
     * and then the connection ends. */
    void (*on_plain_text)(connection *conn, const char *bytes, size_t size);
    /* No more input will be handled. It is called once, before on_close. */
    void (*on_end)(connection *conn);
    /* The connection is about to be closed because the pool holds too much memory. */
    void (*on_evict)(connection *conn);
    void (*on_close)(connection *conn);
    /* libuv has released the connection, so its memory can be freed. */
    void (*on_free)(connection *conn);
    /* Frees one of its buffers, which may be large, and leaves it zeroed. */
    void (*free_buffer)(connection *conn, wire_buffer *buffer);
    /* Returns the memory that the embedding struct holds for this client. */
    size_t (*extra_bytes)(const connection *conn);
} connection_callbacks;

/* What all connections share. It must outlive them. */
typedef struct connection_pool {
    uv_loop_t *loop;
    const connection_callbacks *callbacks;
    list_node all;
    list_node runnable;  /* These have more input to handle in the next iteration. */
    list_node unflushed; /* These have output to send at the end of this iteration. */
    uint64_t iteration;
    uint64_t handshake_iteration, handshake_end; /* The time slice that TLS handshakes share. */
    size_t buffer_bytes, max_buffer_bytes;
} connection_pool;

typedef enum connection_state {
    CONNECTION_OPEN,
    CONNECTION_ENDING, /* The last output is being sent, and input is discarded. */
    CONNECTION_CLOSED
} connection_state;

typedef struct connection_tls {
    tls_stream stream;
    size_t encrypted; /* The number of bytes of `out` that the stream has taken. */
    bool has_begun;
} connection_tls;

struct connection {
    connection_pool *pool;
    connection_state state;
    connection_tls *tls; /* NULL unless it came to a tls: listener. */
    wire_buffer in, out;
    size_t consumed;              /* The number of bytes of `in` that have been handled. */
    wire_buffer sending;          /* Output that libuv borrows until it is written. */
    size_t read_size, max_unsent; /* The embedding struct sets these. */
    size_t accounted_bytes;       /* Its part of the pool's `buffer_bytes`. */
    int descriptor; /* It is borrowed, and sent with the next output. -1 means none. */
    bool reading, input_ended, shut_down;
    bool stalled; /* There is more to write once the output has drained. */
    uint64_t iteration, slice_end;
    list_node in_pool, in_unflushed;
    list_node in_queue; /* While it is in a queue, on_input is not called. */

    any_stream socket;
    uv_timer_t deadline;
    uv_write_t write;
    uv_shutdown_t shutdown;
    int open_handles;
};

void connection_pool_init(connection_pool *pool, uv_loop_t *loop,
                          const connection_callbacks *callbacks, size_t max_buffer_bytes);
/* Removes each connection from the queue, and lets it handle its input. */
void connections_run(list_node *queue);
/* Sends the output of every connection for which connection_schedule_flush was called. */
void connections_flush(connection_pool *pool);
void connections_close(connection_pool *pool);

/* Prepares a socket of type UV_TCP or UV_NAMED_PIPE. From now on, connection_close is required. */
void connection_init(connection *self, connection_pool *pool, uv_handle_type type);
/* Starts to read, once the socket has been accepted. */
void connection_start(connection *self);

/* Sends what can be sent now, and goes on with a connection that has drained. */
void connection_flush(connection *self);

/* Call this after writing to `out`, except during on_input. */
static inline void connection_schedule_flush(connection *self) {
    if (self->state != CONNECTION_CLOSED)
        list_append(&self->pool->unflushed, &self->in_unflushed);
}

/* Returns true if so much output is unsent that no more requests should be handled. */
static inline bool connection_is_full(const connection *self) {
    return self->out.size + self->sending.size >= self->max_unsent;
}

/* Returns true if the client reads too slowly, so that optional output should be skipped. */
bool connection_is_behind(const connection *self);

/* Returns false once the connection has used its time slice in this loop iteration. */
bool connection_has_time(connection *self);
/* Updates the pool's count of memory. This may close any connection, including this one, so call it
 * only between messages. */
void connection_account_memory(connection *self);

/* Closes the connection after this time, unless connection_cancel_deadline is called first. */
void connection_set_deadline(connection *self, uint64_t milliseconds);
void connection_cancel_deadline(connection *self);

/* Stops handling input, and closes the connection once all output is sent. */
void connection_end(connection *self);
/* Closes the connection at once. It is safe to call this twice. */
void connection_close(connection *self);

#endif
