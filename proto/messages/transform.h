/* Runs a decoded `transform`, with or without `times`. */
#ifndef PROTO_MESSAGES_TRANSFORM_H
#define PROTO_MESSAGES_TRANSFORM_H

#include "proto/messages/request.h"

#include <frametree/tree.h>

ftree_status request_run_transform(const ftree_tree *tree, const rpc_request *request,
                                   ftree_error *error);

#endif
