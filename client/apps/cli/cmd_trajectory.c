#include "client/apps/cli/print.h"
#include "client/apps/cli/query.h"
#include "client/apps/cli/rows.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    BATCH = 10000
};

/* Instants that wait to be asked for together. */
typedef struct batch {
    const cli_args *args;
    ftree_lookup_options options;
    size_t count;
    ftree_time times[BATCH];
    size_t lines[BATCH]; /* where they come from rows; else 0 */
    ftree_pose poses[BATCH];
} batch;

static bool answer(batch *pending, size_t first, size_t count, ftree_error *error) {
    const cli_args *args = pending->args;
    if (ftree_client_trajectory(args->client, args->operands[0], args->operands[1],
                                &pending->times[first], count, &pending->options,
                                &pending->poses[first], error) != FTREE_OK)
        return false;
    bool json = cli_has(args, "json");
    for (size_t i = first; i < first + count; i++) {
        if (json) {
            ftree_transform transform = ftree_rigid(pending->poses[i]);
            cli_json_open();
            cli_json_instant("stamp", true, pending->times[i]);
            cli_json_transform(&transform);
            cli_json_close();
            putchar('\n');
        } else {
            cli_put_tum(pending->times[i], pending->poses[i]);
        }
    }
    return true;
}

static int ask(batch *pending) {
    size_t count = pending->count;
    pending->count = 0;
    ftree_error error;
    if (count == 0 || answer(pending, 0, count, &error))
        return CLI_DONE;
    if (pending->lines[0] == 0 || !ftree_is_refusal(error.status))
        return cli_report(&error);
    /* One by one, to answer the rows before the one at fault. The waiting has been done. */
    double timeout = pending->options.timeout;
    pending->options.timeout = 0;
    for (size_t i = 0; i < count; i++)
        if (!answer(pending, i, 1, &error))
            return cli_report_at(&error, "standard input, line %zu", pending->lines[i]);
    pending->options.timeout = timeout;
    return CLI_DONE;
}

static int add(batch *pending, ftree_time time) {
    pending->times[pending->count++] = time;
    return pending->count == BATCH ? ask(pending) : CLI_DONE;
}

static int add_operands(batch *pending) {
    int code = CLI_DONE;
    for (const char **word = pending->args->operands + 2; *word && code == CLI_DONE; word++) {
        ftree_time time;
        if (!text_parse_seconds(*word, strlen(*word), &time))
            return cli_usage(pending->args, "'%s' is not a time in decimal seconds", *word);
        code = add(pending, time);
    }
    return code;
}

static int add_range(batch *pending) {
    const cli_args *args = pending->args;
    ftree_time time = cli_when(args, "from").instant, last = cli_when(args, "to").instant,
               step = cli_when(args, "step").instant;
    if (step <= 0 || last < time)
        return cli_usage(args, "--step must be above 0, and --to not before --from");
    int code = add(pending, time);
    /* Unsigned, since the span can exceed int64. */
    while (code == CLI_DONE && !ferror(stdout) && (uint64_t)last - (uint64_t)time >= (uint64_t)step)
        code = add(pending, time += step);
    return code;
}

/* Where the times are. */
typedef struct time_column {
    size_t at;
    size_t header_count; /* 0 without a header */
    bool settled;        /* by a row that is no comment */
} time_column;

/* True for "1,5", unless a header has shown that it is two columns. */
static bool could_be_fraction(const cli_rows *rows, time_column column) {
    cli_field time = rows->fields[column.at];
    return rows->separator == ',' && rows->count > column.header_count &&
           strspn(time.text, "+-0123456789") == time.length && time.text[time.length] == ',' &&
           isdigit((unsigned char)time.text[time.length + 1]);
}

static int add_row(batch *pending, cli_rows *rows, time_column *column) {
    size_t titled = cli_rows_find_stamp(rows);
    bool is_header = rows->numbers == 0 && titled < rows->count;
    if (is_header && !(rows->comment && column->settled))
        *column = (time_column){titled, rows->count, !rows->comment};
    if (is_header || rows->comment)
        return CLI_DONE;
    /* A comment is a header only if it fits the data; else it may merely speak of time. */
    if (!column->settled && column->header_count != rows->count)
        *column = (time_column){0};
    column->settled = true;
    /* Among spaces, a blank or a name of two words would move another number to its place. */
    bool shifted = column->at > 0 && rows->separator == ' ' && rows->count != column->header_count;
    if (shifted || rows->count <= column->at)
        return cli_rows_fail(rows, "it has %zu columns, but the header has %zu", rows->count,
                             column->header_count);
    if (could_be_fraction(rows, *column))
        return cli_rows_fail(rows, "its comma may be a decimal mark or part two columns; give "
                                   "--decimal-comma, or a header such as 'time,id'");
    ftree_time time;
    pending->lines[pending->count] = rows->line.number;
    return cli_rows_instant(rows, rows->fields[column->at], &time) ? add(pending, time)
                                                                   : CLI_FAILED;
}

static int add_rows(batch *pending) {
    cli_rows rows;
    time_column column = {0};
    int code = cli_rows_open(&rows, pending->args, "-", 1);
    if (code != CLI_DONE)
        return code;
    while (code == CLI_DONE && cli_rows_next(&rows)) {
        if (rows.count > 0)
            code = add_row(pending, &rows, &column);
        if (code == CLI_DONE && !text_lines_ready(rows.lines))
            code = ask(pending);
    }
    return cli_rows_close(&rows, code);
}

static int run(const cli_args *args) {
    int range = cli_has(args, "from") + cli_has(args, "to") + cli_has(args, "step");
    if (range != (args->operand_count > 2 ? 0 : 3))
        return cli_usage(args, "give either times, or '-', or all of --from, --to and --step");
    bool piped = args->operand_count == 3 && strcmp(args->operands[2], "-") == 0;
    batch *pending = cli_allocate(1, sizeof *pending);
    pending->args = args;
    int code = cli_read_query(args, &pending->options);
    if (code == CLI_DONE)
        code = range ? add_range(pending) : piped ? add_rows(pending) : add_operands(pending);
    /* The rows before a bad one are answered, however they arrived. */
    if (code == CLI_DONE || piped) {
        int last = ask(pending);
        code = code == CLI_DONE ? last : code;
    }
    free(pending);
    return code;
}

static const cli_option options[] = {
    {.name = "from", .type = CLI_INSTANT, .values = "SECONDS", .help = "the first instant"},
    {.name = "to", .type = CLI_INSTANT, .values = "SECONDS", .help = "go no further than this"},
    {.name = "step", .type = CLI_INSTANT, .values = "SECONDS", .help = "between instants"},
    CLI_JSON_OPTION,
    {0},
};

const cli_command cli_trajectory_command = {
    .name = "trajectory",
    .operands = "TARGET SOURCE [SECONDS... | -]",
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
    .options = {options, cli_row_options, cli_history_options},
    .run = run,
};
