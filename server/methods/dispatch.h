/* Checks who may call a method, decodes the request, calls the handler, and packs the reply. */
#ifndef SERVER_METHODS_DISPATCH_H
#define SERVER_METHODS_DISPATCH_H

#include "proto/messages/methods.h"
#include "proto/wire/rpc.h"
#include "server/net/session.h"

/* Appends the reply to `out`, if one is due now. FTREE_PENDING means that nothing was done, because
 * the write must wait for the batch that is being saved, or the read has paused the session. */
ftree_status dispatch_message(session *client, rpc_method method, const rpc_message *message,
                              wire_buffer *out);

/* Answers a cheap request straight from its bytes. Returns the size of the request, or 0 if it must
 * be unpacked and given to dispatch_message. */
size_t dispatch_fast(session *client, const char *bytes, size_t available);

#endif
