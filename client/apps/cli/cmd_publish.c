#include "client/apps/cli/input.h"
#include "client/apps/cli/pose_options.h"
#include "client/apps/cli/query.h"
#include "client/formats/tables/poses.h"
#include "core/base/hash.h"
#include "core/base/name.h"

#include <stdlib.h>
#include <string.h>

enum {
    RECENT_SLOTS = 1 << 16
};

/* Counts the samples that replace an earlier one of the same frame and stamp. A new sample's hash
 * overwrites an older one in its slot. So memory is constant, and a distant repeat may be missed.
 */
typedef struct repeats {
    size_t count;
    uint64_t recent[RECENT_SLOTS];
} repeats;

static void note_sample(repeats *seen, const ftree_sample *sample) {
    if (!sample->has_stamp)
        return;
    const char *frame = name_trim(sample->frame);
    uint64_t hash = hash_mix(hash_bytes(0, frame, strlen(frame)), (uint64_t)sample->stamp);
    uint64_t *slot = &seen->recent[hash % RECENT_SLOTS];
    seen->count += *slot == hash;
    *slot = hash;
}

static int publish_row(const cli_args *args, const cli_input *input, table_poses *poses,
                       repeats *seen) {
    table_pose row;
    if (!table_poses_read(poses, &row))
        return cli_input_fail(input, &poses->table);
    ftree_sample sample = {.frame = row.frame,
                           .parent = row.parent,
                           .has_stamp = row.has_stamp,
                           .stamp = row.stamp,
                           .transform = ftree_rigid(row.pose)};
    ftree_write_options options = {.ttl = cli_number(args, "ttl", 0)};
    ftree_error error;
    if (ftree_client_publish(args->client, &sample, 1, &options, &error) != FTREE_OK)
        return cli_input_report(input, &poses->table, &error);
    note_sample(seen, &sample);
    return CLI_DONE;
}

static int publish_rows(const cli_args *args, const cli_input *input, table_poses *poses) {
    repeats *seen = cli_allocate(1, sizeof *seen);
    int code = CLI_DONE;
    for (table_row row;
         code == CLI_DONE && (row = cli_input_next(input, &poses->table)) != TABLE_END;) {
        if (row == TABLE_DATA)
            code = publish_row(args, input, poses, seen);
        else if (row == TABLE_ERROR)
            code = cli_input_fail(input, &poses->table);
    }
    if (seen->count > 0)
        cli_note("%zu %s replaced by a later one with the same stamp", seen->count,
                 seen->count == 1 ? "sample was" : "samples were");
    free(seen);
    return code;
}

/* `frame` and `parent` are the names on the command line, or NULL. */
static int publish_input(const cli_args *args, const char *frame, const char *parent) {
    if (cli_has(args, "stamp") || cli_first_given(args, cli_placement_options) ||
        cli_first_given(args, cli_rotation_options))
        return cli_usage(args, "with '-', poses and stamps come from the rows, not from options");
    cli_input input;
    int code = cli_input_open(&input, args, "-");
    if (code != CLI_DONE)
        return code;
    table_poses poses = {.columns = {.stamps = TABLE_STAMPS_OPTIONAL, .needs_frame = !frame},
                         .frame.given = frame,
                         .parent.given = parent};
    code = table_poses_open(&poses, input.lines, &input.options)
               ? publish_rows(args, &input, &poses)
               : cli_usage(args, "%s", poses.table.rows.error.cause);
    table_close(&poses.table);
    cli_input_close(&input);
    return code;
}

static int run(const cli_args *args) {
    bool piped = strcmp(args->operands[args->operand_count - 1], "-") == 0;
    int names = args->operand_count - piped;
    if (names > 2)
        return cli_usage(args, "'%s' is one argument too many", args->operands[2]);
    ftree_sample sample = {.frame = names > 0 ? args->operands[0] : NULL,
                           .parent = names > 1 ? args->operands[1] : NULL};
    if (piped)
        return publish_input(args, sample.frame, sample.parent);
    if (cli_has(args, "columns"))
        return cli_usage(args, "--columns needs '-', which reads rows from standard input");
    if (cli_read_transform(args, &sample.transform) != CLI_DONE)
        return CLI_USAGE;
    ftree_write_options options = cli_read_stamp(args);
    options.ttl = cli_number(args, "ttl", 0);
    ftree_error error;
    if (ftree_client_publish(args->client, &sample, 1, &options, &error) != FTREE_OK)
        return cli_report(&error);
    return CLI_DONE;
}

static const cli_option options[] = {
    CLI_STAMP_OPTION,
    {.name = "ttl",
     .type = CLI_POSITIVE,
     .values = "SECONDS",
     .help =
         "if this creates the frame, remove it this long after its last sample, and never save it"},
    CLI_COLUMNS_OPTION("with '-', a title for each column (t_ms,x,y,z,qw,qx,qy,qz), or for some "
                       "(stamp[ms]=1,x=east)"),
    CLI_DECIMAL_COMMA_OPTION,
    {0},
};

const cli_command cli_publish_command = {
    .name = "publish",
    .operands = "[FRAME [PARENT]] [-]",
    .min_operands = 1,
    .max_operands = 3,
    .summary = "Add a sample to a moving frame's history",
    .description = "PARENT defaults to the frame's current one. An unknown FRAME becomes dynamic.\n"
                   "With '-', each row of standard input is one sample, and is sent as it arrives. "
                   "A row is [STAMP] FRAME PARENT X Y Z QX QY QZ QW. If FRAME is on the command "
                   "line, rows have no names, as in a TUM trajectory. A header can give another "
                   "order and other units. The command stops at the first row that fails.",
    .example = "frametree publish base odom --xyz 1.5 -0.2 0 --rpy 0 0 0.3\n"
               "frametree publish drone map - < flight.txt",
    .options = {cli_placement_options, cli_rotation_options, options},
    .run = run,
};
