/* The handlers of the methods that add or drop samples. */
#include "core/tree/write/staging.h"
#include "server/archive/capture.h"
#include "server/methods/handlers.h"

static ftree_status nil_result(rpc_call *call, ftree_status status) {
    pack_nil(call->out);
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

ftree_status call_clear_history(rpc_call *call) {
    const rpc_request *request = &call->request;
    ftree_status status = request->names ? ftree_tree_clear_history(call->tree, request->names,
                                                                    request->count, &call->error)
                                         : ftree_tree_clear_all_history(call->tree, &call->error);
    if (status == FTREE_OK)
        capture_clear(call->client->server->archive, request->names, request->count);
    return nil_result(call, status);
}
