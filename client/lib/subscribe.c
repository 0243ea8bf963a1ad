/* The public calls that start and end a subscription. */
#include "client/lib/client.h"
#include "core/base/error.h"

#include <inttypes.h>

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
                           .lookup = {.time.kind = chosen.time,
                                      .matrix = chosen.matrix,
                                      .max_gap = chosen.max_gap,
                                      .strict = chosen.strict},
                           .max_rate = chosen.max_rate};
    ftree_error refusal;
    subscription *self =
        subscriptions_add(&client->subscriptions, &request, on_result, context, &refusal);
    if (!self)
        return error_copy(error, &refusal);
    ftree_status status = client_call_now(client, self->request, subscription_call(self, error));
    if (status != FTREE_OK) {
        subscriptions_remove(&client->subscriptions, client->subscriptions.count - 1);
        return status;
    }
    self->id = ++client->last_subscription;
    if (id)
        *id = self->id;
    return FTREE_OK;
}

ftree_status ftree_client_unsubscribe(ftree_client *client, uint64_t id, ftree_error *error) {
    client_await_renewals(client); /* a pending renewal points to its subscription */
    for (size_t i = 0; i < client->subscriptions.count; i++) {
        if (client->subscriptions.items[i]->id != id)
            continue;
        rpc_request request = {.method = METHOD_UNSUBSCRIBE,
                               .subscription = client->subscriptions.items[i]->remote};
        subscriptions_remove(&client->subscriptions, i);
        /* If the connection is lost, the subscription has gone with it. */
        ftree_status status = client_call_here(client, &request, (client_call){.error = error});
        return ftree_is_refusal(status) ? status : error_none(error);
    }
    return error_set(error, FTREE_INVALID, NULL,
                     "this client has no subscription with the id %" PRIu64, id);
}
