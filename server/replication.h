/* The daemon's side of a client's mirror; docs/mirror.md has the messages.
 *
 * A feed queues no changes, only which frames have changed since it last sent them. So a mirror
 * that falls behind costs at most a few words a frame, and catches up in one step. */
#ifndef SERVER_REPLICATION_H
#define SERVER_REPLICATION_H

#include "server/methods.h"

ftree_status call_mirror(rpc_call *call);
ftree_status call_mirror_sync(rpc_call *call);

/* During a write. */
void feeds_notice(server *owner, node_id id, unsigned change, ftree_time from);
/* At the end of the loop's turn. */
void feeds_send(server *owner);

/* If it has one. */
void feed_close(connection *link);

#endif
