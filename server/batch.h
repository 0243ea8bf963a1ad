/* Durable writes: judged, saved, and only then shown and answered. All that have queued up while
 * the disk was busy share the next commit. */
#ifndef SERVER_BATCH_H
#define SERVER_BATCH_H

#include "server/server.h"

/* Gives the disk its next job, if it is free and there is one. */
void batch_start(server *owner);

#endif
