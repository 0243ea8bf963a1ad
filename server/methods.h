/* From a message to its method: who may call it, one call on the tree, and the reply. */
#ifndef SERVER_METHODS_H
#define SERVER_METHODS_H

#include "proto/messages/request.h"
#include "proto/wire/rpc.h"
#include "server/connection.h"

typedef struct rpc_call {
    connection *link;
    ftree_tree *tree;
    const rpc_message *message;
    rpc_request request;
    wire_buffer *out; /* for the result alone */
    bool deferred;    /* the method has seen to it that the reply is sent */
    ftree_error error;
} rpc_call;

/* Appends the reply to `out`, if one is due now. FTREE_PENDING means that nothing was done, since
 * the write has to wait for the batch that is being saved. */
ftree_status methods_call(connection *link, rpc_method method, const rpc_message *message,
                          wire_buffer *out);

/* Decodes into the decoder's zone. A source that is named twice is kept once. */
void methods_decode(const ftree_tree *tree, wire_decoder *decoder, rpc_method method,
                    const rpc_message *message, rpc_request *request);

/* No one is told of a refused notification, so it is counted and logged. */
void methods_refuse_notification(connection *link, uint64_t count, const ftree_error *error);

#endif
