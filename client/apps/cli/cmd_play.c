/* frametree play */
#include "client/apps/cli/edit.h"
#include "client/apps/cli/input.h"
#include "client/apps/cli/playback.h"
#include "client/formats/models/player.h"
#include "client/formats/recordings/recording.h"

#include <string.h>

static recording_bound read_bound(const cli_args *args, const char *option) {
    return (recording_bound){.is_set = cli_has(args, option),
                             .is_relative = cli_text(args, option, "")[0] == '+',
                             .time = cli_when(args, option).instant};
}

/* Reads the options that choose which part of the recording is played. */
static int read_selection(const cli_args *args, recording_options *options) {
    if (cli_text_at(args, "topic", RECORDING_TOPICS_MAX))
        return cli_usage(args, "give --topic at most %d times", RECORDING_TOPICS_MAX);
    for (int i = 0; i < RECORDING_TOPICS_MAX; i++)
        options->topics[i] = cli_text_at(args, "topic", i);
    recording_bound from = read_bound(args, "from"), to = read_bound(args, "to");
    if (from.is_set && to.is_set && from.is_relative == to.is_relative && to.time < from.time)
        return cli_usage(args, "--to must not be before --from");
    options->from = from;
    options->to = to;
    return CLI_DONE;
}

static int run(const cli_args *args) {
    if (cli_has(args, "fast") && cli_has(args, "rate"))
        return cli_usage(args, "give --fast or --rate, not both");
    if (cli_has(args, "times") && cli_has(args, "hz"))
        return cli_usage(args, "give --times or --hz, not both");
    cli_catch_stop();
    recording_options options = {.frame = cli_text(args, "frame", NULL),
                                 .parent = cli_text(args, "parent", NULL),
                                 .columns = cli_text(args, "columns", NULL),
                                 .times = cli_text(args, "times", NULL),
                                 .hz = cli_number(args, "hz", 0),
                                 .decimal_comma = cli_has(args, "decimal-comma"),
                                 .ros_namespace = cli_text(args, "namespace", NULL)};
    if (read_selection(args, &options) != CLI_DONE)
        return CLI_USAGE;
    const char *path = args->operands[0];
    ftree_edit_options edit = cli_read_edit(args, cli_tell_overwritten);
    scene_player scene = {.client = args->client,
                          .path = strcmp(path, "-") == 0 ? NULL : path,
                          .prefix = cli_text(args, "prefix", ""),
                          .animation_name = cli_text(args, "animation", NULL),
                          .edit = &edit};
    options.plugin = scene_player_plugin(&scene);
    ftree_error error;
    recording *source = recording_open(path, &options, &error);
    if (!source)
        return cli_fail("%s", error.message);

    playback_options playback = {
        .rate = cli_has(args, "fast") || edit.dry_run ? 0 : cli_number(args, "rate", 1),
        .loop = cli_has(args, "loop") && !edit.dry_run,
        .json = cli_has(args, "json"),
        .prefix = cli_text(args, "prefix", ""),
        .edit = edit};
    int code = playback_run(source, args->client, &playback);
    recording_close(source);
    if (code == CLI_DONE && scene.animation_name && !scene.is_prepared)
        cli_note("--animation did nothing, because this is not a glTF scene");
    scene_player_clear(&scene);
    return code;
}

static const cli_option options[] = {
    {.name = "rate",
     .type = CLI_POSITIVE,
     .values = "FACTOR",
     .help = "play at this multiple of real time (default 1)"},
    {.name = "fast", .type = CLI_FLAG, .help = "play as fast as the daemon can accept the samples"},
    {.name = "loop",
     .type = CLI_FLAG,
     .help = "at the end, clear the history of the recording's frames and start again"},
    {.name = "from",
     .type = CLI_INSTANT,
     .values = "TIME",
     .help = "skip what is stamped before this; +SECONDS counts from the first stamp"},
    {.name = "to",
     .type = CLI_INSTANT,
     .values = "TIME",
     .help = "skip what is stamped after this; +SECONDS counts from the first stamp"},
    {.name = "topic",
     .type = CLI_TEXT,
     .values = "NAME",
     .repeats = true,
     .help = "play this topic instead of tf and joint_states; it may be given more than once"},
    {.name = "animation",
     .type = CLI_TEXT,
     .values = "NAME",
     .help = "the glTF animation to play, by name or index (default: the first)"},
    {.name = "namespace",
     .type = CLI_TEXT,
     .values = "NAME",
     .help = "play only the topics of this namespace (default: those of every namespace)"},
    {.name = "prefix",
     .type = CLI_TEXT,
     .values = "TEXT",
     .help = "put this before every frame's name, such as robot1/"},
    {.name = "frame",
     .type = CLI_TEXT,
     .values = "NAME",
     .help = "the frame that a table of poses moves (default camera)"},
    {.name = "parent",
     .type = CLI_TEXT,
     .values = "NAME",
     .help = "that frame's parent (default world), or the parent of a glTF scene's root"},
    CLI_COLUMNS_OPTION("a table's titles: one for each column (t_ms,x,y,z,qw,qx,qy,qz), or for "
                       "some (stamp[ms]=1,x=east)"),
    CLI_DECIMAL_COMMA_OPTION,
    {.name = "times",
     .type = CLI_PATH,
     .values = "FILE",
     .help = "read the stamps from this file, one per line, for a table that has none, such as "
             "KITTI's"},
    {.name = "hz",
     .type = CLI_POSITIVE,
     .values = "HZ",
     .help = "make stamps at this rate, starting at 0, for a table that has none"},
    CLI_NOTE_OPTION,
    {.name = "dry-run", .help = "print which definitions would change, and write nothing"},
    {.name = "json", .type = CLI_FLAG, .help = "print the final counts as JSON"},
    {0}};

const cli_command cli_play_command = {
    .name = "play",
    .operands = "FILE",
    .min_operands = 1,
    .max_operands = 1,
    .file_operands = true,
    .summary = "Play a ROS bag, a table of poses or a glTF animation",
    .description =
        "FILE is a ROS 1 bag, an MCAP file, a rosbag2 .db3 file or folder, a table of poses or a "
        "glTF scene, or - for standard input. Its content decides the format. Each transform keeps "
        "the stamp in its header. Joint states drive the joints of a loaded robot.\n"
        "A bad transform is skipped and reported, and a truncated recording plays as far as it "
        "goes. The daemon keeps only as much as its --history allows. The command lists the "
        "existing static frames that it changed, and the revision to undo.",
    .example = "frametree play drive.mcap\n"
               "frametree play run.bag --from +60 --to +90\n"
               "frametree play fox.glb --animation Walk --loop\n"
               "frametree play my_bag --fast --namespace robot1 --prefix robot1/\n"
               "frametree play groundtruth.txt --frame camera --parent world --rate 2 --loop",
    .options = {options},
    .run = run};
