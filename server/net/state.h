/* The state that all sessions share. Only the loop thread may use it. server.c creates its parts,
 * and destroys them after the last session has been freed. */
#ifndef SERVER_NET_STATE_H
#define SERVER_NET_STATE_H

#include "core/tree/storage/nodes.h"
#include "proto/wire/token.h"
#include "server/base/access_file.h"
#include "server/base/log.h"
#include "server/base/settings.h"
#include "server/net/connection.h"

enum {
    THROTTLE_SLOTS = 1024
};

typedef struct server {
    uv_loop_t loop;
    const server_settings *settings; /* Borrowed from the caller of server_open. */
    ftree_tree *tree;
    struct saver *saver;     /* NULL for :memory: */
    struct archive *archive; /* NULL without --keep */
    struct past_readers *past_readers;
    struct change_log *log;
    struct watch_table *watches;
    struct sharing *sharing; /* NULL while no mirror reads shared memory. */
    struct listeners *listeners;
    struct server_counters *counters;
    struct task_queue *tasks;
    struct job_pool *jobs;
    msgpack_zone zone; /* It holds the current message, and is cleared after each one. */
    wire_token token, read_token;
    access_file access;
    uint64_t guesses_paid_at[THROTTLE_SLOTS]; /* By a hash of the machine; see throttle.c. */
    tls_context *tls;                         /* NULL without a tls: listener. */

    connection_pool connections;
    list_node unauthenticated; /* Sessions that have not given a token yet, oldest first. */
    list_node replications;
    /* Those whose mirrors read shared memory and are current. Samples do not concern them. */
    list_node idle_replications;
    uint64_t idle_shape; /* The shape of the shared memory that they have been sent. */
    /* A connection is in at most one of these queues or the pool's `runnable`. */
    list_node writers;         /* Its next request is a durable write. */
    list_node saving;          /* Its writes are in the batch that is being saved. */
    list_node blocked;         /* Its next request must wait for that batch. */
    list_node decoding;        /* Its next message is large, and a task decodes it. */
    list_node working;         /* Its next request is a heavy read, and a job answers it. */
    list_node delayed;         /* Its next request is a `hello` that is being slowed. */
    uint64_t interleave_after; /* When a write next lets lookups in, or 0; see interleave.h. */
    uint64_t read_time; /* The nanoseconds that reads have taken in this iteration; see heavy.c. */

    uint64_t started;
    uint64_t connection_count, rejected_count;
    uint64_t wait_count, subscription_count, refused_notifications;
    size_t staged_count; /* The frames that all sessions have sent ahead; see stage.h. */
    log_limit refusal_log, connection_log;
    bool stopping;

    uv_prepare_t before_poll;
    uv_idle_t busy_poll;
    uv_timer_t expiry_timer, hang_up_timer, delay_timer;
    uv_signal_t signals[2], reload_signal;
} server;

#endif
