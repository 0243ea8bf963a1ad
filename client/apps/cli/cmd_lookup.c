#include "client/apps/cli/answer.h"
#include "client/apps/cli/flags.h"
#include "client/apps/cli/print.h"
#include "client/apps/cli/query.h"
#include "core/base/name.h"

#include <stdio.h>

static void put_transform(const ftree_transform *transform) {
    double numbers[16];
    if (transform->form == FTREE_FORM_MATRIX) {
        cli_matrix_rows(transform, numbers);
        cli_put_matrix("matrix", numbers, 4);
        return;
    }
    cli_put_vec3("translation", transform->pose.translation, "m");
    cli_put_quat(transform->pose.rotation);
    cli_euler(transform->pose.rotation, FTREE_RPY, numbers);
    cli_put_angles("rpy", numbers);
    if (transform->form == FTREE_FORM_TRS)
        cli_put_vec3("scale", transform->trs.scale, NULL);
}

static void put_report(const ftree_result *result) {
    put_transform(&result->transform);
    cli_put_stamp(result->has_stamp, result->stamp);
    char text[TEXT_NUMBER_SIZE];
    double age = cli_age(result);
    cli_put_label("age");
    puts(!result->has_stamp ? "none"
         : isnan(age)       ? "unknown (the stamp is not from the wall clock)"
                            : cli_format_duration(age, text));
    cli_put_flag_rows(cli_flags_of(result));
}

static int run(const cli_args *args) {
    ftree_lookup_options options;
    int code = cli_read_query(args, &options);
    if (code != CLI_DONE)
        return code;
    const char *target = args->operands[0], *source = args->operands[1];
    ftree_result result;
    ftree_error error;
    if (ftree_client_lookup(args->client, target, source, &options, &result, &error) != FTREE_OK) {
        code = cli_report(&error);
        if (error.status == FTREE_SHEARED)
            cli_note("to see a pose with shear, give --matrix");
        return code;
    }
    if (cli_has(args, "json")) {
        cli_json_answer(name_trim(source), &result, NULL);
        putchar('\n');
    } else {
        put_report(&result);
    }
    return CLI_DONE;
}

static const cli_option options[] = {CLI_MATRIX_OPTION, CLI_JSON_OPTION, {0}};

const cli_command cli_lookup_command = {
    .name = "lookup",
    .operands = "TARGET SOURCE",
    .min_operands = 2,
    .max_operands = 2,
    .summary = "Show the pose of one frame in another",
    .description = "The pose of SOURCE in TARGET maps coordinates in SOURCE to coordinates in "
                   "TARGET. Nothing is extrapolated.",
    .example = "frametree lookup base camera\n"
               "frametree lookup map camera --time 1700000000.25 --wait 2 --json",
    .options = {cli_time_options, cli_history_options, cli_strict_options, options},
    .run = run,
};
