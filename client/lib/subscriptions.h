/* A client's subscriptions. They are kept here so that each new connection can renew them. */
#ifndef CLIENT_LIB_SUBSCRIPTIONS_H
#define CLIENT_LIB_SUBSCRIPTIONS_H

#include "client/lib/pending.h"

typedef struct subscription {
    uint64_t id;     /* the id that the caller knows; 0 until the daemon first accepts it */
    uint64_t remote; /* the id that the daemon gave it on this connection */
    bool live;       /* `remote` is valid */
    rpc_request *request;
    ftree_result_fn *on_result;
    void *context;
    ftree_error renewal;
} subscription;

/* A zeroed list is empty. */
typedef ARRAY(subscription *) subscription_list;

/* Appends a subscription with a copy of the request. Returns NULL on failure. */
subscription *subscriptions_add(subscription_list *list, const rpc_request *request,
                                ftree_result_fn *on_result, void *context, ftree_error *error);
void subscriptions_remove(subscription_list *list, size_t at);
void subscriptions_destroy(subscription_list *list);

/* Returns the call that takes the daemon's reply to `self->request`. */
client_call subscription_call(subscription *self, ftree_error *error);
/* Passes a `poses` notification to its subscription's callback. */
void subscriptions_deliver(const subscription_list *list, wire_decoder *decoder, wire_value params);
/* Queues each subscription's request again, on a channel that has just opened. */
void subscriptions_renew(subscription_list *list, pending_calls *pending, client_channel *channel);
/* Returns FTREE_PENDING until all renewals are answered or one has failed. */
ftree_status subscriptions_check_renewed(const subscription_list *list, ftree_error *error);

#endif
