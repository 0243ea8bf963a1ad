/* Decides whether a stamp that jumps is a reset of the clock or a single late or wrong sample. */
#ifndef CLIENT_RELAY_CLOCK_H
#define CLIENT_RELAY_CLOCK_H

#include "client/relay/state.h"

/* Queues a sample or a position. If its stamp has jumped, holds it until later ones explain it. */
void relay_admit(relay *self, const relay_write *write);
/* Decides on the held samples of a live source that have waited long enough, or at the `end` on
 * all. */
void relay_resolve_held(relay *self, bool end);
/* Clears the history of a frame or a joint in the daemon. */
void relay_forget_history(relay *self, relay_name *name);

#endif
