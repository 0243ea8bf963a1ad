/* The handlers of `log` and `undo`. */
#include "core/base/error.h"
#include "core/tree/write/undo.h"
#include "proto/messages/edits.h"
#include "server/methods/conflicts.h"
#include "server/methods/heavy.h"
#include "server/methods/review.h"
#include "server/store/change_log.h"
#include "server/work/cost.h"

#include <inttypes.h>
#include <string.h>

enum {
    DEFAULT_PAGE = 100,
    PAGE_BYTES = 16 << 20
};

/* ---- log ---- */

/* A change without its definitions may concern any frame, so it is listed for each. */
static ftree_status add_if_listed(open_list *page, const log_record *record, const char *frame,
                                  ftree_error *error) {
    if (!frame || record->omitted) {
        log_record_pack(list_item(page), record);
        return FTREE_OK;
    }
    if (!log_record_may_list(record, frame))
        return FTREE_OK;
    msgpack_zone zone;
    if (!msgpack_zone_init(&zone, MSGPACK_ZONE_CHUNK_SIZE))
        return error_no_memory(error);
    ftree_change change;
    ftree_status status = log_record_read(record, frame, &zone, &change, error);
    if (status == FTREE_OK && change.count > 0)
        pack_change(list_item(page), &change);
    msgpack_zone_destroy(&zone);
    return status;
}

static bool is_full(const open_list *page, uint64_t limit, size_t next_size) {
    return page->count == limit || page->count == MAX_ENTRIES ||
           (page->count > 0 && page->out->size - page->header + next_size > PAGE_BYTES);
}

/* The cursor is the revision at which the next page starts. */
static uint64_t first_revision(const change_log *log, const rpc_request *request) {
    return request->cursor && request->cursor < log->committed ? request->cursor : log->committed;
}

static ftree_status list_changes(rpc_call *call) {
    const rpc_request *request = &call->request;
    const change_log *log = call->client->server->log;
    const char *frame = request->frame ? name_trim(request->frame) : NULL;
    ftree_status status = frame ? name_check(frame, "frame", &call->error) : FTREE_OK;
    uint64_t limit = request->limit ? request->limit : DEFAULT_PAGE;
    uint64_t at = first_revision(log, request);
    open_list reply = open_record(call->out);
    open_list page = open_array(list_key(&reply, "changes"));
    for (; status == FTREE_OK && at > log->trimmed; at--) {
        const log_record *record = change_log_at(log, at);
        if (is_full(&page, limit, frame ? 0 : record->size))
            break;
        status = add_if_listed(&page, record, frame, &call->error);
    }
    list_close(&page);
    if (at > log->trimmed)
        pack_uint(list_key(&reply, "cursor"), at);
    else
        pack_nil(list_key(&reply, "cursor"));
    list_close(&reply);
    return call->out->failed ? error_no_memory(&call->error) : status;
}

/* A page for one frame may have to decode the whole log. Any other page is only copied. */
ftree_status call_log(rpc_call *call) {
    const rpc_request *request = &call->request;
    const change_log *log = call->client->server->log;
    uint64_t cost = request->frame ? log->bytes * DECODED_BYTE_COST : 0;
    uint64_t left = request->limit ? request->limit : DEFAULT_PAGE;
    for (uint64_t at = first_revision(log, request);
         at > log->trimmed && left-- > 0 && cost <= HEAVY_COST; at--)
        cost += change_log_at(log, at)->size;
    return heavy_run(call, list_changes, cost);
}

/* ---- undo ---- */

/* An importer defines imported frames, and removes them only after it has made them roots. */
static bool is_import(const ftree_change *change) {
    for (size_t i = 0; i < change->count; i++) {
        const ftree_frame *before = change->frames[i].before, *after = change->frames[i].after;
        if (after ? !after->imported : !before || !before->imported || before->kind != FTREE_ROOT)
            return false;
    }
    return change->count > 0 && strcmp(change->method, "undo") != 0;
}

/* Imports come at any time, so they must not hide the user's last change from a bare `undo`. */
static bool is_skipped(const log_record *record) {
    msgpack_zone zone;
    if (record->only_locks || !log_record_may_list(record, "imported") ||
        !msgpack_zone_init(&zone, MSGPACK_ZONE_CHUNK_SIZE))
        return record->only_locks;
    ftree_change change;
    ftree_error error;
    bool skipped =
        log_record_read(record, NULL, &zone, &change, &error) == FTREE_OK && is_import(&change);
    msgpack_zone_destroy(&zone);
    return skipped;
}

static ftree_status find_newest_edit(const change_log *log, uint64_t *revision,
                                     ftree_error *error) {
    for (*revision = log->newest; *revision > log->trimmed; --*revision)
        if (!is_skipped(change_log_at(log, *revision)))
            return FTREE_OK;
    return error_set(error, FTREE_INVALID, NULL, "the log holds no change to undo");
}

static ftree_status check_undoable(const change_log *log, uint64_t revision, ftree_error *error) {
    if (revision > log->newest)
        return error_set(error, FTREE_INVALID, NULL,
                         "there is no revision %" PRIu64 "; the newest is %" PRIu64, revision,
                         log->newest);
    if (revision <= log->trimmed)
        return error_set(error, FTREE_LIMIT, NULL,
                         "revision %" PRIu64 " has left the log, which starts at %" PRIu64
                         "; see the daemon's --max-log-bytes",
                         revision, log->trimmed + 1);
    if (change_log_at(log, revision)->only_locks)
        return error_set(error, FTREE_INVALID, NULL,
                         "revision %" PRIu64 " changed only locks; use 'lock' or 'unlock'",
                         revision);
    if (change_log_at(log, revision)->omitted)
        return error_set(
            error, FTREE_LIMIT, NULL,
            "revision %" PRIu64
            " was too large for the log to keep its definitions; see the daemon's --max-log-bytes",
            revision);
    return FTREE_OK;
}

static ftree_status write_undo(rpc_call *call) {
    server *owner = call->client->server;
    ftree_error *error = &call->error;
    uint64_t revision = call->request.revision;
    ftree_change change;
    ftree_status status = revision ? FTREE_OK : find_newest_edit(owner->log, &revision, error);
    if (status != FTREE_OK || (status = check_undoable(owner->log, revision, error)) != FTREE_OK ||
        (status = log_record_read(change_log_at(owner->log, revision), NULL, &owner->zone, &change,
                                  error)) != FTREE_OK ||
        (status = conflicts_check_undo(owner, &change, error)) != FTREE_OK)
        return status;
    return tree_undo(call->tree, &change, &call->request.edit, error);
}

ftree_status call_undo(rpc_call *call) {
    return review_edit(call, write_undo);
}
