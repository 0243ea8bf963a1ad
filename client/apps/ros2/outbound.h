/* Publishes the daemon's frames in the domain, except those that came from the domain. */
#ifndef CLIENT_APPS_ROS2_OUTBOUND_H
#define CLIENT_APPS_ROS2_OUTBOUND_H

#include "client/apps/ros2/inbound.h"

typedef struct outbound outbound;

/* Borrows all four arguments. Returns NULL if memory has run out. */
outbound *outbound_create(ftree_client *client, const domain *to, const inbound *heard,
                          const settings *wanted);
void outbound_destroy(outbound *self);

/* Lists the daemon's frames, and publishes the static ones if any has changed. After it, every
 * moving frame is sent once even if it has not changed, so that a new listener learns of it. */
ftree_status outbound_survey(outbound *self, ftree_error *error);
/* Writes the poses of the moving frames that have changed. */
ftree_status outbound_send_poses(outbound *self, ftree_error *error);

#endif
