#include "client/apps/cli/flags.h"
#include "client/apps/cli/print.h"
#include "client/apps/cli/query.h"

#include <stdio.h>

static int run(const cli_args *args) {
    ftree_lookup_options options;
    int code = cli_read_query(args, &options);
    if (code != CLI_DONE)
        return code;
    if (cli_has(args, "time") && options.time.kind == FTREE_LATEST)
        return cli_usage(args, "a velocity needs all transforms at one instant, so --time must be "
                               "common or an instant");
    ftree_velocity velocity;
    ftree_error error;
    if (ftree_client_velocity(args->client, args->operands[0], args->operands[1],
                              cli_number(args, "window", 0), &options, &velocity,
                              &error) != FTREE_OK)
        return cli_report(&error);
    if (cli_has(args, "json")) {
        cli_json_open();
        cli_json_instant("stamp", velocity.has_stamp, velocity.stamp);
        cli_json_vec3("linear", velocity.linear);
        cli_json_vec3("angular", velocity.angular);
        cli_json_flags(velocity.flags);
        cli_json_close();
        putchar('\n');
    } else {
        cli_put_vec3("linear", velocity.linear, "m/s");
        cli_put_vec3("angular", velocity.angular, "rad/s");
        cli_put_stamp(velocity.has_stamp, velocity.stamp);
        cli_put_flag_rows(velocity.flags);
    }
    return CLI_DONE;
}

static const cli_option options[] = {
    {.name = "time",
     .type = CLI_WHEN,
     .values = "WHEN",
     .help = "the end of the window: a time, or common (the newest instant at which the whole path "
             "is known; the default)"},
    {.name = "window",
     .type = CLI_POSITIVE,
     .values = "SECONDS",
     .help = "average over this long (default 0.1)"},
    CLI_JSON_OPTION,
    {0},
};

const cli_command cli_velocity_command = {
    .name = "velocity",
    .operands = "TARGET SOURCE",
    .min_operands = 2,
    .max_operands = 2,
    .summary = "Show how fast one frame moves in another",
    .description =
        "Gives the velocity of the origin of SOURCE relative to TARGET, in the axes of TARGET.",
    .example = "frametree velocity map base --window 0.5",
    .options = {options, cli_history_options, cli_strict_options},
    .run = run,
};
