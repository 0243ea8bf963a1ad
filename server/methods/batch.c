#include "server/methods/batch.h"
#include "server/archive/capture.h"

#include "core/base/assert.h"
#include "core/base/error.h"
#include "core/tree/write/transaction.h"
#include "server/base/counters.h"
#include "server/methods/serve.h"
#include "server/store/saver.h"
#include "server/watch/watcher.h"

/* If the batch failed, every write gets that failure. This includes a write that was refused,
 * because it was checked against the other writes of the batch. */
static void send_withheld(session *client, const ftree_error *failure) {
    if (!failure)
        buffer_append(&client->conn.out, client->withheld.data, client->withheld.size);
    for (size_t i = 0; failure && i < client->withheld_ids.count; i++)
        rpc_pack_failure(&client->conn.out, client->withheld_ids.items[i], failure);
    if (failure)
        session_refuse_notification(client, client->withheld_notifications, failure);
    client->conn.out.failed |= client->withheld.failed;
    buffer_consume(&client->withheld, client->withheld.size);
    client->withheld_ids.count = client->withheld_notifications = 0;
    connection_schedule_flush(&client->conn);
}

static void finish_batch(server *owner, const ftree_error *failure) {
    if (failure) {
        batch_drop(owner->tree);
        change_log_drop_pending(owner->log);
    } else {
        capture_batch(owner->archive);
        saver_release_batch(owner->saver);
        change_log_commit(owner->log);
        owner->tree->revision = owner->log->committed;
    }
    for (list_node *at = owner->saving.next; at != &owner->saving; at = at->next)
        send_withheld(container_of(at, session, conn.in_queue), failure);
    counters_finish_batch(owner->counters, failure ? failure->status : FTREE_OK);
    watches_run(owner->watches);
    if (owner->stopping)
        return;
    connections_run(&owner->blocked);
    connections_run(&owner->saving);
}

static bool is_awaited(const server *owner, size_t first_entry) {
    const ftree_tree *tree = owner->tree;
    for (size_t i = first_entry; owner->wait_count > 0 && i < tree->undo_log.count; i++)
        if (watches_has_wait(owner->watches, node_at(tree, tree->undo_log.items[i].id)->hash))
            return true;
    return false;
}

/* A wait sees only the final state of a batch. The batch therefore ends after a write that a wait
 * may depend on, because the next write could undo it. It also ends after a write that has copied a
 * history, because the batch keeps every copy until it has been saved. */
static void collect_writes(server *owner) {
    ASSERT(!saver_is_busy(owner->saver) && list_is_empty(&owner->saving));
    batch_open(owner->tree);
    for (list_node *next; (next = list_pop(&owner->writers));) {
        list_append(&owner->saving, next);
        for (bool more = true; more;) {
            size_t first_entry = owner->tree->undo_log.count;
            size_t history_bytes = owner->tree->history_bytes;
            more = serve_batch_write(container_of(next, session, conn.in_queue));
            if (is_awaited(owner, first_entry) || owner->tree->history_bytes > history_bytes)
                return;
        }
    }
}

static void after_background_save(void *context, const ftree_error *failure) {
    server *owner = context;
    counters_finish_commit(owner->counters, saver_commits(owner->saver), failure);
    if (!failure || owner->stopping || list_is_empty(&owner->writers))
        return;
    ftree_error refusal;
    error_format(&refusal, FTREE_STORAGE, NULL,
                 "the write was not made, since the database is still failing: %s",
                 failure->message);
    collect_writes(owner);
    batch_hold(owner->tree);
    finish_batch(owner, &refusal);
}

static void after_batch_save(void *context, const ftree_error *failure) {
    server *owner = context;
    counters_finish_commit(owner->counters, saver_commits(owner->saver), failure);
    ftree_error refusal;
    if (failure)
        error_format(&refusal, FTREE_STORAGE, NULL,
                     "%s; the write is not applied, but its outcome on disk is unknown: it may "
                     "reappear if the daemon stops before the disk recovers",
                     failure->message);
    finish_batch(owner, failure ? &refusal : NULL);
}

static void start_save(server *owner, saver_done_fn *done) {
    owner->counters->commit_began = uv_hrtime();
    saver_start(owner->saver, done, owner);
}

void batch_start(server *owner) {
    saver *disk = owner->saver;
    if (!disk || saver_is_busy(disk))
        return;
    /* After a failure, no write is accepted until the file matches the tree again. */
    if (saver_failure(disk) || list_is_empty(&owner->writers)) {
        if (saver_is_due(disk) || !list_is_empty(&owner->writers))
            start_save(owner, after_background_save);
        return;
    }
    collect_writes(owner);
    start_save(owner, after_batch_save);
    batch_hold(owner->tree);
}
