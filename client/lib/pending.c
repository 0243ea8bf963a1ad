#include "client/lib/pending.h"

#include "core/base/error.h"
#include "core/base/monotonic.h"
#include "proto/messages/lookup_fast.h"

#define NO_SLOT SIZE_MAX

void pending_init(pending_calls *self) {
    *self = (pending_calls){.first_free = NO_SLOT};
}

void pending_destroy(pending_calls *self) {
    free(self->slots.items);
}

ftree_status pending_add(pending_calls *self, client_channel *channel, wire_buffer *out,
                         const rpc_request *request, client_call call, slot_state state,
                         ftree_error *refusal) {
    if (self->first_free == NO_SLOT) {
        if (!array_push(&self->slots, (call_slot){.next_free = NO_SLOT}))
            return error_no_memory(refusal);
        self->first_free = self->slots.count - 1;
    }
    ftree_status status = request_pack(out, self->first_free, request, refusal);
    if (status != FTREE_OK)
        return status;
    call_slot *slot = &self->slots.items[self->first_free];
    self->first_free = slot->next_free;
    *slot = (call_slot){.call = call, .state = state, .writes = request_is_write(request)};
    if (self->count++ == 0)
        channel->last_activity = monotonic_now();
    if (request->lookup.timeout > self->longest_wait)
        self->longest_wait = request->lookup.timeout;
    if (call.error)
        call.error->status = FTREE_PENDING;
    return FTREE_PENDING;
}

void pending_fail_pipeline(pending_calls *self, const ftree_error *failure) {
    if (self->pipeline_failure.status == FTREE_OK)
        self->pipeline_failure = *failure;
}

static void complete(pending_calls *self, size_t id, const ftree_error *failure) {
    call_slot *slot = &self->slots.items[id];
    if (failure && slot->state == SLOT_PIPELINED)
        pending_fail_pipeline(self, failure);
    (void)(failure ? error_copy(slot->call.error, failure) : error_none(slot->call.error));
    slot->state = SLOT_FREE;
    slot->next_free = self->first_free;
    self->first_free = id;
    if (--self->count == 0)
        self->longest_wait = 0;
}

void pending_take_reply(pending_calls *self, channel_message *message) {
    size_t id = message->rpc.id;
    if (message->rpc.id >= self->slots.count || self->slots.items[id].state == SLOT_FREE) {
        decode_fail(&message->decoder, FTREE_INVALID, "it replies to a request that was not sent");
        return;
    }
    const client_call *call = &self->slots.items[id].call;
    ftree_error refusal;
    wire_value error = message->rpc.error;
    if (error)
        decode_error(&message->decoder, error, &refusal);
    else if (call->finish)
        call->finish(call, &message->decoder, message->rpc.result);
    if (message->decoder.status == FTREE_OK)
        complete(self, id, error ? &refusal : NULL);
}

bool pending_take_fast_reply(pending_calls *self, client_channel *channel) {
    const char *bytes;
    fast_reply reply;
    size_t size = channel_unread(channel, &bytes);
    if ((size = fast_read_reply(bytes, size, &reply)) == 0 || reply.id >= self->slots.count)
        return false;
    const call_slot *slot = &self->slots.items[reply.id];
    if (slot->state == SLOT_FREE || !slot->call.is_lookup)
        return false;
    fast_reply_to_result(&reply, slot->call.out);
    channel_take(channel, size);
    complete(self, reply.id, NULL);
    return true;
}

void pending_fail_all(pending_calls *self, const ftree_error *reason, bool were_sent) {
    ftree_error unknown;
    error_format(&unknown, FTREE_NO_REPLY, NULL, "%s; the write may or may not have been made",
                 reason->message);
    for (size_t id = 0; id < self->slots.count; id++)
        if (self->slots.items[id].state != SLOT_FREE)
            complete(self, id, were_sent && self->slots.items[id].writes ? &unknown : reason);
}

void pending_drop_single_calls(pending_calls *self) {
    for (size_t id = 0; id < self->slots.count; id++)
        if (self->slots.items[id].state == SLOT_SINGLE)
            complete(self, id, NULL);
}
