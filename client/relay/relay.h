/* Feeds a source's tf messages to the daemon. Both `play` and the ROS 2 bridge use it.
 *
 * The daemon refuses a whole write if one entry is bad, but a tf source expects each transform to
 * succeed or fail alone. So the relay sends batches, finds the bad entries of a refused batch,
 * writes the others, and reports each frame's problem once. */
#ifndef CLIENT_RELAY_RELAY_H
#define CLIENT_RELAY_RELAY_H

#include "client/relay/types.h"

#include <frametree/client.h>

/* Returns NULL if memory has run out. The relay borrows the client. Other calls may use the client
 * only directly after relay_flush or relay_survey. */
relay *relay_create(ftree_client *client, const relay_options *options);
void relay_destroy(relay *self);

/* Asks the daemon what it holds. Call it first, and at intervals for a live source. It clears an
 * earlier failure, and queues again the static frames that the daemon has lost. */
ftree_status relay_survey(relay *self, ftree_error *error);

/* These two queue a write, and send when enough are queued. After a failure they keep only static
 * frames. */
void relay_transform(relay *self, const tf_transform *transform);
void relay_position(relay *self, const char *joint, double position, ftree_time stamp);
/* Call it between the source's messages, so that a batch does not end inside a message. */
void relay_boundary(relay *self);

/* Sends what is queued and waits for the answers. It fails only if nothing can be written, as after
 * a lost connection or with a wrong token. It then keeps failing until the next survey. */
ftree_status relay_flush(relay *self, ftree_error *error);
bool relay_has_failed(const relay *self);
/* Use this instead of relay_flush at the end of a recording. */
ftree_status relay_finish(relay *self, ftree_error *error);
/* Clears the history of the source's frames and joints, to play it again. Call relay_finish first.
 */
ftree_status relay_rewind(relay *self, ftree_error *error);

/* Call it for each message of a recording, with its log time and that of the last message that was
 * waited for. Returns true if the player must not wait for this one, because it may have a wrong
 * stamp far ahead. The relay holds such samples, and the next message shows whether the gap is
 * real. */
bool relay_defers_wait(relay *self, ftree_time previous, ftree_time logged);

/* True if the source has sent this frame, by its name in the daemon. */
bool relay_has_heard(const relay *self, const char *frame);

/* True if a survey has found a joint in the daemon, or the source has sent one. */
bool relay_has_joints(const relay *self);

relay_totals relay_get_totals(const relay *self);

#endif
