#include "client/apps/cli/edit.h"
#include "client/apps/cli/pose_options.h"
#include "client/apps/cli/query.h"

static int run(const cli_args *args) {
    ftree_transform measured;
    ftree_lookup_options lookup;
    if (cli_read_transform(args, &measured) != CLI_DONE ||
        cli_read_query(args, &lookup) != CLI_DONE)
        return CLI_USAGE;
    lookup.matrix = false; /* Here --matrix is the measured pose. */
    ftree_edit_options edit = cli_read_edit(args, cli_show_change);
    ftree_attach_options options = {
        .root = cli_text(args, "root", NULL), .lookup = &lookup, .edit = &edit};
    ftree_error error;
    if (ftree_client_attach(args->client, args->operands[0], args->operands[1], &measured, &options,
                            &error) != FTREE_OK)
        return cli_report(&error);
    return CLI_DONE;
}

static const cli_option options[] = {
    {.name = "root",
     .type = CLI_TEXT,
     .values = "FRAME",
     .help = "move this ancestor instead of the tree's root, as when calibrating again"},
    {.name = "time",
     .type = CLI_WHEN,
     .values = "WHEN",
     .help = "when the pose was measured, if there are moving frames above FRAME (default latest)"},
    CLI_HOLD_OPTION,
    CLI_MAX_AGE_OPTION,
    {0},
};

const cli_command cli_attach_command = {
    .name = "attach",
    .operands = "FRAME PARENT",
    .min_operands = 2,
    .max_operands = 2,
    .summary = "Attach a whole tree, given the pose of any one of its frames",
    .description =
        "The root of FRAME's tree becomes a static child of PARENT, placed so that FRAME "
        "has the given pose in PARENT. Use it for the result of a hand-eye calibration.",
    .example = "frametree attach camera_optical flange --xyz 0.03 0 0.08 --rpy 0 0 90 --deg\n"
               "frametree attach camera_optical flange --root camera_link --xyz 0.031 0 0.08",
    .options = {cli_placement_options, cli_rotation_options, options, cli_strict_options,
                cli_edit_options},
    .run = run,
};
