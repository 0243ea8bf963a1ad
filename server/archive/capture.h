/* Turns what happens to the tree into updates of the archive. Frames that expire are left out. Each
 * function does nothing if `self` is NULL. */
#ifndef SERVER_ARCHIVE_CAPTURE_H
#define SERVER_ARCHIVE_CAPTURE_H

#include "server/archive/archive.h"

/* Has the tree report the samples of each write, including those too old to stay in memory. */
void capture_attach(archive *self);
/* Call this from the tree's observer. */
void capture_notice(archive *self, node_id id, unsigned change);
/* Call this when the held batch has been saved, just before it is released. */
void capture_batch(archive *self);
/* Call this after `clear_history`. NULL names mean all frames. */
void capture_clear(archive *self, const char *const *names, size_t count);

#endif
