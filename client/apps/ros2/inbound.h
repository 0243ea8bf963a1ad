/* From the domain to the daemon. */
#ifndef CLIENT_APPS_ROS2_INBOUND_H
#define CLIENT_APPS_ROS2_INBOUND_H

#include "client/apps/ros2/ledger.h"
#include "client/relay/relay.h"

typedef struct inbound {
    relay *relay;
    ledger ledger;
    bool has_stamp;
    ftree_time stamp; /* of the last moving transform heard: the domain's idea of now */
    bool told_mismatch;
} inbound;

/* Hands what has arrived to the relay, without waiting. */
void inbound_take(inbound *self, const domain *from);

#endif
