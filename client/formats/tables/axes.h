/* Finds the columns of a position and of a quaternion by their titles.
 *
 * A title such as "pose.position.x", "tx" or "x_map" has an axis and a stem, which is the rest of
 * it. Titles with the same stem form a group. The stem tells a position from a velocity or a
 * rotation. */
#ifndef CLIENT_FORMATS_TABLES_AXES_H
#define CLIENT_FORMATS_TABLES_AXES_H

#include "client/formats/tables/header.h"

typedef enum table_search {
    TABLE_MISSING,
    TABLE_FOUND,
    TABLE_AMBIGUOUS /* `at[0]` and `at[1]` are then two columns that compete */
} table_search;

/* Returns 'x', 'y', 'z' or 'w', or 0 if the title has no axis. */
char table_title_axis(const table_title *title);

/* With `any_vector`, a velocity or a normal is taken if there is no position. */
table_search table_find_position(const table_header *header, bool any_vector, size_t at[3]);
/* The order in `at` is x, y, z, w. */
table_search table_find_quaternion(const table_header *header, size_t at[4]);

#endif
