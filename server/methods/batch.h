/* Group commit. A durable write is checked and saved, and only then becomes visible and is
 * answered. All writes that arrive while the disk is busy share the next commit. */
#ifndef SERVER_METHODS_BATCH_H
#define SERVER_METHODS_BATCH_H

#include "server/net/state.h"

/* Starts the next save, if the saver is idle and there is something to save. */
void batch_start(server *owner);

#endif
