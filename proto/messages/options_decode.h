/* Decodes the options of a request. */
#ifndef PROTO_MESSAGES_OPTIONS_DECODE_H
#define PROTO_MESSAGES_OPTIONS_DECODE_H

#include "proto/messages/request.h"

/* Sets the members of `request` from the map, and refuses an option that its method does not take.
 * Text and lists belong to the decoder's zone. */
void options_decode(wire_decoder *decoder, wire_value map, rpc_request *request);

#endif
