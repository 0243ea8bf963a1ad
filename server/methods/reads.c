/* The handlers of the reads that can wait for their answer. */
#include "core/base/error.h"
#include "proto/messages/lookup_fast.h"
#include "proto/messages/poses.h"
#include "proto/messages/results.h"
#include "proto/messages/transform.h"
#include "server/archive/archive.h"
#include "server/base/counters.h"
#include "server/methods/heavy.h"
#include "server/methods/past.h"
#include "server/watch/waits.h"
#include "server/work/cost.h"

/* See read_fn. */
static void note_restored(bool restored, ftree_error *error) {
    if (restored)
        error_format(error, FTREE_STALE, NULL, "a sample is from before a restart");
}

typedef struct many_reply {
    const ftree_tree *tree;
    const rpc_request *request;
    wait_mode mode;
    open_list map;
    bool must_wait;
    ftree_error *shortfall; /* The error to leave; see read_fn. */
} many_reply;

static void add_answer(void *context, const char *source, const ftree_result *result,
                       const ftree_error *error) {
    many_reply *reply = context;
    if (reply->shortfall->status != FTREE_TOO_OLD && !error)
        note_restored(result->restored, reply->shortfall);
    else if (reply->shortfall->status != FTREE_TOO_OLD &&
             past_may_mend(reply->tree, reply->request, error))
        *reply->shortfall = *error;
    bool fixable = error && write_can_fix(error->status);
    reply->must_wait |= fixable && reply->mode == READ_MAY_WAIT;
    if (reply->must_wait || reply->map.out->size - reply->map.header > RESULT_BYTES)
        return;
    ftree_error timeout;
    if (fixable && reply->mode == READ_TIMED_OUT) {
        explain_timeout(reply->request->lookup.timeout, error, &timeout);
        error = &timeout;
    }
    pack_answer(list_key(&reply->map, source), result, error);
}

static ftree_status read_many(const ftree_tree *tree, const rpc_request *request, wait_mode mode,
                              wire_buffer *out, ftree_error *error) {
    ftree_error shortfall;
    error_none(&shortfall);
    many_reply reply = {tree, request, mode, open_map(out), false, &shortfall};
    ftree_status status =
        ftree_tree_lookup_many(tree, request->target, request->names, request->count,
                               &request->lookup, add_answer, &reply, error);
    list_close(&reply.map);
    if (status == FTREE_OK && shortfall.status != FTREE_OK)
        *error = shortfall;
    return status == FTREE_OK && reply.must_wait ? FTREE_PENDING : status;
}

static ftree_status read_trajectory(const ftree_tree *tree, const rpc_request *request,
                                    wait_mode mode, wire_buffer *out, ftree_error *error) {
    (void)mode;
    ftree_pose *poses = malloc((request->count + 1) * sizeof *poses);
    if (!poses)
        return error_no_memory(error);
    ftree_flags flags;
    ftree_status status =
        ftree_tree_trajectory_with_flags(tree, request->target, request->source, request->times,
                                         request->count, &request->lookup, poses, &flags, error);
    if (status == FTREE_OK)
        pack_trajectory(out, poses, request->count, flags);
    note_restored(status == FTREE_OK && flags.restored, error);
    free(poses);
    return status;
}

static ftree_status read_lookup(const ftree_tree *tree, const rpc_request *request, wait_mode mode,
                                wire_buffer *out, ftree_error *error) {
    (void)mode;
    ftree_result result;
    ftree_status status =
        ftree_tree_lookup(tree, request->target, request->source, &request->lookup, &result, error);
    if (status == FTREE_OK)
        pack_result(out, &result);
    note_restored(status == FTREE_OK && result.restored, error);
    return status;
}

static ftree_status read_transform(const ftree_tree *tree, const rpc_request *request,
                                   wait_mode mode, wire_buffer *out, ftree_error *error) {
    (void)mode;
    ftree_status status = request_run_transform(tree, request, error);
    if (status == FTREE_OK)
        pack_points(out, request->points, request->points_as_array);
    return status;
}

static ftree_status read_velocity(const ftree_tree *tree, const rpc_request *request,
                                  wait_mode mode, wire_buffer *out, ftree_error *error) {
    (void)mode;
    ftree_velocity velocity;
    ftree_status status = ftree_tree_velocity(tree, request->target, request->source,
                                              request->window, &request->lookup, &velocity, error);
    if (status == FTREE_OK)
        pack_velocity(out, &velocity);
    return status;
}

/* ---- Handlers ---- */

static read_fn *const reads[METHOD_UNKNOWN] = {[METHOD_LOOKUP] = read_lookup,
                                               [METHOD_LOOKUP_MANY] = read_many,
                                               [METHOD_TRAJECTORY] = read_trajectory,
                                               [METHOD_TRANSFORM] = read_transform,
                                               [METHOD_VELOCITY] = read_velocity};

static bool needs_past(const rpc_call *call) {
    return archive_if_usable(call->client->server->archive) &&
           past_may_mend(call->tree, &call->request, &call->error);
}

static ftree_status read_now(rpc_call *call) {
    const rpc_request *request = &call->request;
    wait_mode mode = request->lookup.timeout > 0 ? READ_MAY_WAIT : READ_NOW;
    ftree_status status =
        read_run(reads[request->method], call->tree, request, mode, call->out, &call->error);
    return status == FTREE_OK && needs_past(call) ? call->error.status : status;
}

static ftree_status read_anywhere(rpc_call *call) {
    const rpc_request *request = &call->request;
    if (past_has_begun(call) || request->lookup.has_as_of)
        return past_run(call, reads[request->method], true);
    ftree_status status = heavy_run(call, read_now, cost_of_read(call->tree, request));
    if (status == FTREE_OK || call->paused || !needs_past(call))
        return status;
    return past_run(call, reads[request->method], call->error.status == FTREE_TOO_OLD);
}

static ftree_status read_or_wait(rpc_call *call) {
    const rpc_request *request = &call->request;
    ftree_status status = read_anywhere(call);
    if (status != FTREE_PENDING || call->paused)
        return status;
    call->deferred = true;
    return wait_open(call->client, request->method, call->message, reads[request->method],
                     &call->error);
}

ftree_status call_lookup(rpc_call *call) {
    return read_or_wait(call);
}

ftree_status call_lookup_many(rpc_call *call) {
    return read_or_wait(call);
}

ftree_status call_trajectory(rpc_call *call) {
    return read_or_wait(call);
}

ftree_status call_transform(rpc_call *call) {
    return read_or_wait(call);
}

ftree_status call_velocity(rpc_call *call) {
    return read_or_wait(call);
}

size_t call_lookup_fast(session *client, const char *bytes, size_t available) {
    fast_lookup lookup;
    size_t size = fast_read_lookup(bytes, available, &lookup);
    const ftree_tree *tree = client->server->tree;
    if (size == 0 ||
        (tree->nodes.count > ALWAYS_LIGHT_NODES &&
         cost_of_lookup(tree, lookup.target, lookup.source, lookup.time) > TRIVIAL_COST))
        return 0;
    server_counters *counters = client->server->counters;
    uint64_t began = counters_begin_fast_lookup(counters);
    wire_buffer *out = &client->conn.out;
    ftree_result result;
    ftree_error error;
    ftree_status status =
        ftree_tree_lookup(tree, lookup.target, lookup.source,
                          &(ftree_lookup_options){.time = lookup.time}, &result, &error);
    if ((status != FTREE_OK || result.restored) && lookup.time.kind == FTREE_INSTANT &&
        client->server->archive)
        return 0;
    if (status == FTREE_OK) {
        rpc_pack_success(out, lookup.id);
        pack_result(out, &result);
    } else {
        rpc_pack_failure(out, lookup.id, &error);
        counters_add_error(counters, METHOD_LOOKUP, error.status);
    }
    counters_add_fast_lookup(counters, began);
    return size;
}
