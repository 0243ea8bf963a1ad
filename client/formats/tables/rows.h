/* Splits lines into fields, and holds the reason why a table could not be read.
 *
 * Fields may be separated by semicolons, tabs, commas or runs of white space, and may be in double
 * quotes. A row that has the separator of the rows above it is split at that separator. For any
 * other row, the first separator in the order above that finds enough numbers is used. Commas are
 * tried last if the decimal mark is known to be a comma. */
#ifndef CLIENT_FORMATS_TABLES_ROWS_H
#define CLIENT_FORMATS_TABLES_ROWS_H

#include "client/formats/tables/field.h"
#include "client/formats/text/lines.h"
#include "core/base/array.h"

typedef struct table_error {
    size_t line;
    bool fatal; /* false if only this row is bad, so that later rows can still be read */
    char cause[400];
} table_error;

typedef struct table_rows {
    /* The caller sets these. */
    text_lines *lines;
    size_t wanted; /* the fewest numbers that a row of data holds */
    char mark;     /* the decimal mark, or 0 until a number has shown it */
    bool mixed;    /* a row of numbers may mix separators and end with a # comment */

    /* The current row. */
    text_line line;
    ARRAY(table_field) fields;
    size_t count;   /* of fields, without the empty ones at the end; 0 for a blank row */
    size_t numbers; /* how many of the fields look like numbers */
    char comment;   /* '#' or '%' if the line is a comment; the fields are then the rest of it */
    char separator; /* ' ' stands for white space */

    char usual; /* the separator of the last row that had enough fields, or 0 */
    table_error error;
} table_rows;

/* Returns false at the end of the input, and after a failure, which sets `error.fatal`. */
bool table_rows_next(table_rows *rows);
/* Returns an empty field for a column that the row does not have. */
table_field table_rows_field(const table_rows *rows, size_t column);

/* These two set `rows->error` and return false. The first rejects the current row. The second
 * rejects the whole table, because of the given line. */
__attribute__((format(printf, 2, 3))) bool table_bad_row(table_rows *rows, const char *format, ...);
__attribute__((format(printf, 3, 4))) bool table_refuse(table_rows *rows, size_t line,
                                                        const char *format, ...);

#endif
