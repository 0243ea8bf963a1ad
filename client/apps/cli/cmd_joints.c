#include "client/apps/cli/forest.h"
#include "client/apps/cli/query.h"
#include "client/apps/cli/rows.h"
#include "client/formats/text/number.h"

#include <stdlib.h>
#include <string.h>

typedef struct driver {
    const cli_args *args;
    ftree_position *positions; /* of the next write; it owns their names */
    size_t count, capacity;
    size_t columns;      /* of the header, whose names stay for every row; 0 without one */
    size_t stamp_column; /* `columns` if it has none */
    bool degrees;
    cli_forest forest; /* with --deg, to tell the joints that slide */
    const char **sliding;
    size_t sliding_count;
} driver;

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static int find_sliding_joints(driver *drive) {
    ftree_error error;
    if (cli_forest_fetch(drive->args->client, &drive->forest, &error) != FTREE_OK)
        return cli_report(&error);
    drive->degrees = true;
    drive->sliding = cli_allocate(drive->forest.count, sizeof *drive->sliding);
    for (size_t i = 0; i < drive->forest.count; i++) {
        const ftree_frame *frame = &drive->forest.frames[i].info.frame;
        if (frame->kind == FTREE_JOINT && frame->joint.type == FTREE_PRISMATIC)
            drive->sliding[drive->sliding_count++] = frame->joint.name;
    }
    qsort(drive->sliding, drive->sliding_count, sizeof *drive->sliding, compare_names);
    return CLI_DONE;
}

static ftree_position *add_joint(driver *drive, const char *name) {
    drive->positions =
        cli_grow(drive->positions, drive->count, &drive->capacity, sizeof *drive->positions);
    drive->positions[drive->count] = (ftree_position){.joint = cli_copy(name)};
    return &drive->positions[drive->count++];
}

static void forget_joints(driver *drive) {
    while (drive->count > 0)
        free((void *)drive->positions[--drive->count].joint);
}

static ftree_status write_positions(driver *drive, const ftree_write_options *options,
                                    ftree_error *error) {
    for (size_t i = 0; drive->degrees && i < drive->count; i++) {
        ftree_position *next = &drive->positions[i];
        const char *name = next->joint + strspn(next->joint, "/");
        if (!bsearch(&name, drive->sliding, drive->sliding_count, sizeof name, compare_names))
            next->position = ftree_radians(next->position);
    }
    return ftree_client_set_joints(drive->args->client, drive->positions, drive->count, options,
                                   error);
}

/* ---- From the command line ---- */

static int drive_operands(driver *drive) {
    for (const char **word = drive->args->operands; *word; word++) {
        const char *equals = strrchr(*word, '=');
        double position;
        if (!equals || !text_parse_number(equals + 1, strlen(equals + 1), &position))
            return cli_usage(drive->args, "'%s' is not NAME=POSITION, such as elbow=-1.5", *word);
        char *name = cli_copy(*word);
        name[equals - *word] = '\0';
        add_joint(drive, name)->position = position;
        free(name);
    }
    ftree_write_options options = cli_read_stamp(drive->args);
    ftree_error error;
    return write_positions(drive, &options, &error) == FTREE_OK ? CLI_DONE : cli_report(&error);
}

/* ---- From rows ---- */

static char *equals_in(cli_field field) {
    return memrchr(field.text, '=', field.length);
}

static int read_pairs(driver *drive, cli_rows *rows, ftree_write_options *options) {
    forget_joints(drive);
    options->has_stamp = !equals_in(rows->fields[0]);
    if (options->has_stamp && !cli_rows_instant(rows, rows->fields[0], &options->stamp))
        return CLI_FAILED;
    if (options->has_stamp && rows->count == 1)
        return cli_rows_fail(rows, "expected NAME=POSITION, or a first row that names the joints");
    for (size_t i = options->has_stamp; i < rows->count; i++) {
        char *pair = cli_field_string(rows->fields[i]), *equals = strrchr(pair, '=');
        if (!equals)
            return cli_rows_fail(
                rows, "'%s' is not NAME=POSITION, and no first row names the joints", pair);
        *equals++ = '\0';
        if (!cli_rows_number(rows, (cli_field){equals, strlen(equals)}, false,
                             &add_joint(drive, pair)->position))
            return CLI_FAILED;
    }
    return CLI_DONE;
}

static void read_header(driver *drive, cli_rows *rows) {
    rows->wanted = drive->columns = rows->count;
    drive->stamp_column = cli_rows_find_stamp(rows);
    for (size_t i = 0; i < rows->count; i++)
        if (i != drive->stamp_column)
            add_joint(drive, cli_field_string(rows->fields[i]));
}

static int read_columns(driver *drive, cli_rows *rows, ftree_write_options *options) {
    if (rows->count != drive->columns)
        return cli_rows_fail(rows, "it has %zu columns, but the header has %zu", rows->count,
                             drive->columns);
    ftree_position *next = drive->positions;
    bool read = true;
    for (size_t i = 0; read && i < rows->count; i++) {
        if (i == drive->stamp_column)
            read = options->has_stamp = cli_rows_instant(rows, rows->fields[i], &options->stamp);
        else
            read = cli_rows_number(rows, rows->fields[i], false, &next++->position);
    }
    return read ? CLI_DONE : CLI_FAILED;
}

static int drive_row(driver *drive, cli_rows *rows) {
    if (drive->count == 0 && drive->columns == 0 && rows->numbers == 0 &&
        !equals_in(rows->fields[0]) && !equals_in(rows->fields[rows->count - 1])) {
        read_header(drive, rows);
        return CLI_DONE;
    }
    ftree_write_options options = {0};
    int code = (drive->columns ? read_columns : read_pairs)(drive, rows, &options);
    ftree_error error;
    if (code == CLI_DONE && write_positions(drive, &options, &error) != FTREE_OK)
        return cli_rows_report(rows, &error);
    return code;
}

static int drive_rows(driver *drive) {
    if (cli_has(drive->args, "stamp"))
        return cli_usage(drive->args, "with '-', stamps come from the rows, not from --stamp");
    cli_rows rows;
    int code = cli_rows_open(&rows, drive->args, "-", 2);
    if (code != CLI_DONE)
        return code;
    while (code == CLI_DONE && cli_rows_next(&rows))
        if (!rows.comment && rows.count > 0)
            code = drive_row(drive, &rows);
    return cli_rows_close(&rows, code);
}

static int run(const cli_args *args) {
    driver drive = {.args = args};
    int code = cli_has(args, "deg") ? find_sliding_joints(&drive) : CLI_DONE;
    if (code != CLI_DONE)
        return code;
    bool piped = args->operand_count == 1 && strcmp(args->operands[0], "-") == 0;
    code = piped ? drive_rows(&drive) : drive_operands(&drive);
    forget_joints(&drive);
    free(drive.positions);
    free(drive.sliding);
    cli_forest_free(&drive.forest);
    return code;
}

static const cli_option options[] = {
    CLI_STAMP_OPTION,
    {.name = "deg", .help = "joints that turn are in degrees; those that slide stay in metres"},
    {0},
};

const cli_command cli_joints_command = {
    .name = "joints",
    .operands = "NAME=POSITION... | -",
    .min_operands = 1,
    .max_operands = CLI_ANY,
    .summary = "Set the positions of joints",
    .description =
        "With '-', each row of standard input is one write, sent as it arrives. A row is "
        "[STAMP] NAME=POSITION..., or else a first row names the joints and an optional column "
        "'stamp', and the others hold numbers. The first row that fails stops it.",
    .example = "frametree joints shoulder=0.5 elbow=-1.2\nframetree joints - < motion.csv",
    .options = {options, cli_row_options},
    .run = run,
};
