/* Checks that a row's fields line up with the columns. Each function fails with `rows.error` set.
 */
#ifndef CLIENT_FORMATS_TABLES_SHAPE_H
#define CLIENT_FORMATS_TABLES_SHAPE_H

#include "client/formats/tables/header.h"

/* Copies the file's header, and lines it up with the first row of data. */
bool table_align_header(table_header *header, const table_header *from, table_rows *rows);
/* Fails if the first row of data could start with a row name that the header does not count. */
bool table_check_row_name(const table_header *header, table_rows *rows);
/* Fails for a row such as "Total,6,7,8". */
bool table_check_not_total(table_rows *rows);
/* Rejects the row because it does not have `width` columns. */
bool table_wrong_width(const table_header *header, table_rows *rows, size_t width);

#endif
