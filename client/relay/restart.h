/* Decides whether a recording's clock has restarted within the daemon's history.
 *
 * The evidence is the frame's held samples, which lie behind its newest one. After a restart they
 * advance steadily and the old clock does not come back. Late samples are few or irregular, or fill
 * a gap, or are followed by a jump back to the old clock. */
#ifndef CLIENT_RELAY_RESTART_H
#define CLIENT_RELAY_RESTART_H

#include "client/relay/state.h"

/* `next` is the stamp that ends the held samples. It is NULL if none has come. */
bool relay_has_restarted(const relay *self, const relay_name *name, const ftree_time *next);

#endif
