#include "client/apps/cli/pose_options.h"
#include "client/apps/cli/query.h"
#include "client/apps/cli/rows.h"
#include "client/formats/text/titles.h"

#include <string.h>
#include <strings.h>

/* In the order that rows without a header have. */
typedef enum column {
    STAMP,
    FRAME,
    PARENT,
    X,
    Y,
    Z,
    QX,
    QY,
    QZ,
    QW,
    COLUMN_COUNT
} column;

enum {
    POSE_COLUMNS = COLUMN_COUNT - X
};

/* Which field of a row holds what. The header or the first row settles it, so that a row with a
 * field missing is an error and not a shorter form. */
typedef struct layout {
    bool has[COLUMN_COUNT];
    size_t at[COLUMN_COUNT];
    size_t count; /* of fields; 0 until it is settled */
} layout;

static column column_titled(cli_field title) {
    static const char *const titles[COLUMN_COUNT][2] = {
        {"stamp", "stamp"}, {"frame", "child"}, {"parent", "parent"}, {"x", "tx"},  {"y", "ty"},
        {"z", "tz"},        {"qx", "qx"},       {"qy", "qy"},         {"qz", "qz"}, {"qw", "qw"}};
    if (cli_field_is_stamp(title))
        return STAMP;
    column found = STAMP;
    while (found < COLUMN_COUNT && !cli_field_is(title, titles[found][0]) &&
           !cli_field_is(title, titles[found][1]))
        found++;
    return found;
}

static bool is_scale(cli_field title) {
    return cli_field_is(title, "sx") || strncasecmp(title.text, "scale", 5) == 0;
}

/* False unless the titles describe a sample. Other columns are skipped only where none of them can
 * be part of it: a stamp or a parent under another title, or a scale. */
static bool read_header(const cli_rows *rows, bool frame_named, layout *order) {
    layout read = {.count = rows->count};
    bool others = false;
    for (size_t i = 0; i < rows->count; i++) {
        column titled = column_titled(rows->fields[i]);
        if (titled == COLUMN_COUNT ? is_scale(rows->fields[i]) : read.has[titled])
            return false;
        others |= titled == COLUMN_COUNT;
        if (titled != COLUMN_COUNT) {
            read.has[titled] = true;
            read.at[titled] = i;
        }
    }
    for (column needed = X; needed < COLUMN_COUNT; needed++)
        if (!read.has[needed])
            return false;
    if (frame_named ? read.has[FRAME] || read.has[PARENT] : !read.has[FRAME])
        return false;
    if (others && (rows->comment || !read.has[STAMP] || !(frame_named || read.has[PARENT])))
        return false;
    *order = read;
    return true;
}

static int settle_layout(const cli_rows *rows, bool frame_named, layout *order) {
    size_t unstamped = POSE_COLUMNS + (frame_named ? 0 : 2);
    if (rows->count != unstamped && rows->count != unstamped + 1)
        return cli_rows_fail(rows, "it has %zu columns; expected [STAMP] %sX Y Z QX QY QZ QW",
                             rows->count, frame_named ? "" : "FRAME PARENT ");
    for (column next = rows->count > unstamped ? STAMP : FRAME; next < COLUMN_COUNT; next++) {
        order->has[next] = !frame_named || (next != FRAME && next != PARENT);
        order->at[next] = order->count;
        order->count += order->has[next];
    }
    return CLI_DONE;
}

static int read_sample(cli_rows *rows, const layout *order, ftree_sample *sample) {
    /* A last column that is skipped may be empty, but not among spaces, where any could be. */
    bool fits = rows->separator == ' ' ? rows->count == order->count : rows->count <= order->count;
    for (column holds = STAMP; holds < COLUMN_COUNT; holds++)
        fits &= !order->has[holds] || order->at[holds] < rows->count;
    if (!fits)
        return cli_rows_fail(rows, "it has %zu columns, but the first row has %zu", rows->count,
                             order->count);
    double n[COLUMN_COUNT] = {0};
    bool read = true;
    for (column holds = STAMP; read && holds < COLUMN_COUNT; holds++) {
        if (!order->has[holds])
            continue;
        cli_field field = rows->fields[order->at[holds]];
        if (holds == STAMP)
            read = sample->has_stamp = cli_rows_instant(rows, field, &sample->stamp);
        else if (holds == FRAME)
            sample->frame = cli_field_string(field);
        else if (holds == PARENT)
            sample->parent = field.length ? cli_field_string(field) : NULL;
        else
            read = cli_rows_number(rows, field, false, &n[holds]);
    }
    sample->transform = ftree_rigid((ftree_pose){{n[X], n[Y], n[Z]}, {n[QX], n[QY], n[QZ], n[QW]}});
    return read ? CLI_DONE : CLI_FAILED;
}

/* `sample` holds the names from the command line, if any. */
static int publish_row(ftree_client *client, cli_rows *rows, layout *order, ftree_sample sample) {
    bool frame_named = sample.frame != NULL;
    if (order->count == 0 && read_header(rows, frame_named, order))
        return CLI_DONE;
    bool skipped = rows->comment || rows->count == 0;
    /* A comment that tells of another order must not be passed over. */
    if (order->count == 0 &&
        (skipped ? text_pose_order(rows->line.text) == TEXT_OTHER_ORDER : rows->numbers == 0))
        return cli_rows_fail(rows, "a header names [stamp] %sx y z qx qy qz qw, in any order",
                             frame_named ? "" : "frame [parent] ");
    if (skipped)
        return CLI_DONE;
    if ((order->count == 0 && settle_layout(rows, frame_named, order) != CLI_DONE) ||
        read_sample(rows, order, &sample) != CLI_DONE)
        return CLI_FAILED;
    ftree_error error;
    if (ftree_client_publish(client, &sample, 1, NULL, &error) != FTREE_OK)
        return cli_rows_report(rows, &error);
    return CLI_DONE;
}

static int publish_rows(const cli_args *args, ftree_sample names) {
    if (cli_has(args, "stamp") || cli_first_given(args, cli_placement_options) ||
        cli_first_given(args, cli_rotation_options))
        return cli_usage(args, "with '-', poses and stamps come from the rows, not from options");
    cli_rows rows;
    layout order = {0};
    int code = cli_rows_open(&rows, args, "-", POSE_COLUMNS);
    if (code != CLI_DONE)
        return code;
    while (code == CLI_DONE && cli_rows_next(&rows))
        code = publish_row(args->client, &rows, &order, names);
    return cli_rows_close(&rows, code);
}

static int run(const cli_args *args) {
    bool piped = strcmp(args->operands[args->operand_count - 1], "-") == 0;
    int names = args->operand_count - piped;
    if (names > 2)
        return cli_usage(args, "'%s' is one argument too many", args->operands[2]);
    ftree_sample sample = {.frame = names > 0 ? args->operands[0] : NULL,
                           .parent = names > 1 ? args->operands[1] : NULL};
    if (piped)
        return publish_rows(args, sample);
    if (cli_read_transform(args, &sample.transform) != CLI_DONE)
        return CLI_USAGE;
    ftree_write_options options = cli_read_stamp(args);
    ftree_error error;
    if (ftree_client_publish(args->client, &sample, 1, &options, &error) != FTREE_OK)
        return cli_report(&error);
    return CLI_DONE;
}

static const cli_option options[] = {CLI_STAMP_OPTION, {0}};

const cli_command cli_publish_command = {
    .name = "publish",
    .operands = "[FRAME [PARENT]] [-]",
    .min_operands = 1,
    .max_operands = 3,
    .summary = "Add a sample to a moving frame's history",
    .description =
        "PARENT defaults to the frame's current one. An unknown FRAME becomes dynamic.\n"
        "With '-', each row of standard input is one sample, sent as it arrives: [STAMP] FRAME "
        "PARENT X Y Z QX QY QZ QW. Where FRAME is on the command line, rows have no names, as in a "
        "TUM trajectory. A header can give another order. The first row that fails stops it.",
    .example = "frametree publish base odom --xyz 1.5 -0.2 0 --rpy 0 0 0.3\n"
               "frametree publish drone map - < flight.txt",
    .options = {cli_placement_options, cli_rotation_options, options, cli_row_options},
    .run = run,
};
