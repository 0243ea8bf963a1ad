/* Chooses the columns of a table of poses whose header names a position and a rotation. */
#ifndef CLIENT_FORMATS_TABLES_POSE_BY_TITLE_H
#define CLIENT_FORMATS_TABLES_POSE_BY_TITLE_H

#include "client/formats/tables/pose_columns.h"

/* `columns->rotation` is already found. Fails with `rows.error` set. */
bool table_bind_pose_by_title(table *self, table_pose_columns *columns, const size_t position[3]);

#endif
