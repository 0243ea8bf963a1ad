#include "client/apps/ros2/discovery.h"

#include "client/apps/ros2/log.h"

#include <ifaddrs.h>
#include <net/if.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* For unicast discovery, each process takes a numbered pair of ports and sends to all the others.
 */
#define LOOPBACK(multicast)                                                                        \
    "<General><Interfaces><NetworkInterface address='127.0.0.1'/></Interfaces>"                    \
    "<AllowMulticast>" multicast "</AllowMulticast></General>"                                     \
    "<Discovery><ParticipantIndex>auto</ParticipantIndex>"                                         \
    "<MaxAutoParticipantIndex>60</MaxAutoParticipantIndex>"                                        \
    "<Peers><Peer address='127.0.0.1'/></Peers></Discovery>"

static bool variable_is(const char *name, const char *value) {
    const char *found = getenv(name);
    return strcmp(found ? found : "", value) == 0;
}

static bool range_is(const char *value) {
    return variable_is("ROS_AUTOMATIC_DISCOVERY_RANGE", value);
}

static bool loopback_has_multicast(void) {
    struct ifaddrs *all;
    if (getifaddrs(&all) != 0)
        return false;
    bool found = false;
    for (const struct ifaddrs *each = all; each; each = each->ifa_next)
        found = found || ((each->ifa_flags & IFF_LOOPBACK) && (each->ifa_flags & IFF_MULTICAST));
    freeifaddrs(all);
    return found;
}

/* A user who limits ROS 2 to this machine does not want another robot's frames either. */
const char *discovery_config(void) {
    bool localhost_only = variable_is("ROS_LOCALHOST_ONLY", "1");
    /* ROS 2 takes a range that it does not know as LOCALHOST. */
    if (!localhost_only && (range_is("") || range_is("SUBNET") || range_is("SYSTEM_DEFAULT")))
        return NULL;
    if (!localhost_only && range_is("OFF"))
        bridge_log("nodes that run with ROS_AUTOMATIC_DISCOVERY_RANGE=OFF cannot be heard by any "
                   "other process; start them with LOCALHOST");
    if (!variable_is("CYCLONEDDS_URI", "")) {
        bridge_log(
            "ROS 2 is restricted to this machine, but the bridge follows only CYCLONEDDS_URI");
        return NULL;
    }
    if (!variable_is("ROS_STATIC_PEERS", ""))
        bridge_log("ROS_STATIC_PEERS is not read; name other machines in CYCLONEDDS_URI");
    /* For ROS_LOCALHOST_ONLY, Humble's rmw_cyclonedds only selects the interface. If that has
     * multicast, its nodes take random ports and announce themselves by multicast alone. */
    return localhost_only && loopback_has_multicast() ? LOOPBACK("spdp") : LOOPBACK("false");
}
