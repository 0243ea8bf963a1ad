/* Decides what a jump of a frame's stamps means: a new clock, or only a late or wrong sample.
 *
 * After a reset the old samples lie in the future and would still answer "latest", so they must be
 * cleared. But one wrong stamp must not cost a frame its history. So samples that jump are held
 * until later ones explain them. Each frame and joint is treated separately, because the publishers
 * of one source need not share a clock. */
#ifndef CLIENT_RELAY_CLOCK_H
#define CLIENT_RELAY_CLOCK_H

#include "client/relay/state.h"

/* Queues a sample or a position, or holds it. */
void relay_admit(relay *self, const relay_write *write);
/* Decides on the held samples that have waited long enough, or at the `end` on all of them. */
void relay_resolve_held(relay *self, bool end);
/* True if a sample with this stamp would be held because it is too far ahead. */
bool relay_is_far_ahead(const relay *self, const relay_name *name, ftree_time stamp);

#endif
