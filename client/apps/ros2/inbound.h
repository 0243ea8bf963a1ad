/* Passes the domain's messages to the daemon. */
#ifndef CLIENT_APPS_ROS2_INBOUND_H
#define CLIENT_APPS_ROS2_INBOUND_H

#include "client/apps/ros2/ros_time.h"
#include "client/apps/ros2/static_record.h"
#include "client/relay/relay.h"

typedef struct inbound {
    relay *relay;
    static_record static_record;
    ros_time time;
    bool has_heard_tf; /* until then, joint states set the time */
    bool reported_mismatch;
} inbound;

/* Hands what has arrived to the relay, without waiting. */
void inbound_take(inbound *self, const domain *from);

#endif
