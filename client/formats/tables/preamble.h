/* What stands above the first row of data: titles, comments, the header and a row of units.
 *
 * Which line is the header depends on the number of columns in the data. So the likeliest lines are
 * kept until the first row of data arrives. */
#ifndef CLIENT_FORMATS_TABLES_PREAMBLE_H
#define CLIENT_FORMATS_TABLES_PREAMBLE_H

#include "client/formats/tables/header.h"

enum {
    TABLE_CANDIDATES = 8,
    TABLE_MAX_PREAMBLE = 100 /* lines that are neither blank nor comments */
};

/* A unit that a line mentions in free text, such as "# positions in mm". */
typedef struct table_unit_remark {
    size_t line;
    char unit[TABLE_UNIT_SIZE];
} table_unit_remark;

/* A zeroed preamble is empty. */
typedef struct table_preamble {
    table_header candidates[TABLE_CANDIDATES];
    table_header *last; /* the candidate on the last line that was not blank, or NULL */
    bool has_header;    /* a complete header was found outside the comments */
    size_t text_lines;  /* how many lines were neither blank nor comments */
    size_t first_text_line;
    size_t first_doubtful_line, last_doubtful_line; /* text with numbers, which may be bad data */
    /* The last two for each quantity, because the last one may be the header itself. */
    table_unit_remark remarks[TABLE_UNITLESS][2];
} table_preamble;

/* Keeps `*header`, and gives the caller another header's memory in exchange. */
void table_preamble_add(table_preamble *preamble, table_header *header);
/* Notes the units that the current row mentions. */
void table_preamble_note_units(table_preamble *preamble, const table_rows *rows);
void table_preamble_free(table_preamble *preamble);

/* Returns the header of a table whose first row of data is the current row, or NULL. */
const table_header *table_preamble_header(const table_preamble *preamble, const table_rows *rows);
/* Returns the line that is most like a header, whether or not it fits the data, or NULL. */
const table_header *table_preamble_best(const table_preamble *preamble);
/* Returns a remark on any line but the header's, or NULL. */
const table_unit_remark *table_preamble_remark(const table_preamble *preamble,
                                               table_quantity quantity, size_t header_line);

#endif
