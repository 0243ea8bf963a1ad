/* Finds and reads the column of times. */
#ifndef CLIENT_FORMATS_TABLES_STAMP_H
#define CLIENT_FORMATS_TABLES_STAMP_H

#include "client/formats/tables/values.h"

typedef struct table_stamp {
    table_column column;   /* `at` is TABLE_NO_COLUMN if the table has no stamps */
    size_t nanoseconds_at; /* the second half of a ROS stamp, or TABLE_NO_COLUMN */
} table_stamp;

/* Returns 0 if the title is not that of a stamp. Of several stamps, the highest rank is read. */
int table_stamp_rank(const table_title *title);

/* Each of these fails with `rows.error` set. */

/* Looks in the header. It is no failure if there is no stamp, but it is if there are two. */
bool table_find_stamp(table *self, table_stamp *stamp);
/* Takes the stamps from column `at`, whatever its title. */
bool table_use_stamp(table *self, size_t at, table_stamp *stamp);
bool table_read_stamp(table *self, const table_stamp *stamp, ftree_time *time);

#endif
