/* A request that owns its target and its names, to be sent again on each new connection. */
#ifndef CLIENT_LIB_KEPT_REQUEST_H
#define CLIENT_LIB_KEPT_REQUEST_H

#include "proto/messages/request.h"

/* One allocation, which free() ends. NULL, with a reason, if a name is invalid or memory short. */
rpc_request *request_keep(const rpc_request *request, ftree_error *error);

#endif
