/* Asks the daemon for the kind and the newest stamp of each frame. */
#ifndef CLIENT_RELAY_RESYNC_H
#define CLIENT_RELAY_RESYNC_H

#include "client/relay/state.h"

/* No samples may be in flight: call relay_await_samples first. */
void relay_list_frames(relay *self);

#endif
