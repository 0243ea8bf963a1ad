#include "client/lib/subscriptions.h"

#include "client/lib/request_copy.h"
#include "core/base/error.h"
#include "proto/messages/poses.h"

void subscriptions_deliver(const subscription_list *list, wire_decoder *decoder,
                           wire_value params) {
    msgpack_object_array parts = decode_array(decoder, params, "params", SIZE_MAX);
    if (parts.size < 2) {
        decode_mismatch(decoder, params, "params", "[id, poses]");
        return;
    }
    uint64_t remote = decode_count(decoder, &parts.ptr[0], "id");
    for (size_t i = 0; i < list->count; i++) {
        const subscription *each = list->items[i];
        if (each->live && each->remote == remote)
            decode_answers(decoder, &parts.ptr[1], each->on_result, each->context);
    }
}

static void finish_subscribe(const client_call *call, wire_decoder *decoder, wire_value result) {
    subscription *self = call->out;
    self->remote = decode_count(decoder, result, "id");
    self->live = true;
}

client_call subscription_call(subscription *self, ftree_error *error) {
    return (client_call){finish_subscribe, self, .error = error};
}

void subscriptions_renew(subscription_list *list, pending_calls *pending, client_channel *channel) {
    for (size_t i = 0; i < list->count; i++) {
        subscription *each = list->items[i];
        each->live = false;
        if (each->id)
            pending_add(pending, channel, &channel->out, each->request,
                        subscription_call(each, &each->renewal), SLOT_SINGLE, &each->renewal);
    }
}

ftree_status subscriptions_check_renewed(const subscription_list *list, ftree_error *error) {
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i]->renewal.status != FTREE_OK)
            return error_copy(error, &list->items[i]->renewal);
    return FTREE_OK;
}

void subscriptions_remove(subscription_list *list, size_t at) {
    subscription **all = list->items;
    free(all[at]->request);
    free(all[at]);
    all[at] = all[--list->count];
}

void subscriptions_destroy(subscription_list *list) {
    while (list->count > 0)
        subscriptions_remove(list, list->count - 1);
    free(list->items);
}

subscription *subscriptions_add(subscription_list *list, const rpc_request *request,
                                ftree_result_fn *on_result, void *context, ftree_error *error) {
    rpc_request *copy = request_copy(request, error);
    if (!copy)
        return NULL;
    subscription *self = malloc(sizeof *self);
    if (!self || !array_push(list, self)) {
        free(self);
        free(copy);
        error_no_memory(error);
        return NULL;
    }
    *self = (subscription){.request = copy, .on_result = on_result, .context = context};
    return self;
}
