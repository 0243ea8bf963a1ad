/* Chooses the columns of a table of poses whose titles are absent or unknown. They must then be in
 * the order of TUM or KITTI. */
#ifndef CLIENT_FORMATS_TABLES_POSE_BY_ORDER_H
#define CLIENT_FORMATS_TABLES_POSE_BY_ORDER_H

#include "client/formats/tables/pose_columns.h"

/* Fails with `rows.error` set. */
bool table_bind_pose_by_order(table *self, table_pose_columns *columns);

#endif
