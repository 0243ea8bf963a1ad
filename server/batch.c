#include "server/batch.h"

#include "core/base/error.h"
#include "core/tree/write/transaction.h"
#include "server/methods.h"
#include "server/saver.h"
#include "server/watch.h"

/* With a failure, even a write that was refused gets that: it was judged on top of the others. */
static void answer(connection *link, const ftree_error *failure) {
    session *own = &link->session;
    if (!failure)
        buffer_append(&link->out, own->withheld.data, own->withheld.size);
    for (size_t i = 0; failure && i < own->withheld_ids.count; i++)
        rpc_pack_failure(&link->out, own->withheld_ids.items[i], failure);
    if (failure)
        methods_refuse_notification(link, own->withheld_notifications, failure);
    link->out.failed |= own->withheld.failed;
    buffer_consume(&own->withheld, own->withheld.size);
    own->withheld_ids.count = own->withheld_notifications = 0;
    connection_touch(link);
}

static void finish(server *owner, const ftree_error *failure) {
    if (failure)
        batch_drop(owner->tree);
    else
        saver_release_batch(owner->saver);
    for (list_node *at = owner->saving.next; at != &owner->saving; at = at->next)
        answer(container_of(at, connection, in_queue), failure);
    watches_run(owner->watches);
    if (owner->stopping)
        return;
    connections_run(&owner->parked);
    connections_run(&owner->saving);
}

static bool is_awaited(const server *owner, size_t first_entry) {
    const ftree_tree *tree = owner->tree;
    for (size_t i = first_entry; owner->wait_count > 0 && i < tree->undo_log.count; i++)
        if (watches_await(owner->watches, node_at(tree, tree->undo_log.items[i].id)->hash))
            return true;
    return false;
}

/* Waits see only the end state of a batch. It therefore ends with a write that one of them may be
 * waiting for, which the next write could undo. */
static void gather(server *owner) {
    batch_open(owner->tree);
    for (list_node *next; (next = list_pop(&owner->writers));) {
        list_append(&owner->saving, next);
        for (bool more = true; more;) {
            size_t first_entry = owner->tree->undo_log.count;
            more = session_serve_batch(container_of(next, connection, in_queue));
            if (is_awaited(owner, first_entry))
                return;
        }
    }
}

static void after_repair(server *owner, const ftree_error *failure) {
    if (!failure || owner->stopping || list_is_empty(&owner->writers))
        return;
    ftree_error refusal;
    error_format(&refusal, FTREE_STORAGE, NULL,
                 "the write was not made, since the database is still failing: %s",
                 failure->message);
    gather(owner);
    batch_hold(owner->tree);
    finish(owner, &refusal);
}

static void after_save(server *owner, const ftree_error *failure) {
    ftree_error refusal;
    if (failure)
        error_format(&refusal, FTREE_STORAGE, NULL,
                     "%s; the write is not applied, but its outcome on disk is unknown: it may "
                     "reappear if the daemon stops before the disk recovers",
                     failure->message);
    finish(owner, failure ? &refusal : NULL);
}

void batch_start(server *owner) {
    saver *disk = owner->saver;
    if (!disk || saver_is_busy(disk))
        return;
    /* After a failure, no write is taken until memory and file agree again. */
    if (saver_failure(disk) || list_is_empty(&owner->writers)) {
        if (saver_is_due(disk) || !list_is_empty(&owner->writers))
            saver_start(disk, after_repair);
        return;
    }
    gather(owner);
    saver_start(disk, after_save);
    batch_hold(owner->tree);
}
