/* The options of the commands that ask for poses, and of those that write at an instant. */
#ifndef CLIENT_APPS_CLI_QUERY_H
#define CLIENT_APPS_CLI_QUERY_H

#include "client/apps/cli/cli.h"

/* For tables of options. */
#define CLI_MATRIX_OPTION                                                                          \
    { .name = "matrix", .help = "print the 4 x 4 matrix, which can hold shear" }
#define CLI_STAMP_OPTION                                                                           \
    {                                                                                              \
        .name = "stamp", .type = CLI_INSTANT, .values = "TIME",                                    \
        .help = "the time of the sample (default: now, by the daemon's clock)"                     \
    }
#define CLI_HOLD_OPTION                                                                            \
    {                                                                                              \
        .name = "hold", .type = CLI_DURATION, .values = "SECONDS",                                 \
        .help = "keep using a frame's newest sample for this long after its stamp"                 \
    }
#define CLI_MAX_AGE_OPTION                                                                         \
    {                                                                                              \
        .name = "max-age", .type = CLI_POSITIVE, .values = "SECONDS",                              \
        .help = "refuse if a moving frame on the path has had no new sample for this long"         \
    }

/* --time, --fixed and --source-time */
extern const cli_option cli_time_options[];
/* --interpolation, --hold, --max-age, --wait and --as-of */
extern const cli_option cli_history_options[];
/* --max-gap and --strict */
extern const cli_option cli_strict_options[];

/* Reads whichever of those the command has. Returns an exit code. */
int cli_read_query(const cli_args *args, ftree_lookup_options *options);

/* Reads --stamp. */
ftree_write_options cli_read_stamp(const cli_args *args);

#endif
