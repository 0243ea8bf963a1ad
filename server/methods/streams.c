/* The handlers of the methods that start and stop streams of notifications. */
#include "core/base/error.h"
#include "server/methods/heavy.h"
#include "server/shm/sharing.h"
#include "server/watch/replication.h"
#include "server/watch/subscriptions.h"

#include <inttypes.h>

static ftree_status check_names(const rpc_request *request, ftree_error *error) {
    ftree_status status =
        request->target ? name_check(name_trim(request->target), "target", error) : FTREE_OK;
    for (size_t i = 0; i < request->count && status == FTREE_OK; i++)
        status = name_check(name_trim(request->names[i]), "source", error);
    return status;
}

ftree_status call_subscribe(rpc_call *call) {
    if (check_names(&call->request, &call->error) != FTREE_OK)
        return FTREE_INVALID;
    uint64_t id = 0;
    ftree_status status = subscription_open(call->client, call->message, &id, &call->error);
    pack_uint(call->out, id);
    return status;
}

ftree_status call_unsubscribe(rpc_call *call) {
    if (!subscription_close(call->client, call->request.subscription))
        return error_set(&call->error, FTREE_INVALID, NULL,
                         "this connection has no subscription with the id %" PRIu64,
                         call->request.subscription);
    pack_nil(call->out);
    return FTREE_OK;
}

ftree_status call_mirror(rpc_call *call) {
    pack_nil(call->out);
    return replication_open(call->client, call->request.names, call->request.count, &call->error);
}

ftree_status call_mirror_sync(rpc_call *call) {
    call->deferred = true;
    return replication_sync(call->client, call->message->id, &call->error);
}

ftree_status call_mirror_share(rpc_call *call) {
    pack_nil(call->out);
    ftree_status status = sharing_join(call->client, &call->error);
    return status == FTREE_PENDING ? heavy_pause(call) : status;
}

ftree_status call_mirror_unshare(rpc_call *call) {
    pack_nil(call->out);
    sharing_leave(call->client);
    replication_wake(call->client);
    return FTREE_OK;
}
