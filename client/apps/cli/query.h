/* The options of the commands that ask for poses, and of those that write at an instant. */
#ifndef CLIENT_APPS_CLI_QUERY_H
#define CLIENT_APPS_CLI_QUERY_H

#include "client/apps/cli/cli.h"

/* For tables of options. */
#define CLI_MATRIX_OPTION                                                                          \
    { .name = "matrix", .help = "print the 4 x 4 matrix, which can hold shear" }
#define CLI_STAMP_OPTION                                                                           \
    {                                                                                              \
        .name = "stamp", .type = CLI_INSTANT, .values = "SECONDS",                                 \
        .help = "when it was so (default: now, by the daemon's clock)"                             \
    }

/* --time, --fixed and --source-time */
extern const cli_option cli_time_options[];
/* --interpolation, --hold, --max-age and --wait */
extern const cli_option cli_history_options[];

/* Reads whichever of those the command has. Returns an exit code. */
int cli_read_query(const cli_args *args, ftree_lookup_options *options);

/* Reads --stamp. */
ftree_write_options cli_read_stamp(const cli_args *args);

#endif
