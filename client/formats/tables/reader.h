/* Reads a table row by row, in constant memory and without waiting for later lines.
 *
 * The reader finds the header and checks the shape of each row. A layout (points.h, poses.h,
 * joints.h or times.h) says which columns it needs and reads their values:
 *
 *     table_points points;
 *     if (table_points_open(&points, lines, &options, true))
 *         while (table_next(&points.table) == TABLE_DATA && table_points_read(&points, xyz))
 *             ...
 *     table_close(&points.table);
 *
 * Nothing here prints. A function that fails leaves the line and the cause in `rows.error`. */
#ifndef CLIENT_FORMATS_TABLES_READER_H
#define CLIENT_FORMATS_TABLES_READER_H

#include "client/formats/tables/table.h"

/* After TABLE_ERROR, it may be called again only if `rows.error.fatal` is false. */
table_row table_next(table *self);

#endif
