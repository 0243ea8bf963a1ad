/* `subscribe` and `unsubscribe`. */
#ifndef SERVER_SUBSCRIPTIONS_H
#define SERVER_SUBSCRIPTIONS_H

#include "server/methods.h"

ftree_status call_subscribe(rpc_call *call);
ftree_status call_unsubscribe(rpc_call *call);

#endif
