/* Tells the first row of data from the titles, comments, header and units above it. */
#ifndef CLIENT_FORMATS_TABLES_CLASSIFY_H
#define CLIENT_FORMATS_TABLES_CLASSIFY_H

#include "client/formats/tables/table.h"

enum {
    TABLE_FEW_NUMBERS = 3 /* a title or a header has fewer numbers than this */
};

/* Examines the current row, which is not blank. Unless it is data, it is added to the preamble. */
table_row table_classify_row(table *self);

#endif
