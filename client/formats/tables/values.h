/* Reads numbers and times from a table's columns. Each function fails with `rows.error` set. */
#ifndef CLIENT_FORMATS_TABLES_VALUES_H
#define CLIENT_FORMATS_TABLES_VALUES_H

#include "client/formats/tables/table.h"

#include <frametree/error.h>

typedef struct table_column {
    size_t at;       /* from 0 */
    double per_base; /* as in table_unit */
} table_column;

/* Makes column `at` a needed one, and finds its unit. Without a stated unit, it is in metres,
 * seconds or radians. */
bool table_use_column(table *self, size_t at, table_quantity quantity, table_column *column);
/* Does the same for x, y and z, and checks that a unit is not stated for only some of them. */
bool table_use_lengths(table *self, const size_t at[3], table_column columns[3]);
/* Returns an empty title if the column has none. */
const table_title *table_title_at(const table *self, size_t at);
/* Returns the line to name in a message about the titles. Without a header, it is the current one.
 */
size_t table_header_line(const table *self);

/* These two may turn a decimal comma into a point, in place. */
bool table_read_number(table_rows *rows, table_field field, bool allow_nan, double *number);
/* The result is exact. `per_second` is 1, 1e3, 1e6 or 1e9. */
bool table_read_time(table_rows *rows, table_field field, double per_second, ftree_time *time);
/* Reads a finite number from the current row, in metres or radians. */
bool table_read_column(table *self, table_column column, double *number);

#endif
