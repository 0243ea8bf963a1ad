/* Keeps the source's static frames, and reports one that changes. */
#ifndef CLIENT_RELAY_STATICS_H
#define CLIENT_RELAY_STATICS_H

#include "client/relay/state.h"

/* Queues the frame, unless the source has already sent the same. */
void relay_queue_static(relay *self, const relay_write *write);
/* Reports if the source's static frame is about to replace a different one in the daemon. */
void relay_compare_static(relay *self, relay_name *name, const ftree_frame *existing);

#endif
