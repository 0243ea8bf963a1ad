/* Estimates the domain's present time from the stamps that arrive. */
#ifndef CLIENT_APPS_ROS2_ROS_TIME_H
#define CLIENT_APPS_ROS2_ROS_TIME_H

#include <frametree/types.h>

/* A zeroed one has seen no stamp. */
typedef struct ros_time {
    bool has_stamp, has_outlier;
    ftree_time stamp;   /* the last that was believed */
    ftree_time outlier; /* the last stamp, if it was not believed */
    double arrived;     /* when `stamp` came, on the monotonic clock */
    bool is_wall_clock; /* `stamp` was near this machine's time then */
} ros_time;

/* A stamp that jumps is believed only when a second one confirms it. So one wrong stamp is not
 * passed on to the frames that the bridge publishes. */
void ros_time_observe(ros_time *self, ftree_time stamp);
/* Returns the last stamp, as suits a simulation. Returns this machine's time if the stamps follow
 * it, or if there have been none. */
ftree_time ros_time_now(const ros_time *self);

#endif
