#include "client/python/native/methods.h"

#include "client/python/native/shared_tree.h"
#include "core/base/clock.h"
#include "core/tree/write/reparent.h"
#include "proto/messages/edits.h"
#include "proto/messages/frames.h"
#include "proto/messages/results.h"
#include "proto/messages/transform.h"
#include "proto/messages/waiting.h"

/* ---- Reads ---- */

typedef struct answers {
    const method_call *call;
    open_list map;
    bool must_wait;
} answers;

static void add_answer(void *context, const char *source, const ftree_result *result,
                       const ftree_error *error) {
    answers *self = context;
    ftree_error timeout;
    if (error && self->call->timeout > 0 && write_can_fix(error->status)) {
        self->must_wait = self->call->may_wait;
        explain_timeout(self->call->timeout, error, &timeout);
        error = &timeout;
    }
    if (!self->must_wait)
        pack_answer(list_key(&self->map, source), result, error);
}

static ftree_status read_many(method_call *call, const ftree_tree *tree, ftree_error *error) {
    const rpc_request *request = call->request;
    answers found = {call, open_map(&call->result), false};
    ftree_status status =
        ftree_tree_lookup_many(tree, request->target, request->names, request->count,
                               &request->lookup, add_answer, &found, error);
    list_close(&found.map);
    return status == FTREE_OK && found.must_wait ? FTREE_PENDING : status;
}

static ftree_status read_trajectory(method_call *call, const ftree_tree *tree, ftree_error *error) {
    const rpc_request *request = call->request;
    ftree_flags flags = {0};
    ftree_status status = ftree_tree_trajectory_with_flags(
        tree, request->target, request->source, request->times, request->count, &request->lookup,
        call->poses, &flags, error);
    pack_trajectory(&call->result, NULL, 0, flags);
    return status;
}

static ftree_status read_transform(method_call *call, const ftree_tree *tree, ftree_error *error) {
    ftree_status status = request_run_transform(tree, call->request, error);
    ftree_points heading = *call->request->points;
    heading.count = 0;
    pack_points(&call->result, &heading, false);
    return status;
}

static ftree_status read_velocity(method_call *call, const ftree_tree *tree, ftree_error *error) {
    const rpc_request *request = call->request;
    ftree_velocity velocity = {0};
    ftree_status status = ftree_tree_velocity(tree, request->target, request->source,
                                              request->window, &request->lookup, &velocity, error);
    pack_velocity(&call->result, &velocity);
    return status;
}

static void list_frame(void *list, const ftree_frame_info *info) {
    pack_frame_info(list_item(list), info);
}

/* There is one page, so the listing is of one state of the tree. */
static ftree_status read_frames(method_call *call, const ftree_tree *tree) {
    open_list page = open_record(&call->result);
    pack_nil(list_key(&page, "cursor"));
    open_list frames = open_array(list_key(&page, "frames"));
    ftree_tree_frames(tree, list_frame, &frames);
    list_close(&frames);
    list_close(&page);
    return FTREE_OK;
}

static ftree_status refuse_method(const method_call *call, ftree_error *error) {
    return error_set(error, FTREE_UNKNOWN_METHOD, NULL, "'%s' needs a daemon, so use a Client",
                     method_shapes[call->request->method].name);
}

static ftree_status read_tree(void *context, const ftree_tree *tree, ftree_error *error) {
    method_call *call = context;
    switch (call->request->method) {
    case METHOD_LOOKUP_MANY:
        return read_many(call, tree, error);
    case METHOD_TRAJECTORY:
        return read_trajectory(call, tree, error);
    case METHOD_TRANSFORM:
        return read_transform(call, tree, error);
    case METHOD_VELOCITY:
        return read_velocity(call, tree, error);
    case METHOD_FRAMES:
        return read_frames(call, tree);
    default:
        return refuse_method(call, error);
    }
}

/* One of `tree` and `mirror` is NULL. */
static ftree_status look_up(method_call *call, const ftree_tree *tree, ftree_mirror *mirror,
                            ftree_error *error) {
    const rpc_request *r = call->request;
    ftree_result result;
    ftree_status status =
        tree ? ftree_tree_lookup(tree, r->target, r->source, &r->lookup, &result, error)
             : ftree_mirror_lookup(mirror, r->target, r->source, &r->lookup, &result, error);
    if (status == FTREE_OK)
        pack_result(&call->result, &result);
    return status;
}

/* ---- Writes ---- */

void list_name(void *list, const char *name) {
    pack_text(list_item(list), name);
}

void list_change(void *list, const ftree_change *change) {
    ftree_change dated = *change;
    dated.time = change->time ? change->time : wall_clock_now();
    pack_change(list_item(list), &dated);
}

static void keep_change(void *context, const ftree_change *change) {
    method_call *call = context;
    list_change(&(open_list){.out = &call->change}, change);
}

static ftree_status write_set(method_call *call, ftree_tree *tree, ftree_error *error) {
    const rpc_request *request = call->request;
    open_list removed = request->replace ? open_array(&call->result) : (open_list){0};
    ftree_set_options options = {.replace = request->replace,
                                 .replace_also = request->replace_also,
                                 .on_removed = list_name,
                                 .context = &removed,
                                 .keep_samples = request->keep_samples,
                                 .edit = &request->edit};
    ftree_status status = ftree_tree_set(tree, request->frames, request->count, &options, error);
    if (request->replace)
        list_close(&removed);
    return status;
}

static ftree_status write_reparent(const rpc_request *request, ftree_tree *tree,
                                   ftree_error *error) {
    ftree_write_options options = request->write;
    options.edit = &request->edit;
    ftree_lookup_options lookup = request->lookup;
    if (options.has_stamp && !(request->given & OPTION(TIME)))
        lookup.time = ftree_at(options.stamp);
    return tree_reparent(tree, request->frame, request->parent, &options, &lookup, error);
}

static ftree_status write_remove(method_call *call, ftree_tree *tree, ftree_error *error) {
    const rpc_request *request = call->request;
    size_t removed = 0;
    ftree_status status = ftree_tree_remove_many(
        tree, request->names, request->count, request->recursive, &request->edit, &removed, error);
    pack_uint(&call->result, removed);
    return status;
}

static ftree_status write_tree(method_call *call, ftree_tree *tree, ftree_error *error) {
    const rpc_request *r = call->request;
    switch (r->method) {
    case METHOD_PUBLISH:
        return ftree_tree_publish(tree, r->samples, r->count, &r->write, error);
    case METHOD_SET_JOINTS:
        return ftree_tree_set_joints(tree, r->positions, r->count, &r->write, error);
    case METHOD_CLEAR_HISTORY:
        return r->names ? ftree_tree_clear_history(tree, r->names, r->count, error)
                        : ftree_tree_clear_all_history(tree, error);
    case METHOD_SET:
        return write_set(call, tree, error);
    case METHOD_REPARENT:
        return write_reparent(r, tree, error);
    case METHOD_REMOVE:
        return write_remove(call, tree, error);
    case METHOD_UPDATE:
        return ftree_tree_update(tree, r->updates, r->count, &r->edit, error);
    case METHOD_ATTACH:
        return ftree_tree_attach(
            tree, r->frame, r->parent, r->transform,
            &(ftree_attach_options){.root = r->root, .lookup = &r->lookup, .edit = &r->edit},
            error);
    case METHOD_LOCK:
        return ftree_tree_lock(tree, r->names, r->count, &r->edit, error);
    case METHOD_UNLOCK:
        return ftree_tree_unlock(tree, r->names, r->count, &r->edit, error);
    default:
        return refuse_method(call, error);
    }
}

/* ---- Dispatch ---- */

ftree_status method_run_on_tree(method_call *call, ftree_tree *tree, ftree_error *error) {
    rpc_request *request = call->request;
    const method_shape *shape = &method_shapes[request->method];
    if (request->method == METHOD_LOOKUP)
        return look_up(call, tree, NULL, error);
    if (shape->effect == EFFECT_READ)
        return read_tree(call, tree, error);
    if (request->report || request->edit.dry_run || !(shape->options & OPTION(REPORT))) {
        request->edit.on_change = keep_change;
        request->edit.context = call;
    }
    return write_tree(call, tree, error);
}

ftree_status method_run_on_mirror(method_call *call, ftree_mirror *mirror, ftree_error *error) {
    return call->request->method == METHOD_LOOKUP
               ? look_up(call, NULL, mirror, error)
               : ftree_mirror_read(mirror, read_tree, call, error);
}
