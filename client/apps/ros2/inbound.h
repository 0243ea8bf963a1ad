/* Passes the domain's messages to the daemon. */
#ifndef CLIENT_APPS_ROS2_INBOUND_H
#define CLIENT_APPS_ROS2_INBOUND_H

#include "client/apps/ros2/static_record.h"
#include "client/relay/relay.h"

typedef struct inbound {
    relay *relay;
    static_record static_record;
    bool has_stamp;
    ftree_time stamp; /* of the last moving transform, which is taken as the domain's time */
    bool reported_mismatch;
} inbound;

/* Hands what has arrived to the relay, without waiting. */
void inbound_take(inbound *self, const domain *from);

#endif
