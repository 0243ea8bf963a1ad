/* One client's socket and buffers. It moves bytes, and leaves their meaning to its session.
 *
 * It is read from only while the session wants more, so a client that floods, or does not read its
 * replies, fills its own socket and nothing else. Its memory outlives connection_close until the
 * end of the loop's turn, so a caller up the stack may still look at `state`. */
#ifndef SERVER_CONNECTION_H
#define SERVER_CONNECTION_H

#include "proto/wire/buffer.h"
#include "server/server.h"
#include "server/session.h"

typedef union any_stream {
    uv_handle_t handle;
    uv_stream_t stream;
    uv_tcp_t tcp;
    uv_pipe_t pipe;
} any_stream;

typedef struct connection {
    server *server;
    session session;
    enum {
        CONNECTION_OPEN,
        CONNECTION_ENDING,
        CONNECTION_CLOSED
    } state;
    wire_buffer in, out;
    size_t consumed;     /* of `in` */
    wire_buffer sending; /* what the socket would not take at once; libuv's until it is written */
    size_t charged;      /* its part of the server's `buffer_bytes` */
    bool reading, input_ended, shut_down;
    bool stalled; /* the session has more to say once the output has drained */
    uint64_t turn, turn_ends;
    list_node in_server, in_queue, in_unflushed;

    any_stream socket;
    uv_timer_t deadline;
    uv_write_t write;
    uv_shutdown_t shutdown;
    int open_handles;
} connection;

void connection_accept(server *owner, uv_stream_t *listener);

/* Takes each connection out of the queue, and lets its session go on. */
void connections_run(list_node *queue);
/* Sends what has been left in any `out`. */
void connections_flush(server *owner);

/* To be called after writing to `out`, other than while the session is being run. */
static inline void connection_touch(connection *self) {
    if (self->state != CONNECTION_CLOSED)
        list_append(&self->server->unflushed, &self->in_unflushed);
}

/* Too much is unsent to take on more requests. */
bool connection_is_full(const connection *self);
/* The client is not keeping up, so what can be skipped should be. */
bool connection_is_behind(const connection *self);

/* False once the connection has had its share of the loop's turn. */
bool connection_has_time(connection *self);
/* Counts the memory that it holds, which may close it or another: call it only between messages. */
void connection_charge(connection *self);

/* Closes it unless connection_cancel_deadline comes first. */
void connection_set_deadline(connection *self, uint64_t milliseconds);
void connection_cancel_deadline(connection *self);

/* Ends the session, and closes once all is sent. */
void connection_end(connection *self);
/* At once. Safe to call twice. */
void connection_close(connection *self);

#endif
