/* Connects a table reader to a file or to standard input, and reports its errors. */
#ifndef CLIENT_APPS_CLI_INPUT_H
#define CLIENT_APPS_CLI_INPUT_H

#include "client/apps/cli/cli.h"
#include "client/formats/tables/reader.h"

/* These two are entries for a table of options. */
#define CLI_DECIMAL_COMMA_OPTION                                                                   \
    { .name = "decimal-comma", .help = "read a comma as the decimal mark, so that 1,234 is 1.234" }
#define CLI_COLUMNS_OPTION(text)                                                                   \
    { .name = "columns", .type = CLI_TEXT, .values = "LIST", .help = (text) }

typedef struct cli_input {
    const char *name; /* for messages */
    int fd;
    text_lines *lines;
    table_options options; /* from --columns and --decimal-comma */
} cli_input;

/* `path` is "-" for standard input. Returns an exit code. After a failure there is nothing to
 * close. */
int cli_input_open(cli_input *input, const cli_args *args, const char *path);
void cli_input_close(cli_input *input);

/* Like table_next, but flushes stdout before it waits for input, and ends once stdout has failed.
 */
table_row cli_input_next(const cli_input *input, table *reader);

/* Each of these prints a message with the line's number, and returns the exit code. */
int cli_input_fail(const cli_input *input, const table *reader);
int cli_input_report(const cli_input *input, const table *reader, const ftree_error *error);

#endif
