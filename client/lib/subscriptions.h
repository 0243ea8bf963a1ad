/* A client's subscriptions, which outlive its connections. */
#ifndef CLIENT_LIB_SUBSCRIPTIONS_H
#define CLIENT_LIB_SUBSCRIPTIONS_H

#include "client/lib/client.h"

/* Of a `poses` notification. */
void subscriptions_deliver(ftree_client *client, wire_decoder *decoder, wire_value params);
/* Asks for each again, on a channel that has just opened. */
void subscriptions_renew(ftree_client *client);
/* FTREE_PENDING until all of those are answered, or one has failed. */
ftree_status subscriptions_check_renewed(const ftree_client *client, ftree_error *error);
void subscriptions_destroy(ftree_client *client);

#endif
