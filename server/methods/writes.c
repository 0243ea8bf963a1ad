/* The handlers of the methods that change the tree. */
#include "core/tree/write/reparent.h"
#include "core/tree/write/staging.h"
#include "server/methods/handlers.h"

static ftree_status nil_result(rpc_call *call, ftree_status status) {
    pack_nil(call->out);
    return status;
}

/* The write has already been made, so a list that is too long for a message is truncated, not
 * refused. */
static void list_removed(void *context, const char *name) {
    open_list *names = context;
    if (names->out->size - names->header < MAX_MESSAGE_BYTES - 1024)
        pack_text(list_item(names), name);
}

ftree_status call_set(rpc_call *call) {
    const rpc_request *request = &call->request;
    ftree_set_options options = {.replace = request->replace,
                                 .keep_samples = request->keep_samples};
    if (!request->replace)
        return nil_result(call, ftree_tree_set(call->tree, request->frames, request->count,
                                               &options, &call->error));
    open_list names = open_array(call->out);
    options.on_removed = list_removed;
    options.context = &names;
    ftree_status status =
        ftree_tree_set(call->tree, request->frames, request->count, &options, &call->error);
    list_close(&names);
    return status;
}

ftree_status call_publish(rpc_call *call) {
    const rpc_request *request = &call->request;
    return nil_result(call, tree_publish(call->tree, request->samples, request->count,
                                         &request->write, &call->client->writer, &call->error));
}

ftree_status call_set_joints(rpc_call *call) {
    const rpc_request *request = &call->request;
    return nil_result(call, tree_set_joints(call->tree, request->positions, request->count,
                                            &request->write, &call->client->writer, &call->error));
}

ftree_status call_reparent(rpc_call *call) {
    const rpc_request *request = &call->request;
    ftree_lookup_options lookup = request->lookup;
    if (request->write.has_stamp && !(request->given & OPTION(TIME)))
        lookup.time = ftree_at(request->write.stamp);
    return nil_result(call, tree_reparent(call->tree, request->frame, request->parent,
                                          &request->write, &lookup, &call->error));
}

ftree_status call_remove(rpc_call *call) {
    size_t removed = 0;
    ftree_status status = ftree_tree_remove(call->tree, call->request.frame,
                                            call->request.recursive, &removed, &call->error);
    pack_uint(call->out, removed);
    return status;
}

ftree_status call_clear_history(rpc_call *call) {
    const rpc_request *request = &call->request;
    if (!request->names)
        return nil_result(call, ftree_tree_clear_all_history(call->tree, &call->error));
    return nil_result(
        call, ftree_tree_clear_history(call->tree, request->names, request->count, &call->error));
}
