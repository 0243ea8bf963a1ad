/* Tracks the samples that the daemon has been given for each frame and joint. */
#ifndef CLIENT_RELAY_HISTORY_H
#define CLIENT_RELAY_HISTORY_H

#include "client/relay/state.h"

/* Records a sample or a position, and queues it. */
void relay_accept(relay *self, const relay_write *write);
/* Clears the history of a frame or a joint, here and in the daemon. */
void relay_forget_history(relay *self, relay_name *name);
/* Returns the index in `name->stamps` of the first stamp that is not before `stamp`. */
size_t relay_search_stamps(const relay_name *name, ftree_time stamp);

#endif
