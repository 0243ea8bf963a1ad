/* A message that the session has taken out of its input, because it takes more than one turn of the
 * loop: it is large and is decoded by a task, or it is a heavy read, or it reads the past from
 * disk. The session serves it again whenever it runs, and serves nothing else until
 * held_release. */
#ifndef SERVER_WORK_HELD_H
#define SERVER_WORK_HELD_H

#include "proto/messages/request.h"
#include "proto/wire/rpc.h"
#include "server/work/jobs.h"
#include "server/work/thread.h"

#include <stdatomic.h>

enum {
    HEAD_BYTES = 16 /* enough for rpc_peek_id */
};

struct rpc_call;

typedef struct held_message {
    thread_task task;
    server *server;
    session *client;       /* NULL if it has gone while the task was running. */
    bool is_lent;          /* Another thread is using it. */
    atomic_bool abandoned; /* That thread's work is no longer needed. */
    size_t bytes;          /* Its part of the session's `held_bytes`. */

    /* The task owns these while it runs. */
    wire_buffer input;
    size_t offset, unpacked_bytes, room;
    char head[HEAD_BYTES];
    ftree_status unpack_status;
    rpc_message message; /* It has no params, and a method only if that is unknown. */
    msgpack_object unknown_method;
    rpc_method method;
    ftree_status status; /* That of the decoding. */
    ftree_error error;   /* That of the decoding, and later that of the job. */
    rpc_request request;
    msgpack_zone zone;
    size_t zone_bytes;

    /* For a heavy read. */
    job *job;
    ftree_status (*read)(struct rpc_call *call);
    bool answered;
    ftree_status read_status;

    /* For a read of the past. */
    void *state;
    void (*free_state)(struct held_message *self);
} held_message;

/* Returns true if the scanned message would hold up the loop while it is decoded. */
static inline bool held_is_large(const wire_scan *scan) {
    return scan->values > 40000 || scan->size > 2 << 20;
}

/* Takes the whole, scanned message at the front of the input, and pauses the session until it has
 * been decoded. Returns false if memory has run out. */
bool held_decode(session *client);
/* Holds a small message, unless the session holds one already. Returns NULL if memory has run
 * out. */
held_message *held_keep(session *client, rpc_method method, const rpc_message *message);
/* Call this when the other thread has finished. Returns false, and frees the message, if its
 * session has released it meanwhile. */
bool held_take_back(held_message *self);
/* It does nothing if the session holds no message. */
void held_release(session *client);

/* Gives the caller a request of its own for the message that is being served, in a new zone of
 * `bytes`. Returns false if memory has run out. */
bool request_keep(session *client, rpc_method method, const rpc_message *message,
                  rpc_request *request, msgpack_zone *zone, size_t *bytes);

#endif
