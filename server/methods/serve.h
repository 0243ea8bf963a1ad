/* Splits a session's input into messages, and dispatches them in order. */
#ifndef SERVER_METHODS_SERVE_H
#define SERVER_METHODS_SERVE_H

#include "server/net/session.h"

/* The callbacks for connections that are embedded in sessions. */
extern const connection_callbacks serve_callbacks;

/* Makes the session's next durable write in the open batch. Returns false if the session can add
 * no more to this batch. */
bool serve_batch_write(session *client);

#endif
