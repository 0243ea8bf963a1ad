/* The handlers of the methods. Each row of RPC_METHODS has one, named call_NAME. */
#ifndef SERVER_METHODS_HANDLERS_H
#define SERVER_METHODS_HANDLERS_H

#include "proto/messages/request.h"
#include "proto/wire/rpc.h"
#include "server/net/session.h"

/* One call of a method. The message and the request are valid only until the handler returns. */
typedef struct rpc_call {
    session *client;
    ftree_tree *tree;
    const rpc_message *message;
    rpc_request request;
    wire_buffer *out; /* The handler appends the result here. It is discarded on failure. */
    bool deferred;    /* The handler sets this if it has arranged for a later reply. */
    bool paused;      /* It has put the session in a queue, and is to be called again. */
    ftree_error error;
} rpc_call;

/* The caller has checked the client's rights and decoded the request. */
typedef ftree_status method_handler(rpc_call *call);

#define X(id, name, ...) method_handler call_##name;
RPC_METHODS(X)
#undef X

/* The fast path of `lookup`, which appends the whole reply to the client's output. Returns the size
 * of the request, or 0 if the bytes must take the general path. */
size_t call_lookup_fast(session *client, const char *bytes, size_t available);

#endif
