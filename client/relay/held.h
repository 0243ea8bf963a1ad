/* Holds back a frame's samples while it is unclear what a jump of their stamps means. */
#ifndef CLIENT_RELAY_HELD_H
#define CLIENT_RELAY_HELD_H

#include "client/relay/state.h"

void relay_hold(relay *self, const relay_write *write);
/* Queues the held samples, except those that are older than the daemon's history. */
void relay_release_held(relay *self, relay_name *name);
/* Skips the held samples, because their stamp is wrong. */
void relay_skip_held(relay *self, relay_name *name);
/* Reports that the clock has gone back to `stamp`, and clears the history. */
void relay_reset(relay *self, relay_name *name, ftree_time stamp);

#endif
