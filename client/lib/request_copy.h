/* A copy of a request that owns its target and names, so that each new connection can send it. */
#ifndef CLIENT_LIB_REQUEST_COPY_H
#define CLIENT_LIB_REQUEST_COPY_H

#include "proto/messages/request.h"

/* Release the copy with free(). Returns NULL and sets `error` if a name is invalid or memory has
 * run out. */
rpc_request *request_copy(const rpc_request *request, ftree_error *error);

#endif
