#include "client/apps/cli/query.h"

const cli_option cli_time_options[] = {
    {.name = "time",
     .type = CLI_WHEN,
     .values = "WHEN",
     .help = "latest (each link's newest pose; the default), common (the newest instant that all "
             "links have), or seconds"},
    {.name = "fixed",
     .type = CLI_TEXT,
     .values = "FRAME",
     .help = "carry the source from --source-time to --time through this frame"},
    {.name = "source-time",
     .type = CLI_WHEN,
     .values = "WHEN",
     .help = "when the source is taken, with --fixed"},
    {0},
};

const cli_option cli_history_options[] = {
    /* In the order of ftree_interpolation. */
    {.name = "interpolation",
     .type = CLI_CHOICE,
     .values = "linear|previous|cubic",
     .help = "between samples (default linear)"},
    {.name = "hold",
     .type = CLI_DURATION,
     .values = "SECONDS",
     .help = "let a link's newest sample answer for this long after its stamp"},
    {.name = "max-age",
     .type = CLI_POSITIVE,
     .values = "SECONDS",
     .help = "refuse if a moving link has been silent for this long"},
    {.name = "wait",
     .type = CLI_DURATION,
     .values = "SECONDS",
     .help = "wait this long for frames or samples that are not there yet"},
    {0},
};

int cli_read_query(const cli_args *args, ftree_lookup_options *options) {
    *options = (ftree_lookup_options){
        .time = cli_when(args, "time"),
        .interpolation = (ftree_interpolation)cli_choice(args, "interpolation"),
        .matrix = cli_has(args, "matrix"),
        .hold = cli_number(args, "hold", 0),
        .max_age = cli_number(args, "max-age", 0),
        .timeout = cli_number(args, "wait", 0),
        .fixed = cli_text(args, "fixed", NULL),
        .source_time = cli_when(args, "source-time"),
    };
    if (cli_has(args, "fixed") != cli_has(args, "source-time"))
        return cli_usage(args, "--fixed and --source-time go together");
    return CLI_DONE;
}

ftree_write_options cli_read_stamp(const cli_args *args) {
    return (ftree_write_options){.has_stamp = cli_has(args, "stamp"),
                                 .stamp = cli_when(args, "stamp").instant};
}
