/* The handlers of the methods that change definitions. */
#include "core/tree/write/reparent.h"
#include "proto/wire/limits.h"
#include "server/methods/review.h"
#include "server/methods/stage.h"
#include "server/store/change_log.h"

typedef struct removed_names {
    open_list list;
    size_t max_bytes;
} removed_names;

/* The write has already been made, so a list that is too long for a message is truncated, not
 * refused. */
static void list_removed(void *context, const char *name) {
    removed_names *names = context;
    if (names->list.out->size - names->list.header < names->max_bytes)
        pack_text(list_item(&names->list), name);
}

static ftree_status write_set(rpc_call *call) {
    const rpc_request *request = &call->request;
    ftree_set_options options = {.replace = request->replace,
                                 .replace_also = request->replace_also,
                                 .keep_samples = request->keep_samples,
                                 .edit = &request->edit};
    if (!request->replace) {
        pack_nil(call->out);
        return ftree_tree_set(call->tree, request->frames, request->count, &options, &call->error);
    }
    size_t report_bytes = request->report || request->edit.dry_run ? MAX_CHANGE_BYTES : 0;
    removed_names names = {open_array(call->out), MAX_MESSAGE_BYTES - report_bytes - 1024};
    options.on_removed = list_removed;
    options.context = &names;
    ftree_status status =
        ftree_tree_set(call->tree, request->frames, request->count, &options, &call->error);
    list_close(&names.list);
    return status;
}

static ftree_status write_reparent(rpc_call *call) {
    const rpc_request *request = &call->request;
    ftree_write_options options = request->write;
    options.edit = &request->edit;
    ftree_lookup_options lookup = request->lookup;
    if (options.has_stamp && !(request->given & OPTION(TIME)))
        lookup.time = ftree_at(options.stamp);
    pack_nil(call->out);
    return tree_reparent(call->tree, request->frame, request->parent, &options, &lookup,
                         &call->error);
}

static ftree_status write_remove(rpc_call *call) {
    const rpc_request *request = &call->request;
    size_t removed = 0;
    ftree_status status =
        ftree_tree_remove_many(call->tree, request->names, request->count, request->recursive,
                               &request->edit, &removed, &call->error);
    pack_uint(call->out, removed);
    return status;
}

static ftree_status write_update(rpc_call *call) {
    const rpc_request *request = &call->request;
    return ftree_tree_update(call->tree, request->updates, request->count, &request->edit,
                             &call->error);
}

static ftree_status write_attach(rpc_call *call) {
    const rpc_request *request = &call->request;
    ftree_attach_options options = {
        .root = request->root, .lookup = &request->lookup, .edit = &request->edit};
    return ftree_tree_attach(call->tree, request->frame, request->parent, request->transform,
                             &options, &call->error);
}

static ftree_status write_locks(rpc_call *call) {
    const rpc_request *request = &call->request;
    return (request->method == METHOD_LOCK ? ftree_tree_lock : ftree_tree_unlock)(
        call->tree, request->names, request->count, &request->edit, &call->error);
}

ftree_status call_set(rpc_call *call) {
    ftree_status status = stage_join(call);
    if (status == FTREE_OK)
        status = review_edit(call, write_set);
    stage_drop(call->client);
    return status;
}

ftree_status call_reparent(rpc_call *call) {
    return review_edit(call, write_reparent);
}

ftree_status call_remove(rpc_call *call) {
    return review_edit(call, write_remove);
}

ftree_status call_update(rpc_call *call) {
    return review_edit(call, write_update);
}

ftree_status call_attach(rpc_call *call) {
    return review_edit(call, write_attach);
}

ftree_status call_lock(rpc_call *call) {
    return review_edit(call, write_locks);
}

ftree_status call_unlock(rpc_call *call) {
    return review_edit(call, write_locks);
}
