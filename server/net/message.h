/* Decodes a client's message into a request. */
#ifndef SERVER_NET_MESSAGE_H
#define SERVER_NET_MESSAGE_H

#include "core/tree/storage/nodes.h"
#include "proto/messages/request.h"
#include "proto/wire/rpc.h"

/* The request is valid for as long as the decoder's zone. A source that is named twice is kept
 * once. */
void message_decode(const ftree_tree *tree, wire_decoder *decoder, rpc_method method,
                    const rpc_message *message, rpc_request *request);

#endif
