/* The private part of ftree_client: a connection, its pending calls and its subscriptions. */
#ifndef CLIENT_LIB_CLIENT_H
#define CLIENT_LIB_CLIENT_H

#include "client/lib/pending.h"
#include "client/lib/subscriptions.h"

struct ftree_client {
    client_channel channel;
    pending_calls pending;
    subscription_list subscriptions;
    uint64_t last_subscription; /* the last id that was given to the caller */
    /* True once the channel is open and the subscriptions are renewed. Until then the caller's
     * requests wait in `held`, so that none of them has been sent if connecting fails. */
    bool connected;
    wire_buffer held;
    bool pipelining;
    bool pinging;      /* a `ping` of the library's own has not been answered yet */
    uint64_t arrivals; /* counts the messages that have come, except the replies to those pings */
    bool timed_out;    /* the last connection ended because the daemon did not answer */
};

/* In a pipeline, queues the request. Otherwise it is the same as client_call_now. */
ftree_status client_call_start(ftree_client *client, const rpc_request *request, client_call call);
/* Connects if necessary, sends the request and waits for the answer. */
ftree_status client_call_now(ftree_client *client, const rpc_request *request, client_call call);
/* Like client_call_now, but never reconnects. It is for a request that is valid only on the current
 * connection. */
ftree_status client_call_here(ftree_client *client, const rpc_request *request, client_call call);
/* Waits until no renewal of a subscription is pending. */
void client_await_renewals(ftree_client *client);

#endif
