#include "client/apps/cli/edit.h"
#include "client/apps/cli/pose_options.h"

static int run(const cli_args *args) {
    if (cli_text_at(args, "matrix", 9))
        return cli_usage(args, "this --matrix is a whole transform; give it to frametree set");
    ftree_transform given;
    if (cli_read_transform(args, &given) != CLI_DONE)
        return CLI_USAGE;
    ftree_update update = {.frame = args->operands[0],
                           .parent = args->operands[1],
                           .translation = cli_has(args, "xyz") ? &given.pose.translation : NULL,
                           .rotation = cli_has_rotation(args) ? &given.pose.rotation : NULL,
                           .scale = cli_has(args, "scale") ? &given.trs.scale : NULL};
    if (!update.parent && !update.translation && !update.rotation && !update.scale)
        return cli_usage(args, "say what to change: a PARENT, --xyz, a rotation or --scale");
    ftree_edit_options edit = cli_read_edit(args, cli_show_change);
    ftree_error error;
    if (ftree_client_update(args->client, &update, 1, &edit, &error) != FTREE_OK)
        return cli_report(&error);
    return CLI_DONE;
}

const cli_command cli_update_command = {
    .name = "update",
    .operands = "FRAME [PARENT]",
    .min_operands = 1,
    .max_operands = 2,
    .summary = "Change only the given parts of a frame, and keep the rest",
    .description = "FRAME and PARENT must exist. A new PARENT keeps the frame's transform; to keep "
                   "its world pose, use reparent.",
    .example = "frametree update camera --xyz 1 2 4\n"
               "frametree update camera --rpy 0 15 0 --deg --note 'tilted down'",
    .options = {cli_placement_options, cli_rotation_options, cli_edit_options},
    .run = run,
};
