/* Changes the titles of a header as --columns says. */
#ifndef CLIENT_FORMATS_TABLES_COLUMNS_APPLY_H
#define CLIENT_FORMATS_TABLES_COLUMNS_APPLY_H

#include "client/formats/tables/columns_option.h"

/* `header` is empty if the table has none. The current row is the first row of data. It fails with
 * `rows->error` set. */
bool table_columns_apply(const table_columns_option *option, table_header *header,
                         table_rows *rows);

#endif
