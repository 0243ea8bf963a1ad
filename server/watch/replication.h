/* The daemon's side of a client's mirror. docs/reference/mirror.md describes the messages.
 *
 * A replication does not queue changes. It records only which frames have changed since it last
 * sent them. A mirror that falls behind therefore costs a few words for each frame, and catches up
 * in one step. A mirror that reads shared memory is sent definitions only. */
#ifndef SERVER_WATCH_REPLICATION_H
#define SERVER_WATCH_REPLICATION_H

#include "server/net/session.h"

/* Starts to replicate the named frames, or all frames if `names` is NULL. The names are copied. The
 * session owns the replication until replication_close. */
ftree_status replication_open(session *client, const char *const *names, size_t count,
                              ftree_error *error);
/* Replies to the request `id` once all changes so far have been sent. */
ftree_status replication_sync(session *client, uint64_t id, ftree_error *error);
/* Call this when the session has stopped reading shared memory. It then gets a new snapshot. */
void replication_wake(session *client);
/* It does nothing if the session has no replication. */
void replication_close(session *client);

/* Records a change in every replication. It is called during a write. */
void replication_notice(server *owner, node_id id, unsigned change, ftree_time from);
/* Sends the recorded changes. It is called at the end of each loop iteration, after
 * sharing_commit. Returns true if some mirrors must wait for the next iteration. */
bool replication_send(server *owner);

#endif
