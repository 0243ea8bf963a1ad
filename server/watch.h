/* What waits and subscriptions share: a request that is kept, and answered again when a write
 * touches a frame that its answer depends on.
 *
 * Watchers are filed under the hashes of those frames' names, so they can watch a frame that does
 * not exist yet, and a write to any other frame costs them nothing. */
#ifndef SERVER_WATCH_H
#define SERVER_WATCH_H

#include "server/methods.h"

typedef struct watcher watcher;

typedef struct watcher_type {
    size_t size; /* of the struct that starts with a watcher */
    /* True if the connection cannot take an answer now. */
    bool (*must_stall)(const connection *link);
    /* May close the watcher. */
    void (*evaluate)(watcher *self, uint64_t now);
    void (*release)(watcher *self);
} watcher_type;

struct watcher {
    const watcher_type *type;
    connection *link;
    uint64_t id; /* of the request, or of the subscription */
    rpc_request request;
    msgpack_zone zone;
    uint64_t not_before, deadline; /* monotonic; a deadline of 0 is none */
    size_t bytes;                  /* its part of the session's `held_bytes` */

    struct watch_entry *entries;
    size_t entry_count;
    bool touched, rerouted, closed;
    list_node in_session, in_ready;
    uv_timer_t timer;
};

struct watch_table *watches_create(void);
/* During a write. */
void watches_notice(struct watch_table *table, uint32_t name_hash, unsigned change);
/* After it. */
void watches_run(struct watch_table *table);
/* Whether a wait is filed under this frame. */
bool watches_await(const struct watch_table *table, uint32_t name_hash);

/* Keeps the call's request, and appends to `owner`. Its first evaluation comes with the next
 * watches_run. NULL if memory has run out. */
watcher *watcher_open(rpc_call *call, const watcher_type *type, list_node *owner);
void watcher_hold(watcher *self, size_t bytes);
void watcher_release(watcher *self, size_t bytes);
/* To be called after moving the deadline. */
void watcher_set_timer(watcher *self);
void watcher_close(watcher *self);

void watchers_close(list_node *owner);
/* The connection has drained. */
void watchers_resume(list_node *owner);

#endif
