#include "server/reads.h"

#include "core/base/error.h"
#include "core/tree/read/frames.h"
#include "proto/messages/frames.h"
#include "proto/messages/results.h"

enum {
    DEFAULT_PAGE = 10000,
    PAGE_BYTES = 16 << 20,
    RESULT_BYTES = MAX_MESSAGE_BYTES - 16 /* what the envelope leaves */
};

static bool write_can_mend(ftree_status status) {
    return status == FTREE_UNKNOWN_FRAME || status == FTREE_DISCONNECTED ||
           status == FTREE_NO_DATA || status == FTREE_TOO_NEW || status == FTREE_STALE;
}

static void explain_timeout(const rpc_request *request, const ftree_error *cause,
                            ftree_error *error) {
    ftree_error worded;
    error_format(&worded, FTREE_TIMEOUT, NULL, "no answer after waiting %g s: %s",
                 request->lookup.timeout, cause->message);
    *error = *cause;
    error->cause = error->status;
    error->status = FTREE_TIMEOUT;
    memcpy(error->message, worded.message, sizeof worded.message);
}

typedef struct many_reply {
    const rpc_request *request;
    read_patience patience;
    open_list map;
    bool must_wait;
} many_reply;

static void add_answer(void *context, const char *source, const ftree_result *result,
                       const ftree_error *error) {
    many_reply *reply = context;
    bool mendable = error && write_can_mend(error->status);
    reply->must_wait |= mendable && reply->patience == READ_MAY_WAIT;
    if (reply->must_wait || reply->map.out->size - reply->map.header > RESULT_BYTES)
        return;
    ftree_error timeout;
    if (mendable && reply->patience == READ_TIMED_OUT) {
        explain_timeout(reply->request, error, &timeout);
        error = &timeout;
    }
    pack_answer(list_key(&reply->map, source), result, error);
}

static ftree_status read_many(const ftree_tree *tree, const rpc_request *request,
                              read_patience patience, wire_buffer *out, ftree_error *error) {
    many_reply reply = {request, patience, open_map(out), false};
    ftree_status status =
        ftree_tree_lookup_many(tree, request->target, request->names, request->count,
                               &request->lookup, add_answer, &reply, error);
    list_close(&reply.map);
    return status == FTREE_OK && reply.must_wait ? FTREE_PENDING : status;
}

static ftree_status read_trajectory(const ftree_tree *tree, const rpc_request *request,
                                    wire_buffer *out, ftree_error *error) {
    ftree_pose *poses = malloc((request->count + 1) * sizeof *poses);
    if (!poses)
        return error_no_memory(error);
    ftree_status status =
        ftree_tree_trajectory(tree, request->target, request->source, request->times,
                              request->count, &request->lookup, poses, error);
    if (status == FTREE_OK)
        pack_trajectory(out, poses, request->count);
    free(poses);
    return status;
}

static ftree_status read_any(const ftree_tree *tree, const rpc_request *request,
                             read_patience patience, wire_buffer *out, ftree_error *error) {
    const char *target = request->target, *source = request->source;
    ftree_status status;
    ftree_result result;
    ftree_velocity velocity;
    switch (request->method) {
    case METHOD_LOOKUP:
        status = ftree_tree_lookup(tree, target, source, &request->lookup, &result, error);
        if (status == FTREE_OK)
            pack_result(out, &result);
        return status;
    case METHOD_TRANSFORM:
        status =
            ftree_tree_transform(tree, target, source, request->points, &request->lookup, error);
        if (status == FTREE_OK)
            pack_points(out, request->points, request->points_as_array);
        return status;
    case METHOD_VELOCITY:
        status = ftree_tree_velocity(tree, target, source, request->window, &request->lookup,
                                     &velocity, error);
        if (status == FTREE_OK)
            pack_velocity(out, &velocity);
        return status;
    case METHOD_TRAJECTORY:
        return read_trajectory(tree, request, out, error);
    default:
        return read_many(tree, request, patience, out, error);
    }
}

ftree_status reads_pack_result(const ftree_tree *tree, const rpc_request *request,
                               read_patience patience, wire_buffer *out, ftree_error *error) {
    size_t start = out->size;
    ftree_status status = read_any(tree, request, patience, out, error);
    if (status == FTREE_OK && out->failed)
        return error_no_memory(error);
    if (status == FTREE_OK && out->size - start > RESULT_BYTES)
        return error_set(error, FTREE_LIMIT, NULL,
                         "the reply would be over the %d MiB that a message holds; ask for less at "
                         "a time",
                         MAX_MESSAGE_BYTES >> 20);
    if (patience == READ_NOW || !write_can_mend(status))
        return status;
    if (patience == READ_MAY_WAIT)
        return FTREE_PENDING;
    explain_timeout(request, error, error);
    return FTREE_TIMEOUT;
}

static void add_frame(void *context, const ftree_frame_info *info) {
    pack_frame_info(list_item(context), info);
}

/* The cursor is a node's index, so a frame that lasts through the listing is in it just once. */
ftree_status call_frames(rpc_call *call) {
    const ftree_tree *tree = call->tree;
    uint64_t limit = call->request.limit ? call->request.limit : DEFAULT_PAGE;
    open_list page = open_record(call->out);
    open_list frames = open_array(list_key(&page, "frames"));
    uint64_t id = call->request.cursor;
    for (; id < tree->nodes.count; id++) {
        if (!is_frame(tree, (node_id)id))
            continue;
        if (frames.count == limit || frames.count == MAX_ENTRIES ||
            call->out->size - frames.header > PAGE_BYTES)
            break;
        frames_describe(tree, (node_id)id, add_frame, &frames);
    }
    list_close(&frames);
    if (id < tree->nodes.count)
        pack_uint(list_key(&page, "cursor"), id);
    else
        pack_nil(list_key(&page, "cursor"));
    list_close(&page);
    return call->out->failed ? error_no_memory(&call->error) : FTREE_OK;
}
