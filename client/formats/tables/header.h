/* A row that may be the header of a table. */
#ifndef CLIENT_FORMATS_TABLES_HEADER_H
#define CLIENT_FORMATS_TABLES_HEADER_H

#include "client/formats/tables/rows.h"
#include "client/formats/tables/title.h"

#include <stdint.h>

enum {
    TABLE_MAX_TITLES = 16384
};

#define TABLE_NO_COLUMN SIZE_MAX

/* How well a row's titles describe the columns that a command needs. */
typedef enum table_match {
    TABLE_MATCH_NONE,
    TABLE_MATCH_PARTIAL,
    TABLE_MATCH_COMPLETE
} table_match;

/* A zeroed header is empty; free(header.titles.items) ends it. */
typedef struct table_header {
    ARRAY(table_title) titles;
    size_t line;   /* 0 if the titles do not come from the file */
    char comment;  /* as in table_rows */
    size_t fields; /* in its line, with the empty ones at the end */
    bool quoted;   /* its first title is in quotes */
    table_match match;
} table_header;

/* Each of these returns false after setting `rows->error`. */

/* Takes the titles from the current row. */
bool table_header_read(table_header *header, table_rows *rows);
/* Takes the units from the current row, which is a row of units. */
bool table_header_read_units(table_header *header, table_rows *rows);
/* Adds empty titles until there are `count`. */
bool table_header_pad(table_header *header, table_rows *rows, size_t count);

/* Returns true if the current row holds the units of the header's columns. */
bool table_is_units_row(const table_header *header, const table_rows *rows);
/* Returns true if the header has as many columns as the current row. */
bool table_header_fits(const table_header *header, const table_rows *rows);
/* Returns true for a comment that reads like a sentence, such as "# id of the scan". */
bool table_header_is_prose(const table_header *header);
bool table_header_states_units(const table_header *header);

#endif
