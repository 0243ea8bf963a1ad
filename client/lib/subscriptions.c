#include "client/lib/subscriptions.h"

#include "client/lib/kept_request.h"
#include "core/base/error.h"
#include "proto/messages/poses.h"

#include <inttypes.h>

typedef struct client_subscription {
    uint64_t id;     /* the caller's; 0 until the daemon first accepts it */
    uint64_t remote; /* the daemon's, on this connection */
    bool live;       /* `remote` is valid */
    rpc_request *request;
    ftree_result_fn *on_result;
    void *context;
    ftree_error renewal;
} subscription;

void subscriptions_deliver(ftree_client *client, wire_decoder *decoder, wire_value params) {
    msgpack_object_array parts = decode_array(decoder, params, "params", SIZE_MAX);
    if (parts.size < 2) {
        decode_mismatch(decoder, params, "params", "[id, poses]");
        return;
    }
    uint64_t remote = decode_count(decoder, &parts.ptr[0], "id");
    for (size_t i = 0; i < client->subscriptions.count; i++) {
        const subscription *each = client->subscriptions.items[i];
        if (each->live && each->remote == remote)
            decode_answers(decoder, &parts.ptr[1], each->on_result, each->context);
    }
}

static void finish_subscribe(const client_call *call, wire_decoder *decoder, wire_value result) {
    subscription *self = call->out;
    self->remote = decode_count(decoder, result, "id");
    self->live = true;
}

void subscriptions_renew(ftree_client *client) {
    for (size_t i = 0; i < client->subscriptions.count; i++) {
        subscription *each = client->subscriptions.items[i];
        each->live = false;
        if (each->id)
            client_call_ahead(client, each->request,
                              (client_call){finish_subscribe, each, .error = &each->renewal});
    }
}

ftree_status subscriptions_check_renewed(const ftree_client *client, ftree_error *error) {
    for (size_t i = 0; i < client->subscriptions.count; i++)
        if (client->subscriptions.items[i]->renewal.status != FTREE_OK)
            return error_copy(error, &client->subscriptions.items[i]->renewal);
    return FTREE_OK;
}

static void drop(ftree_client *client, size_t at) {
    subscription **all = client->subscriptions.items;
    free(all[at]->request);
    free(all[at]);
    all[at] = all[--client->subscriptions.count];
}

void subscriptions_destroy(ftree_client *client) {
    while (client->subscriptions.count > 0)
        drop(client, client->subscriptions.count - 1);
    free(client->subscriptions.items);
}

ftree_status ftree_client_subscribe(ftree_client *client, const char *target,
                                    const char *const *sources, size_t count,
                                    const ftree_subscribe_options *options,
                                    ftree_result_fn *on_result, void *context, uint64_t *id,
                                    ftree_error *error) {
    ftree_subscribe_options chosen = options ? *options : (ftree_subscribe_options){0};
    rpc_request request = {.method = METHOD_SUBSCRIBE,
                           .target = target,
                           .names = sources,
                           .count = count,
                           .lookup = {.time.kind = chosen.time, .matrix = chosen.matrix},
                           .max_rate = chosen.max_rate};
    ftree_error refusal;
    rpc_request *kept = request_keep(&request, &refusal);
    if (!kept)
        return error_copy(error, &refusal);
    subscription *self = malloc(sizeof *self);
    if (!self || !array_push(&client->subscriptions, self)) {
        free(self);
        free(kept);
        return error_no_memory(error);
    }
    *self = (subscription){.request = kept, .on_result = on_result, .context = context};
    ftree_status status =
        client_call_now(client, kept, (client_call){finish_subscribe, self, .error = error});
    if (status != FTREE_OK) {
        drop(client, client->subscriptions.count - 1);
        return status;
    }
    self->id = ++client->last_subscription;
    if (id)
        *id = self->id;
    return FTREE_OK;
}

ftree_status ftree_client_unsubscribe(ftree_client *client, uint64_t id, ftree_error *error) {
    client_await_calls_ahead(client); /* a renewal points to its subscription */
    for (size_t i = 0; i < client->subscriptions.count; i++) {
        if (client->subscriptions.items[i]->id != id)
            continue;
        rpc_request request = {.method = METHOD_UNSUBSCRIBE,
                               .subscription = client->subscriptions.items[i]->remote};
        drop(client, i);
        /* If the connection is lost, the subscription has gone with it. */
        ftree_status status = client_call_here(client, &request, (client_call){.error = error});
        return ftree_is_refusal(status) ? status : error_none(error);
    }
    return error_set(error, FTREE_INVALID, NULL,
                     "this client has no subscription with the id %" PRIu64, id);
}
