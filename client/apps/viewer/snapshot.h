/* A whole tree at a past instant.
 *
 * At an instant the daemon refuses every path through a link that has only a rest pose, such as a
 * wheel that nobody publishes. The live view draws such a link at rest, and a robot should not lose
 * parts when the user pauses. So the frames beyond that link are put together here, link by link.
 */
#ifndef CLIENT_APPS_VIEWER_SNAPSHOT_H
#define CLIENT_APPS_VIEWER_SNAPSHOT_H

#include <frametree/client.h>

/* `pose` is NULL if the frame has none. `gap` is the flag of a lookup. */
typedef void viewer_pose_fn(void *context, const char *name, const ftree_affine *pose, bool gap);

/* Calls `on_pose` for each frame of the target's tree, unless it leaves a failure in `error`. */
void viewer_snapshot(ftree_client *client, const char *target, const ftree_lookup_options *options,
                     viewer_pose_fn *on_pose, void *context, ftree_error *error);

#endif
