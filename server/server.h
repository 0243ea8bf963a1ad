/* The daemon: one event loop, which owns the tree and all that is here. */
#ifndef SERVER_SERVER_H
#define SERVER_SERVER_H

#include "core/tree/storage/nodes.h"
#include "proto/wire/token.h"
#include "server/list.h"
#include "server/log.h"
#include "server/settings.h"

#include <msgpack.h>
#include <uv.h>

typedef struct server {
    uv_loop_t loop;
    const server_settings *settings;
    ftree_tree *tree;
    struct saver *saver; /* NULL for :memory: */
    struct watch_table *watches;
    struct listeners *listeners;
    msgpack_zone zone; /* for the message in hand */
    wire_token token, read_token;

    list_node connections;
    list_node strangers; /* have yet to give a token; the oldest is first */
    /* A connection is in at most one of these queues, and is not read from while it is. */
    list_node runnable; /* has had its share of this turn */
    list_node writers;  /* its next request is a durable write */
    list_node saving;   /* its writes are in the batch that is being saved */
    list_node parked;   /* its next request must wait for that batch */
    list_node unflushed, feeds;

    uint64_t turn, started;
    uint64_t connection_count, turned_away_count;
    uint64_t wait_count, subscription_count, refused_notifications;
    size_t buffer_bytes;
    log_limit refusal_log, connection_log;
    bool stopping;

    uv_prepare_t before_poll;
    uv_idle_t keep_turning;
    uv_signal_t signals[2];
} server;

/* Loads the database. `db` is NULL to keep nothing. server_close is due whatever it returns. */
ftree_status server_open(server *self, const server_settings *settings, const char *db,
                         ftree_error *error);
/* Listens, and serves until SIGTERM or SIGINT. */
ftree_status server_run(server *self, ftree_error *error);
/* Fails if the last samples could not be saved. */
ftree_status server_close(server *self, ftree_error *error);

#endif
