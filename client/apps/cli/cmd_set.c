#include "client/apps/cli/edit.h"
#include "client/apps/cli/pose_options.h"
#include "client/apps/cli/set_warnings.h"

static const cli_option kind_options[] = {
    {.name = "root", .help = "make it a root, with no parent and no transform"},
    {.name = "dynamic", .help = "let publish move it; the transform is its rest pose"},
    {.name = "joint",
     .type = CLI_TEXT,
     .values = "NAME",
     .help = "let this joint move it; the transform is its rest pose"},
    {0},
};

static const cli_option joint_options[] = {
    /* In the order of ftree_joint_type. */
    {.name = "type",
     .type = CLI_CHOICE,
     .values = "revolute|continuous|prismatic",
     .help = "the joint's type (default revolute)"},
    {.name = "axis",
     .type = CLI_NUMBER,
     .values = "X Y Z",
     .count = 3,
     .help = "the joint's axis, in the frame's own axes (default 1 0 0)"},
    {.name = "lower",
     .type = CLI_NUMBER,
     .values = "POSITION",
     .help = "the joint's lower limit; going beyond it only causes a warning"},
    {.name = "upper", .type = CLI_NUMBER, .values = "POSITION", .help = "the joint's upper limit"},
    {.name = "mimic",
     .type = CLI_TEXT,
     .values = "JOINT",
     .help = "follow this joint, at multiplier * its position + offset"},
    {.name = "multiplier",
     .type = CLI_NUMBER,
     .values = "FACTOR",
     .help = "the multiplier for --mimic (default 1)"},
    {.name = "offset",
     .type = CLI_NUMBER,
     .values = "POSITION",
     .help = "the offset for --mimic (default 0)"},
    {0},
};

static double read_position(const cli_args *args, const char *option) {
    double typed = cli_number(args, option, 0);
    return cli_choice(args, "type") == FTREE_PRISMATIC ? typed : cli_angle(args, typed);
}

static ftree_joint read_joint(const cli_args *args) {
    double axis[3] = {1, 0, 0};
    cli_numbers(args, "axis", axis);
    return (ftree_joint){
        .name = cli_text(args, "joint", NULL),
        .type = (ftree_joint_type)cli_choice(args, "type"),
        .has_lower = cli_has(args, "lower"),
        .has_upper = cli_has(args, "upper"),
        .lower = read_position(args, "lower"),
        .upper = read_position(args, "upper"),
        .axis = {axis[0], axis[1], axis[2]},
        .mimic = cli_text(args, "mimic", NULL),
        .multiplier = cli_number(args, "multiplier", 1),
        .offset = read_position(args, "offset"),
    };
}

static int check_combination(const cli_args *args) {
    bool root = cli_has(args, "root"), joint = cli_has(args, "joint");
    const char *of_joint = cli_first_given(args, joint_options);
    if (root + joint + cli_has(args, "dynamic") > 1)
        return cli_usage(args, "give only one of --root, --dynamic and --joint");
    /* A forgotten PARENT must not cut a frame off its tree. */
    if (!root && args->operand_count == 1)
        return cli_usage(args, "set needs FRAME PARENT, or FRAME --root");
    if (root && (args->operand_count > 1 || cli_first_given(args, cli_placement_options) ||
                 cli_first_given(args, cli_rotation_options)))
        return cli_usage(args, "a root has no parent and no transform");
    if (of_joint && !joint)
        return cli_usage(args, "--%s needs --joint NAME", of_joint);
    if ((cli_has(args, "multiplier") || cli_has(args, "offset")) && !cli_has(args, "mimic"))
        return cli_usage(args, "--multiplier and --offset need --mimic JOINT");
    return CLI_DONE;
}

typedef struct set_call {
    const cli_args *args;
    ftree_error parent; /* the answer to a lookup of the parent before the write */
    bool may_be_mistyped;
} set_call;

static void on_change(void *context, const ftree_change *change) {
    set_call *call = context;
    cli_show_change_if_wanted((void *)call->args, change);
    cli_warn_of_set(call->args, change, call->may_be_mistyped ? &call->parent : NULL);
}

static bool is_empty(ftree_client *client) {
    ftree_info info;
    return ftree_client_info(client, &info, NULL) == FTREE_OK && info.frames == 0;
}

static int write_frame(const cli_args *args, const ftree_frame *frame) {
    set_call call = {.args = args};
    ftree_result unused;
    if (frame->parent &&
        ftree_client_lookup(args->client, frame->parent, frame->parent, NULL, &unused,
                            &call.parent) != FTREE_OK &&
        !ftree_is_refusal(call.parent.status))
        return cli_report(&call.parent);
    /* The first frame of all has to start a new tree. */
    call.may_be_mistyped = call.parent.status == FTREE_UNKNOWN_FRAME && !is_empty(args->client);
    ftree_edit_options edit = cli_read_edit(args, on_change);
    edit.context = &call;
    ftree_error error;
    if (ftree_client_set(args->client, frame, 1, &(ftree_set_options){.edit = &edit}, &error) !=
        FTREE_OK)
        return cli_report(&error);
    return CLI_DONE;
}

static int run(const cli_args *args) {
    ftree_frame frame = {.name = args->operands[0], .parent = args->operands[1]};
    if (check_combination(args) != CLI_DONE ||
        cli_read_transform(args, &frame.transform) != CLI_DONE)
        return CLI_USAGE;
    if (cli_has(args, "joint")) {
        frame.kind = FTREE_JOINT;
        frame.joint = read_joint(args);
    } else if (cli_has(args, "dynamic")) {
        frame.kind = FTREE_DYNAMIC;
    } else if (cli_has(args, "root")) {
        frame.kind = FTREE_ROOT;
    }
    return write_frame(args, &frame);
}

const cli_command cli_set_command = {
    .name = "set",
    .operands = "FRAME PARENT",
    .min_operands = 1,
    .max_operands = 2,
    .summary = "Define a frame by its pose in its parent",
    .description = "The definition is on disk when the command returns. It completely replaces any "
                   "earlier definition, and a part that you leave out is the identity. An unknown "
                   "PARENT is created as a root. The command warns if it resets a part, drops a "
                   "joint or creates a parent. To change only some parts, use update.",
    .example = "frametree set camera base --xyz 0.1 0 0.5 --rpy -90 0 -90 --deg\n"
               "frametree set wheel base --xyz 0 0.3 0 --joint axle --type continuous --axis 0 1 0",
    .options = {cli_placement_options, cli_rotation_options, kind_options, joint_options,
                cli_edit_options},
    .run = run,
};
