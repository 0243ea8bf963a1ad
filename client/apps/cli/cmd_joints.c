#include "client/apps/cli/forest.h"
#include "client/apps/cli/input.h"
#include "client/apps/cli/joint_limits.h"
#include "client/apps/cli/query.h"
#include "client/formats/tables/joints.h"
#include "client/formats/text/number.h"
#include "core/base/name.h"
#include "core/base/name_table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The daemon's joints. They are fetched at the first use, which only --deg and a header need. */
typedef struct joint_list {
    ftree_client *client;
    bool fetched;
    ftree_status status;
    ftree_error error;
    cli_forest forest;
    name_table quantities; /* from a joint's name to a table_quantity */
    cli_joint_limits limits;
} joint_list;

static void fetch_joints(joint_list *list) {
    list->fetched = true;
    list->status = cli_forest_fetch(list->client, &list->forest, &list->error);
    if (list->status != FTREE_OK)
        list->forest = (cli_forest){0};
    for (size_t i = 0; i < list->forest.count; i++) {
        const ftree_frame *frame = &list->forest.frames[i].info.frame;
        if (frame->kind == FTREE_JOINT &&
            !name_table_add(&list->quantities, frame->joint.name,
                            frame->joint.type == FTREE_PRISMATIC ? TABLE_LENGTH : TABLE_ANGLE))
            exit(cli_fail("out of memory"));
    }
}

static table_quantity find_joint(void *context, const char *name) {
    joint_list *list = context;
    if (!list->fetched)
        fetch_joints(list);
    size_t found = name_table_find(&list->quantities, name_trim(name));
    return found == NAME_TABLE_NONE ? TABLE_UNITLESS : (table_quantity)found;
}

static const char *spell_joint(void *context, const char *name) {
    const joint_list *list = context;
    if (find_joint(context, name) != TABLE_UNITLESS)
        return name;
    const char *found = NULL;
    for (size_t i = 0; i < list->forest.count; i++) {
        const ftree_frame *frame = &list->forest.frames[i].info.frame;
        if (frame->kind != FTREE_JOINT || strcasecmp(frame->joint.name, name_trim(name)) != 0)
            continue;
        if (found && strcmp(found, frame->joint.name) != 0)
            return name;
        found = frame->joint.name;
    }
    return found ? found : name;
}

/* ---- From the command line ---- */

static int read_operand(const cli_args *args, const char *word, ftree_position *position) {
    const char *equals = strrchr(word, '=');
    if (!equals || !text_parse_number(equals + 1, strlen(equals + 1), &position->position))
        return cli_usage(args, "'%s' is not NAME=POSITION, such as elbow=-1.5", word);
    char *name = cli_copy(word);
    name[equals - word] = '\0';
    position->joint = name;
    return CLI_DONE;
}

static int write_positions(const cli_args *args, joint_list *list, ftree_position *positions) {
    size_t count = (size_t)args->operand_count;
    for (size_t i = 0; i < count && cli_has(args, "deg"); i++)
        if (find_joint(list, positions[i].joint) != TABLE_LENGTH)
            positions[i].position = ftree_radians(positions[i].position);
    if (list->status != FTREE_OK)
        return cli_report(&list->error);
    ftree_write_options options = cli_read_stamp(args);
    ftree_error error;
    if (ftree_client_set_joints(args->client, positions, count, &options, &error) != FTREE_OK)
        return cli_report(&error);
    cli_warn_of_limits(&list->limits, args->client, positions, count);
    return CLI_DONE;
}

static int write_operands(const cli_args *args, joint_list *list) {
    if (cli_has(args, "columns"))
        return cli_usage(args, "--columns needs '-', which reads rows from standard input");
    ftree_position *positions = cli_allocate((size_t)args->operand_count, sizeof *positions);
    int code = CLI_DONE;
    for (int i = 0; code == CLI_DONE && i < args->operand_count; i++)
        code = read_operand(args, args->operands[i], &positions[i]);
    if (code == CLI_DONE)
        code = write_positions(args, list, positions);
    for (int i = 0; i < args->operand_count; i++)
        free((void *)positions[i].joint);
    free(positions);
    return code;
}

/* ---- From rows ---- */

/* A mistyped joint whose first value is missing looks like a column of remarks, so say which
 * columns are skipped. */
static void note_skipped_columns(const table *reader) {
    for (size_t i = 0; i < reader->header.titles.count; i++) {
        const table_title *title = &reader->header.titles.items[i];
        if (!title->numeric && !table_title_is_index(title))
            cli_note("skipping the column '%s', which is not a joint", title->text);
    }
}

static int write_rows(joint_list *list, const cli_input *input, table_joints *joints) {
    bool started = false;
    for (table_row row; (row = cli_input_next(input, &joints->table)) != TABLE_END;) {
        bool is_bad = row == TABLE_ERROR || (row == TABLE_DATA && !table_joints_read(joints));
        if (list->status != FTREE_OK)
            return cli_report(&list->error);
        if (is_bad)
            return cli_input_fail(input, &joints->table);
        if (row != TABLE_DATA)
            continue;
        if (!started)
            note_skipped_columns(&joints->table);
        started = true;
        ftree_write_options options = {.has_stamp = joints->has_stamp, .stamp = joints->time};
        ftree_error error;
        if (ftree_client_set_joints(list->client, joints->positions.items, joints->positions.count,
                                    &options, &error) != FTREE_OK)
            return cli_input_report(input, &joints->table, &error);
        cli_warn_of_limits(&list->limits, list->client, joints->positions.items,
                           joints->positions.count);
    }
    return CLI_DONE;
}

static int write_input(const cli_args *args, joint_list *list) {
    if (cli_has(args, "stamp"))
        return cli_usage(args, "with '-', stamps come from the rows, not from --stamp");
    cli_input input;
    int code = cli_input_open(&input, args, "-");
    if (code != CLI_DONE)
        return code;
    table_joints joints = {.find_joint = find_joint,
                           .spell_joint = spell_joint,
                           .context = list,
                           .degrees = cli_has(args, "deg")};
    code = table_joints_open(&joints, input.lines, &input.options)
               ? write_rows(list, &input, &joints)
               : cli_usage(args, "%s", joints.table.rows.error.cause);
    table_joints_close(&joints);
    cli_input_close(&input);
    return code;
}

static int run(const cli_args *args) {
    joint_list list = {.client = args->client};
    bool piped = args->operand_count == 1 && strcmp(args->operands[0], "-") == 0;
    int code = piped ? write_input(args, &list) : write_operands(args, &list);
    name_table_clear(&list.quantities);
    cli_joint_limits_free(&list.limits);
    cli_forest_free(&list.forest);
    return code;
}

static const cli_option options[] = {
    CLI_STAMP_OPTION,
    {.name = "deg", .help = "angles are in degrees; prismatic joints stay in metres"},
    CLI_COLUMNS_OPTION("with '-', a title for each column (time,elbow[deg],-), or for some "
                       "(elbow=j2); - skips a column"),
    CLI_DECIMAL_COMMA_OPTION,
    {0},
};

const cli_command cli_joints_command = {
    .name = "joints",
    .operands = "NAME=POSITION... | -",
    .min_operands = 1,
    .max_operands = CLI_ANY,
    .summary = "Set the positions of joints",
    .description = "With '-', each row of standard input is one write, sent as it arrives. A row "
                   "is [STAMP] NAME=POSITION..., or else a header names the joints and an optional "
                   "column 'stamp', with their units, as in 'elbow (deg)'. Columns of text are "
                   "skipped. The command stops at the first row that fails.\n"
                   "A position beyond a limit is written, with one warning for each joint.",
    .example = "frametree joints shoulder=0.5 elbow=-1.2\nframetree joints - < motion.csv",
    .options = {options},
    .run = run,
};
