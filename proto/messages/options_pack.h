/* Packs the options of a request. */
#ifndef PROTO_MESSAGES_OPTIONS_PACK_H
#define PROTO_MESSAGES_OPTIONS_PACK_H

#include "proto/messages/request.h"

/* Appends a map of the options that the method takes and that differ from their default. The
 * request must have been validated. */
void options_pack(wire_buffer *out, const rpc_request *request);

#endif
