/* Remembers, from one run to the next, which static frames came from the domain.
 *
 * The daemon keeps them but not their origin. A bridge that starts while the robot is down would
 * latch them back, and a node that then starts could end on the old calibration, not the new. */
#ifndef CLIENT_APPS_ROS2_LEDGER_H
#define CLIENT_APPS_ROS2_LEDGER_H

#include "client/apps/ros2/domain.h"

typedef struct ledger {
    char *path;    /* under the XDG state directory; NULL if there is none */
    void *entries; /* a tsearch(3) tree of the file's lines, one for each frame */
    bool unsaved, told_failure;
} ledger;

/* Each daemon, domain, namespace and prefix has its own. A failure is logged and is not fatal. */
void ledger_open(ledger *self, const settings *wanted);
/* Does nothing unless there is news. */
void ledger_save(ledger *self);
/* Saves too. */
void ledger_close(ledger *self);

void ledger_note(ledger *self, const ros_transform *heard);
/* True if the domain last gave that frame this parent and translation. A frame that has since been
 * set otherwise in the daemon is the daemon's own. */
bool ledger_holds(const ledger *self, const ros_transform *transform);

#endif
