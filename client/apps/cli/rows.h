/* Rows of fields from a file or a pipe, as people, programs and spreadsheets write them.
 *
 * Fields are parted by semicolons, tabs, commas or runs of white space, and may be in double
 * quotes. A row that has the separator of the rows above it uses that. Any other uses the first, in
 * that order, that finds enough numbers in it; where the decimal mark is known to be a comma,
 * commas come last. */
#ifndef CLIENT_APPS_CLI_ROWS_H
#define CLIENT_APPS_CLI_ROWS_H

#include "client/apps/cli/cli.h"
#include "client/formats/text/lines.h"

/* A span of the line, less white space and quotes. */
typedef struct cli_field {
    char *text;
    size_t length;
} cli_field;

typedef struct cli_rows {
    const char *name; /* for messages */
    text_line line;
    cli_field *fields;
    size_t count;   /* of fields, less empty ones at the end; 0 for a blank row */
    size_t numbers; /* how many of them look like numbers */
    bool comment;   /* the line starts with '#'; the fields are what follows */
    char separator; /* ' ' for white space */
    char mark;      /* the file's decimal mark; 0 until a number or --decimal-comma has shown it */

    size_t wanted, capacity;
    char usual; /* the separator of the last row that had enough fields, or 0 */
    int fd;
    text_lines *lines;
} cli_rows;

/* --decimal-comma */
extern const cli_option cli_row_options[];

/* "-" is standard input. `wanted` is how many numbers a row of data holds at least. Returns an exit
 * code; after a failure there is nothing to close. */
int cli_rows_open(cli_rows *rows, const cli_args *args, const char *path, size_t wanted);
/* False at the end or on a failure, which cli_rows_close reports. Flushes stdout before it waits
 * for input, and ends once stdout has failed. */
bool cli_rows_next(cli_rows *rows);
/* Returns `code`, or CLI_FAILED with a message if reading failed. */
int cli_rows_close(cli_rows *rows, int code);

/* Each of these reports a failure with the line's number. */
bool cli_rows_number(cli_rows *rows, cli_field field, bool allow_nan, double *number);
bool cli_rows_instant(cli_rows *rows, cli_field field, ftree_time *instant);
int cli_rows_fail(const cli_rows *rows, const char *format, ...) CLI_PRINTF(2);
int cli_rows_report(const cli_rows *rows, const ftree_error *error);

/* Terminates the field in place, which spoils the line but not its other fields. */
char *cli_field_string(cli_field field);
/* True for what was meant as a number, readable or not: "1.0m", "1D+00", "#N/A". */
bool cli_field_starts_as_value(cli_field field);
/* Whatever the case. */
bool cli_field_is(cli_field field, const char *word);
/* True for the usual titles of a column of times. */
bool cli_field_is_stamp(cli_field field);
/* The row's first such title; `rows->count` if it has none. */
size_t cli_rows_find_stamp(const cli_rows *rows);

#endif
