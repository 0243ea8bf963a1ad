/* Keeps a copy of the tree's samples in shared memory, for the mirrors on this machine. The segment
 * exists only while a session uses it, and the work of a write does not depend on how many do. */
#ifndef SERVER_SHM_SHARING_H
#define SERVER_SHM_SHARING_H

#include "server/net/session.h"

/* Makes the session a reader, and sends it the segment's descriptor with its next output.
 * A new segment is filled in slices. Until it is whole this returns FTREE_PENDING, and must be
 * called again. */
ftree_status sharing_join(session *client, ftree_error *error);
/* It does nothing if the session is not a reader. */
void sharing_leave(session *client);
/* Stops writing to the segment, which a program can keep mapped after its connection has ended.
 * Every session stops being a reader, and the next to join gets a new segment. */
void sharing_abandon(server *owner);

/* Records a change. It is called during a write. */
void sharing_notice(server *owner, node_id id, unsigned change, ftree_time from);
/* Shows the recorded changes to the readers. It is called between writes, before any output is
 * sent. If there is no room for them, every session stops being a reader. */
void sharing_commit(server *owner);

/* Returns the segment's `shape` as of the last commit, or 0 if there is no segment. */
uint64_t sharing_shape(const server *owner);
/* Returns the offset of the frame's slot, or 0 if it has none. There must be a segment. */
uint64_t sharing_slot(const server *owner, node_id id);

#endif
