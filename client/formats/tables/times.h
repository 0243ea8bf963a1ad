/* A table of instants: one column of times among any others. */
#ifndef CLIENT_FORMATS_TABLES_TIMES_H
#define CLIENT_FORMATS_TABLES_TIMES_H

#include "client/formats/tables/stamp.h"

typedef struct table_times {
    table table;
    table_stamp stamp;
} table_times;

bool table_times_open(table_times *self, text_lines *lines, const table_options *options);
/* Reads the current row. */
bool table_times_read(table_times *self, ftree_time *time);

#endif
