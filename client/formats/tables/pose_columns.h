/* Which columns of a table of poses hold what. */
#ifndef CLIENT_FORMATS_TABLES_POSE_COLUMNS_H
#define CLIENT_FORMATS_TABLES_POSE_COLUMNS_H

#include "client/formats/tables/rotation.h"
#include "client/formats/tables/stamp.h"

enum {
    TABLE_POSE_WIDTH = 7 /* x y z qx qy qz qw */
};

/* Where the stamps of the poses come from. */
typedef enum table_stamps {
    TABLE_STAMPS_OPTIONAL,
    TABLE_STAMPS_REQUIRED,
    TABLE_STAMPS_EXTERNAL /* the caller has them, so the table must have none */
} table_stamps;

typedef struct table_pose_columns {
    /* The caller sets these. */
    table_stamps stamps;
    bool needs_frame;        /* each row must name its frame */
    size_t other_order_line; /* a line of text that gives the columns another order, or 0 */

    bool by_title; /* false if the usual order was assumed */
    table_stamp stamp;
    size_t frame_at, parent_at; /* or TABLE_NO_COLUMN */
    table_column position[3];
    table_rotation rotation;
} table_pose_columns;

table_match table_match_pose(const table_header *header);

/* These two set `rows.error` and return false. */
bool table_refuse_pose_header(table *self, size_t line);
bool table_refuse_duplicate(table *self, const size_t at[2]);

#endif
