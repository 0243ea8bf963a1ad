/* A table of poses, such as a TUM, EuRoC or KITTI trajectory. */
#ifndef CLIENT_FORMATS_TABLES_POSES_H
#define CLIENT_FORMATS_TABLES_POSES_H

#include "client/formats/tables/pose_columns.h"

#include <frametree/types.h>

typedef struct table_pose {
    const char *frame, *parent; /* may be NULL; they are valid until the next row */
    bool has_stamp;
    ftree_time stamp;
    ftree_pose pose;
} table_pose;

/* A name that the user gave. It replaces the table's column, which must then hold only one name. */
typedef struct table_name {
    const char *given; /* or NULL */
    char replaced[FTREE_NAME_MAX + 1];
} table_name;

typedef struct table_poses {
    table table;
    table_pose_columns columns;
    table_name frame, parent;
} table_poses;

/* Set `columns.stamps`, `columns.needs_frame` and the given names first, and zero the rest. */
bool table_poses_open(table_poses *self, text_lines *lines, const table_options *options);
/* Reads the current row. */
bool table_poses_read(table_poses *self, table_pose *pose);

#endif
