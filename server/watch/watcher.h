/* A watcher is a request that is kept, and evaluated again when a write changes a frame that its
 * answer depends on. Waits and subscriptions are watchers.
 *
 * A heavy one is evaluated by a job, and not again until that job is done.
 *
 * A session owns its watchers. After watcher_close, a watcher's memory stays valid until the end of
 * the loop iteration. */
#ifndef SERVER_WATCH_WATCHER_H
#define SERVER_WATCH_WATCHER_H

#include "proto/messages/request.h"
#include "proto/wire/rpc.h"
#include "server/net/session.h"
#include "server/watch/index.h"

typedef struct watcher watcher;

typedef struct watcher_type {
    size_t size; /* The size of the struct whose first member is the watcher. */
    /* Returns true if the connection cannot take an answer now. */
    bool (*must_stall)(const connection *conn);
    /* Appends whole messages to `out`, or returns FTREE_PENDING if there is nothing to send. It may
     * run in another process, so it must change nothing but what `swap_state` carries back. */
    ftree_status (*answer)(watcher *self, wire_buffer *out);
    /* Exchanges the watcher's state with these parts of a job's result. It may be NULL. */
    void (*swap_state)(watcher *self, wire_buffer *parts);
    /* Follows each answer, and may close the watcher. With `failure`, the answer was lost. */
    void (*settle)(watcher *self, ftree_status status, const ftree_error *failure);
    void (*release)(watcher *self);
} watcher_type;

struct watcher {
    const watcher_type *type;
    session *client;
    uint64_t id; /* The id of the request or of the subscription. */
    rpc_request request;
    msgpack_zone zone;
    size_t zone_bytes;
    uint64_t evaluated;  /* When the last evaluation began. */
    uint64_t least_cost; /* What an answer costs whatever the tree holds; see cost.h. */
    struct job *job;
    uint64_t not_before, deadline; /* Monotonic times. A deadline of 0 means none. */
    size_t bytes;                  /* Its part of the session's `held_bytes`. */

    watch_entries entries;
    bool dirty, route_changed, closed;
    list_node in_session, in_ready;
    uv_timer_t timer;
};

/* The caller frees the table with free(), after all watchers have been closed. */
struct watch_table *watches_create(void);
/* Marks the watchers of a frame as dirty. It is called during a write. */
void watches_notice(struct watch_table *table, uint32_t name_hash, unsigned change);
/* Evaluates the watchers that are due, until they have had their share of this iteration. It must
 * not be called during a write. */
void watches_run(struct watch_table *table);
void watches_begin_iteration(struct watch_table *table);
/* Returns true if watches_run has more to do. */
bool watches_are_ready(const struct watch_table *table);
/* Returns true if a wait depends on this frame. */
bool watches_has_wait(const struct watch_table *table, uint32_t name_hash);

/* Keeps a private copy of the request, and appends the watcher to `owner`. The next watches_run
 * evaluates it for the first time. Returns NULL if memory has run out. */
watcher *watcher_open(session *client, const watcher_type *type, rpc_method method,
                      const rpc_message *message, list_node *owner);
void watcher_add_bytes(watcher *self, size_t bytes);
void watcher_remove_bytes(watcher *self, size_t bytes);
/* Call this after changing the deadline. */
void watcher_set_timer(watcher *self);
void watcher_close(watcher *self);

void watchers_close(list_node *owner);
/* Makes the dirty watchers ready again, after the output has drained. */
void watchers_resume(list_node *owner);

#endif
