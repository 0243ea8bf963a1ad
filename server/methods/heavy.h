/* Runs a read on the loop if it is light, and as a job if it is heavy. */
#ifndef SERVER_METHODS_HEAVY_H
#define SERVER_METHODS_HEAVY_H

#include "server/methods/handlers.h"

/* Runs `read` and returns its outcome. `cost` is an estimate from cost.h. `read` must change
 * nothing but the call, since it may run in another process.
 *
 * If it cannot run now, this sets `call->paused` and returns FTREE_PENDING, and the handler is
 * called again later. Once a job has sent the result, this sets `call->deferred`. */
ftree_status heavy_run(rpc_call *call, method_handler *read, uint64_t cost);

/* Arranges for the handler to be called again in the next iteration. Returns FTREE_PENDING. */
ftree_status heavy_pause(rpc_call *call);

#endif
