/* The inside of ftree_client: the calls in flight, and the connection that they share. */
#ifndef CLIENT_LIB_CLIENT_H
#define CLIENT_LIB_CLIENT_H

#include "client/lib/channel.h"
#include "core/base/array.h"

/* Where a reply goes. */
typedef struct client_call client_call;
struct client_call {
    /* NULL where the result says nothing. */
    void (*finish)(const client_call *call, wire_decoder *decoder, wire_value result);
    void *out;
    size_t count;
    union {
        ftree_name_fn *on_name;
        ftree_result_fn *on_result;
        ftree_frame_fn *on_frame;
    };
    void *context;
    ftree_error *error;
    bool is_lookup; /* `out` is an ftree_result, which the fast way may fill in itself */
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

struct ftree_client {
    client_channel channel;
    ARRAY(call_slot) slots;
    size_t first_free, pending;
    double longest_wait; /* that a pending call has allowed the daemon */
    /* The channel is open and the subscriptions are renewed. Until then the caller's requests are
     * `held`, so that a failure to connect has sent none of them. */
    bool connected;
    wire_buffer held;
    bool pipelining;
    bool fell_silent; /* how the last connection ended */
    ftree_error pipeline_failure;
    ARRAY(struct client_subscription *) subscriptions;
    uint64_t last_subscription;
};

/* Queues the request in a pipeline; else as client_call_now. */
ftree_status client_call_start(ftree_client *client, const rpc_request *request, client_call call);
/* Waits for the answer, connecting first if need be. */
ftree_status client_call_now(ftree_client *client, const rpc_request *request, client_call call);
/* The same on the present connection only, for a request that means nothing on another. */
ftree_status client_call_here(ftree_client *client, const rpc_request *request, client_call call);
/* Queues it on a channel that has just opened, ahead of the held ones. `call.error` is needed. */
void client_call_ahead(ftree_client *client, const rpc_request *request, client_call call);
/* Returns once no such call is pending. */
void client_await_calls_ahead(ftree_client *client);

#endif
