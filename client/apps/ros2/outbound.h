/* From the daemon to the domain: every frame that did not come from there. */
#ifndef CLIENT_APPS_ROS2_OUTBOUND_H
#define CLIENT_APPS_ROS2_OUTBOUND_H

#include "client/apps/ros2/inbound.h"

typedef struct outbound outbound;

/* NULL when out of memory. Borrows all four. */
outbound *outbound_create(ftree_client *client, const domain *to, const inbound *heard,
                          const settings *wanted);
void outbound_destroy(outbound *self);

/* Lists the daemon's frames, and writes the static ones if any has changed. The next poses are all
 * sent, new or not, so that a late joiner learns of a frame that stands still. */
ftree_status outbound_survey(outbound *self, ftree_error *error);
/* Writes the poses of the moving frames that have changed. */
ftree_status outbound_send_poses(outbound *self, ftree_error *error);

#endif
