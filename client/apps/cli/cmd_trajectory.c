#include "client/apps/cli/flags.h"
#include "client/apps/cli/input.h"
#include "client/apps/cli/print.h"
#include "client/apps/cli/query.h"
#include "client/formats/tables/times.h"
#include "client/formats/text/time.h"

#include <stdlib.h>
#include <string.h>

enum {
    BATCH = 10000
};

/* Instants that are collected and then sent in one request. */
typedef struct batch {
    const cli_args *args;
    ftree_lookup_options options;
    ftree_flags warned; /* the flags that stderr has been told of */
    size_t count;
    ftree_time times[BATCH];
    size_t lines[BATCH]; /* each instant's line of input, or 0 */
    ftree_pose poses[BATCH];
} batch;

/* A request has one set of flags for all its poses, so this asks for one instant again. After a
 * failure it leaves `flags` as they are, and returns false. */
static bool find_flags(const batch *pending, ftree_time time, ftree_flags *flags) {
    const cli_args *args = pending->args;
    ftree_lookup_options options = {.interpolation = pending->options.interpolation,
                                    .hold = pending->options.hold,
                                    .has_as_of = pending->options.has_as_of,
                                    .as_of = pending->options.as_of};
    ftree_pose pose;
    ftree_flags found;
    if (ftree_client_trajectory_with_flags(args->client, args->operands[0], args->operands[1],
                                           &time, 1, &options, &pose, &found, NULL) != FTREE_OK)
        return false;
    *flags = found;
    return true;
}

static void put_json(ftree_time time, ftree_pose pose, ftree_flags flags) {
    ftree_transform transform = ftree_rigid(pose);
    cli_json_open();
    cli_json_instant("stamp", true, time);
    cli_json_transform(&transform);
    cli_json_flags(flags);
    cli_json_close();
    putchar('\n');
}

static bool print_poses(batch *pending, size_t first, size_t count, ftree_error *error) {
    const cli_args *args = pending->args;
    const ftree_time *times = &pending->times[first];
    ftree_pose *poses = &pending->poses[first];
    ftree_flags flags;
    if (ftree_client_trajectory_with_flags(args->client, args->operands[0], args->operands[1],
                                           times, count, &pending->options, poses, &flags,
                                           error) != FTREE_OK)
        return false;
    bool json = cli_has(args, "json"), flagged = cli_is_flagged(flags);
    if (flagged && !json) {
        cli_warn_of_flags(args->operands[1], flags, pending->warned);
        pending->warned = flags;
    }
    bool ask_again = json && flagged && count > 1;
    for (size_t i = 0; i < count; i++) {
        ftree_flags own = flags;
        ask_again = ask_again && find_flags(pending, times[i], &own);
        if (json)
            put_json(times[i], poses[i], own);
        else
            cli_put_tum(times[i], poses[i]);
    }
    return true;
}

static int flush_batch(batch *pending) {
    size_t count = pending->count;
    pending->count = 0;
    ftree_error error;
    if (count == 0 || print_poses(pending, 0, count, &error))
        return CLI_DONE;
    if (pending->lines[0] == 0 || !ftree_is_refusal(error.status))
        return cli_report(&error);
    /* Ask again one at a time, so that the rows before the refused one are answered. The first
     * request has already waited. */
    double timeout = pending->options.timeout;
    pending->options.timeout = 0;
    for (size_t i = 0; i < count; i++)
        if (!print_poses(pending, i, 1, &error))
            return cli_report_at(&error, "standard input, line %zu", pending->lines[i]);
    pending->options.timeout = timeout;
    return CLI_DONE;
}

static int add(batch *pending, ftree_time time) {
    pending->times[pending->count++] = time;
    return pending->count == BATCH ? flush_batch(pending) : CLI_DONE;
}

static int add_operands(batch *pending) {
    int code = CLI_DONE;
    for (const char **word = pending->args->operands + 2; *word && code == CLI_DONE; word++) {
        ftree_time time;
        const char *wanted = text_parse_time(*word, pending->args->now, &time);
        if (wanted)
            return cli_usage(pending->args, "'%s' is not a time; give %s", *word, wanted);
        code = add(pending, time);
    }
    return code;
}

static int add_range(batch *pending) {
    const cli_args *args = pending->args;
    ftree_time time = cli_when(args, "from").instant, last = cli_when(args, "to").instant,
               step = cli_when(args, "step").instant;
    if (step <= 0 || last < time)
        return cli_usage(args, "--step must be above 0, and --to must not be before --from");
    int code = add(pending, time);
    /* The subtraction is unsigned because the span can exceed int64. */
    while (code == CLI_DONE && !ferror(stdout) && (uint64_t)last - (uint64_t)time >= (uint64_t)step)
        code = add(pending, time += step);
    return code;
}

static int add_rows(batch *pending, const cli_input *input, table_times *times) {
    int code = CLI_DONE;
    for (table_row row;
         code == CLI_DONE && (row = cli_input_next(input, &times->table)) != TABLE_END;) {
        ftree_time time = 0;
        if (row == TABLE_ERROR || (row == TABLE_DATA && !table_times_read(times, &time)))
            return cli_input_fail(input, &times->table);
        if (row == TABLE_DATA) {
            pending->lines[pending->count] = times->table.rows.line.number;
            code = add(pending, time);
        }
        if (code == CLI_DONE && !text_lines_ready(input->lines))
            code = flush_batch(pending);
    }
    return code;
}

static int add_input(batch *pending) {
    cli_input input;
    int code = cli_input_open(&input, pending->args, "-");
    if (code != CLI_DONE)
        return code;
    table_times times;
    code = table_times_open(&times, input.lines, &input.options)
               ? add_rows(pending, &input, &times)
               : cli_usage(pending->args, "%s", times.table.rows.error.cause);
    table_close(&times.table);
    cli_input_close(&input);
    return code;
}

static int run(const cli_args *args) {
    int range = cli_has(args, "from") + cli_has(args, "to") + cli_has(args, "step");
    if (range != (args->operand_count > 2 ? 0 : 3))
        return cli_usage(args, "give either times, or '-', or all of --from, --to and --step");
    bool piped = args->operand_count == 3 && strcmp(args->operands[2], "-") == 0;
    if (!piped && cli_has(args, "columns"))
        return cli_usage(args, "--columns needs '-', which reads rows from standard input");
    batch *pending = cli_allocate(1, sizeof *pending);
    pending->args = args;
    int code = cli_read_query(args, &pending->options);
    if (code == CLI_DONE)
        code = range ? add_range(pending) : piped ? add_input(pending) : add_operands(pending);
    /* The rows before a bad row are still answered. */
    if (code == CLI_DONE || piped) {
        int last = flush_batch(pending);
        code = code == CLI_DONE ? last : code;
    }
    free(pending);
    return code;
}

static const cli_option options[] = {
    {.name = "from", .type = CLI_INSTANT, .values = "TIME", .help = "the first instant"},
    {.name = "to",
     .type = CLI_INSTANT,
     .values = "TIME",
     .help = "the end of the range, which is included if a step lands on it"},
    {.name = "step", .type = CLI_SECONDS, .values = "SECONDS", .help = "the time between instants"},
    CLI_COLUMNS_OPTION("with '-', the column of times by title or by number from 1, with an "
                       "optional unit, as in 2 or exposure[ms]"),
    CLI_DECIMAL_COMMA_OPTION,
    CLI_JSON_OPTION,
    {0},
};

const cli_command cli_trajectory_command = {
    .name = "trajectory",
    .operands = "TARGET SOURCE [TIME... | -]",
    .min_operands = 2,
    .max_operands = CLI_ANY,
    .summary = "Print the poses of a frame at many instants",
    .description =
        "Prints a line for each instant in the TUM format: stamp x y z qx qy qz qw. "
        "The path must be rigid.\n"
        "With '-', the instants come from standard input: the column titled time or stamp, or else "
        "the first.",
    .example = "frametree trajectory map base --from 10 --to 12 --step 0.01\n"
               "frametree trajectory map camera - --interpolation cubic < exposures.txt",
    .options = {options, cli_history_options, cli_strict_options},
    .run = run,
};
