/* Chooses how DDS finds other participants, from ROS 2's environment variables. */
#ifndef CLIENT_APPS_ROS2_DISCOVERY_H
#define CLIENT_APPS_ROS2_DISCOVERY_H

/* Returns a Cyclone DDS configuration, or NULL to leave it to CYCLONEDDS_URI and the defaults. Logs
 * each variable that will not have the effect that the user may expect. */
const char *discovery_config(void);

#endif
