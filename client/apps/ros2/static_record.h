/* A file that records which static frames came from the domain, for the bridge's next run.
 *
 * The daemon keeps those frames, but not where they came from. Without this record, a bridge that
 * starts while the robot is down would publish them back on /tf_static. A node that starts later
 * could then end up with the old calibration instead of the new one. */
#ifndef CLIENT_APPS_ROS2_STATIC_RECORD_H
#define CLIENT_APPS_ROS2_STATIC_RECORD_H

#include "client/apps/ros2/domain.h"
#include "core/base/array.h"
#include "core/base/name_table.h"

typedef struct static_entry {
    char *frame;
    char *line; /* its line in the file; NULL if memory ran out */
} static_entry;

typedef struct static_record {
    char *path; /* under the XDG state directory; NULL if there is none */
    ARRAY(static_entry) entries;
    name_table index; /* of the entries, by frame */
    bool unsaved, reported_failure;
} static_record;

/* There is one file for each daemon, domain, static topic and prefix. A failure is not fatal. */
void static_record_open(static_record *self, const settings *wanted);
/* Writes the file if anything has changed. A failure is logged once. */
void static_record_save(static_record *self);
/* Also saves the file. */
void static_record_close(static_record *self);

void static_record_add(static_record *self, const ros_transform *heard);
/* Returns true if the domain last gave the frame this parent and translation. A frame that was
 * changed in the daemon since then no longer counts as the domain's. */
bool static_record_has(const static_record *self, const ros_transform *transform);

#endif
