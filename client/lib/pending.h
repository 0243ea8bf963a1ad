/* The calls that a client has queued or sent, and that have not been answered yet. */
#ifndef CLIENT_LIB_PENDING_H
#define CLIENT_LIB_PENDING_H

#include "client/lib/channel.h"
#include "core/base/array.h"

/* Says how to decode a reply and where to put it. */
typedef struct client_call client_call;
struct client_call {
    /* Decodes the result. It is NULL if the result holds nothing of use. */
    void (*finish)(const client_call *call, wire_decoder *decoder, wire_value result);
    void *out;
    size_t count;
    union {
        ftree_name_fn *on_name;
        ftree_result_fn *on_result;
        ftree_frame_fn *on_frame;
        ftree_sample_fn *on_sample;
        ftree_metrics_fn *on_metrics;
    };
    void *context;
    ftree_error *error;
    ftree_change_fn *on_change; /* of an edit or of `log` */
    void *change_context;
    bool is_lookup; /* `out` is an ftree_result, which the fast decoder may fill in */
};

typedef enum slot_state {
    SLOT_FREE,
    SLOT_SINGLE,
    SLOT_PIPELINED
} slot_state;

/* A request's id is the index of its slot. */
typedef struct call_slot {
    client_call call;
    slot_state state;
    bool writes;
    size_t next_free;
} call_slot;

typedef struct pending_calls {
    ARRAY(call_slot) slots;
    size_t first_free, count;
    double longest_wait;          /* the longest `timeout` of a pending call, in seconds */
    ftree_error pipeline_failure; /* the first failure of a pipelined call */
} pending_calls;

void pending_init(pending_calls *self);
void pending_destroy(pending_calls *self);

static inline bool request_is_write(const rpc_request *request) {
    return method_shapes[request->method].effect != EFFECT_READ;
}

/* Packs the request into `out`, which is or will be sent on `channel`, and records the call.
 * Returns FTREE_PENDING, or a failure that `refusal` explains. */
ftree_status pending_add(pending_calls *self, client_channel *channel, wire_buffer *out,
                         const rpc_request *request, client_call call, slot_state state,
                         ftree_error *refusal);

/* Completes the call that the message answers. A malformed reply fails the message's decoder. */
void pending_take_reply(pending_calls *self, channel_message *message);
/* Completes a lookup if the channel's next bytes are a reply that the fast decoder knows. */
bool pending_take_fast_reply(pending_calls *self, client_channel *channel);

/* Fails every call. If they `were_sent`, a write is told that its outcome is unknown. */
void pending_fail_all(pending_calls *self, const ftree_error *reason, bool were_sent);
/* Ends the calls outside the pipeline as successes, without a reply. */
void pending_drop_single_calls(pending_calls *self);
/* Records the failure, unless the pipeline already has one. */
void pending_fail_pipeline(pending_calls *self, const ftree_error *failure);

#endif
