/* Answers a read from an excerpt (see server/archive/excerpt.h), on another thread. The session
 * waits meanwhile, and the loop goes on. */
#ifndef SERVER_METHODS_PAST_H
#define SERVER_METHODS_PAST_H

#include "server/methods/handlers.h"
#include "server/watch/read.h"

/* Returns false if memory has run out. */
bool past_readers_open(server *owner);
/* Call this after the sessions have closed. Free `owner->past_readers` after the loop has. */
void past_readers_close(server *owner);

/* True if the disk may hold what memory lacked, when it gave this error for the request. */
bool past_may_mend(const ftree_tree *tree, const rpc_request *request, const ftree_error *error);

/* True if past_run has paused this call before. */
bool past_has_begun(const rpc_call *call);

/* Like heavy_run, this may set `call->paused` and return FTREE_PENDING.
 *
 * If the request has a timeout, and a write may still fix it, there are two cases. With `retries`,
 * it is tried again until the time is up. Otherwise this returns FTREE_PENDING without pausing, and
 * the caller opens a wait, which reads only memory. */
ftree_status past_run(rpc_call *call, read_fn *read, bool retries);

#endif
