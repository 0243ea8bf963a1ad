/* A table of points or vectors: three columns of coordinates among any others. */
#ifndef CLIENT_FORMATS_TABLES_POINTS_H
#define CLIENT_FORMATS_TABLES_POINTS_H

#include "client/formats/tables/stamp.h"

typedef struct table_points {
    table table;
    bool are_positions; /* false for vectors and normals, which may be in any one unit */
    bool has_stamps;    /* the caller sets this if it needs each point's time */
    table_column columns[3];
    table_stamp stamp;
} table_points;

bool table_points_open(table_points *self, text_lines *lines, const table_options *options,
                       bool are_positions);
/* Reads the current row, in the table's own units. A coordinate may be NaN. */
bool table_points_read(table_points *self, double xyz[3]);
bool table_points_read_stamp(table_points *self, ftree_time *time);

#endif
