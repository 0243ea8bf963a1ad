/* A table of joint positions. Either a header names the joints, or each row has the form
 * "[STAMP] NAME=POSITION...". */
#ifndef CLIENT_FORMATS_TABLES_JOINTS_H
#define CLIENT_FORMATS_TABLES_JOINTS_H

#include "client/formats/tables/stamp.h"

#include <frametree/types.h>

/* Returns TABLE_ANGLE for a joint that turns, TABLE_LENGTH for one that slides, and TABLE_UNITLESS
 * if no joint has that name. */
typedef table_quantity table_joint_fn(void *context, const char *name);
/* Returns the name of the one joint that differs from `name` only in letter case, or else `name`.
 */
typedef const char *table_spelling_fn(void *context, const char *name);

typedef struct table_joints {
    table table;
    table_joint_fn *find_joint;
    table_spelling_fn *spell_joint;
    void *context;
    bool degrees; /* angles without a stated unit are in degrees */
    bool has_pairs;
    table_stamp stamp;
    ARRAY(table_column) columns; /* one for each position, unless the rows have pairs */

    /* The current row, in radians and metres. The names are valid until the next row. */
    ARRAY(ftree_position) positions;
    bool has_stamp;
    ftree_time time;
} table_joints;

/* Set the two functions, `context` and `degrees` first, and zero the other members. */
bool table_joints_open(table_joints *self, text_lines *lines, const table_options *options);
/* It closes `table` too. */
void table_joints_close(table_joints *self);
/* Reads the current row. */
bool table_joints_read(table_joints *self);

#endif
