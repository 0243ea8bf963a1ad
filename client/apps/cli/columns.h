/* Finds which three columns of a table hold the coordinates. */
#ifndef CLIENT_APPS_CLI_COLUMNS_H
#define CLIENT_APPS_CLI_COLUMNS_H

#include "client/apps/cli/rows.h"

typedef struct cli_columns {
    cli_field titles[3]; /* to look for in a header; empty where --columns gave a number */
    size_t at[3];        /* from 0 */
    bool chosen;         /* by --columns */
    bool titled;         /* a header had the titles */
    bool header;         /* a row that is no comment has been taken for a header */
    bool misplaced;      /* the header has some of the titles, and not in the first three columns */
    bool settled;        /* data has begun */
    size_t header_count; /* of columns in the header */
} cli_columns;

/* Reads --columns, and returns an exit code. */
int cli_columns_start(const cli_args *args, cli_columns *columns);
/* Takes each row in turn. Returns an exit code; `*data` says that the row holds coordinates at
 * `at`, and is not a header, a comment or blank. */
int cli_columns_take(cli_columns *columns, const cli_rows *rows, bool *data);

#endif
