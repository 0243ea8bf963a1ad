/* A watcher is a request that is kept, and evaluated again when a write changes a frame that its
 * answer depends on. Waits and subscriptions are watchers.
 *
 * Watchers are indexed by the hashes of those frames' names. They can therefore watch a frame that
 * does not exist yet, and a write to any other frame costs them nothing.
 *
 * A session owns its watchers. After watcher_close, a watcher's memory stays valid until the end of
 * the loop iteration. */
#ifndef SERVER_WATCH_WATCHER_H
#define SERVER_WATCH_WATCHER_H

#include "proto/messages/request.h"
#include "proto/wire/rpc.h"
#include "server/net/session.h"

typedef struct watcher watcher;

typedef struct watcher_type {
    size_t size; /* The size of the struct whose first member is the watcher. */
    /* Returns true if the connection cannot take an answer now. */
    bool (*must_stall)(const connection *conn);
    /* It may close the watcher. */
    void (*evaluate)(watcher *self, uint64_t now);
    void (*release)(watcher *self);
} watcher_type;

struct watcher {
    const watcher_type *type;
    session *client;
    uint64_t id; /* The id of the request or of the subscription. */
    rpc_request request;
    msgpack_zone zone;
    uint64_t not_before, deadline; /* Monotonic times. A deadline of 0 means none. */
    size_t bytes;                  /* Its part of the session's `held_bytes`. */

    struct watch_entry *entries;
    size_t entry_count;
    bool dirty, route_changed, closed;
    list_node in_session, in_ready;
    uv_timer_t timer;
};

/* The caller frees the table with free(), after all watchers have been closed. */
struct watch_table *watches_create(void);
/* Marks the watchers of a frame as dirty. It is called during a write. */
void watches_notice(struct watch_table *table, uint32_t name_hash, unsigned change);
/* Evaluates the watchers that are due. It must not be called during a write. */
void watches_run(struct watch_table *table);
/* Returns true if a wait depends on this frame. */
bool watches_has_wait(const struct watch_table *table, uint32_t name_hash);

/* Decodes a private copy of the request, and appends the watcher to `owner`. The next watches_run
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
