#include "client/apps/cli/query.h"

const cli_option cli_time_options[] = {
    {.name = "time",
     .type = CLI_WHEN,
     .values = "WHEN",
     .help = "latest (each frame's newest transform; the default), common (the newest instant at "
             "which the whole path is known), seconds, \"90s ago\" or ISO 8601"},
    {.name = "fixed",
     .type = CLI_TEXT,
     .values = "FRAME",
     .help = "a frame that stood still between --source-time and --time"},
    {.name = "source-time",
     .type = CLI_WHEN,
     .values = "WHEN",
     .help = "take the source at this time, and the target at --time; needs --fixed"},
    {0},
};

const cli_option cli_history_options[] = {
    /* In the order of ftree_interpolation. */
    {.name = "interpolation",
     .type = CLI_CHOICE,
     .values = "linear|previous|cubic",
     .help = "how to interpolate between samples (default linear)"},
    CLI_HOLD_OPTION,
    CLI_MAX_AGE_OPTION,
    {.name = "wait",
     .type = CLI_DURATION,
     .values = "SECONDS",
     .help = "wait this long for frames or samples that are not there yet"},
    {.name = "as-of",
     .type = CLI_REVISION,
     .values = "REVISION",
     .help = "use the definitions as they were at this revision, instead of the current ones"},
    {0},
};

const cli_option cli_strict_options[] = {
    {.name = "max-gap",
     .type = CLI_POSITIVE,
     .values = "SECONDS",
     .help = "refuse to interpolate between samples that are further apart than this"},
    {.name = "strict",
     .help = "refuse a pose that would be flagged: a rest pose, a sample from before a restart, "
             "or a gap in the samples"},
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
        .max_gap = cli_number(args, "max-gap", 0),
        .strict = cli_has(args, "strict"),
        .has_as_of = cli_has(args, "as-of"),
        .as_of = cli_revision(args, "as-of"),
    };
    if (cli_has(args, "fixed") != cli_has(args, "source-time") && !cli_has(args, "times"))
        return cli_usage(args, "--fixed and --source-time must be given together");
    return CLI_DONE;
}

ftree_write_options cli_read_stamp(const cli_args *args) {
    return (ftree_write_options){.has_stamp = cli_has(args, "stamp"),
                                 .stamp = cli_when(args, "stamp").instant};
}
