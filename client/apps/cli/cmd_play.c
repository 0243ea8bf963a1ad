/* frametree play */
#include "client/apps/cli/cli.h"
#include "client/apps/cli/input.h"
#include "client/apps/cli/print.h"
#include "client/formats/models/player.h"
#include "client/formats/recordings/recording.h"
#include "client/relay/relay.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Seconds. */
static const double REDRAW = 0.1;     /* between drawings of the progress line */
static const double LOOP_PAUSE = 0.1; /* between two passes of a loop */
static const double NEW_TIMELINE = 5; /* a log time further back means a clock reset */
static const double LAG = 0.01;       /* the longest that samples stay queued when behind */
static const double DAY = 86400; /* a longer gap is a jump of the clock, and is not waited for */

typedef struct player {
    relay *relay;
    double rate; /* 0: as fast as it goes */
    int pass;    /* from 0 */
    bool connected, json;
    bool has_positions;
    ftree_error failure;

    bool running;       /* the pass has met a moving transform, which starts its clock */
    ftree_time logged;  /* the furthest log time so far */
    double played;      /* seconds of the recording up to that, over all passes */
    double began, sent; /* on cli_now()'s clock; `began` is when `played` would have been 0 */
    bool told_gap;

    bool shows_progress, drawn;
    double drawn_at;
} player;

static void erase_progress(player *self) {
    if (self->drawn)
        fputs("\r\033[K", stderr);
    self->drawn = false;
}

static void draw_progress(player *self, double progress) {
    if (!self->shows_progress || cli_now() - self->drawn_at < REDRAW)
        return;
    fprintf(stderr, "\r%3.0f%%  %.1f s  %" PRIu64 " transforms\033[K",
            100 * fmax(0, fmin(progress, 1)), self->played, relay_get_totals(self->relay).taken);
    self->drawn = true;
    self->drawn_at = cli_now();
}

static void on_relay_notice(void *context, const char *text) {
    erase_progress(context);
    cli_note("%s", text);
}

/* Every pass of a loop finds the same faults in the file, so only the first reports them. */
static void on_file_notice(void *context, const char *text) {
    if (((player *)context)->pass == 0)
        on_relay_notice(context, text);
}

static bool is_stopped(void *context) {
    return cli_stopped() || relay_has_failed(((player *)context)->relay);
}

/* Static transforms can be logged long before the others, so they do not start the clock. */
static void advance(player *self, const recording_message *message) {
    if (!self->running) {
        self->running = !message->is_static;
        self->logged = message->logged;
        self->began = cli_now() - (self->rate > 0 ? self->played / self->rate : 0);
    }
    double step = tf_elapsed(self->logged, message->logged);
    if (step > 0 || (step < -NEW_TIMELINE && !message->is_static))
        self->logged = message->logged;
    if (step <= DAY) {
        self->played += fmax(step, 0);
    } else if (self->rate > 0 && !self->told_gap) {
        erase_progress(self);
        cli_note("the recording jumps ahead by %.0f s; a gap of over a day is not waited for",
                 step);
        self->told_gap = true;
    }
}

static void wait_until_due(player *self) {
    double due = self->began + self->played / self->rate;
    double now = cli_now();
    if (due <= now && now - self->sent < LAG)
        return;
    relay_flush(self->relay, &self->failure);
    while ((self->sent = cli_now()) < due && !is_stopped(self))
        cli_sleep(fmin(due - self->sent, 1));
}

/* It is called as late as possible, so that a bad file is reported even without a daemon. */
static void connect_once(player *self) {
    if (!self->connected)
        relay_survey(self->relay, &self->failure);
    self->connected = true;
}

static bool has_joints(void *context) {
    player *self = context;
    connect_once(self);
    return relay_has_joints(self->relay);
}

static void on_message(void *context, const recording_message *message) {
    player *self = context;
    connect_once(self);
    relay_boundary(self->relay);
    if (!self->running || !relay_defers_wait(self->relay, self->logged, message->logged))
        advance(self, message);
    if (self->rate > 0)
        wait_until_due(self);
    draw_progress(self, message->progress);
}

static void on_transform(void *context, const tf_transform *transform) {
    relay_transform(((player *)context)->relay, transform);
}

static void on_position(void *context, const char *joint, double position, ftree_time stamp) {
    player *self = context;
    self->has_positions = true;
    relay_position(self->relay, joint, position, stamp);
}

static int summarise(const player *self) {
    relay_totals totals = relay_get_totals(self->relay);
    if (totals.taken == totals.skipped && !cli_stopped())
        return cli_fail("none of the recording's %" PRIu64 " transforms could be played",
                        totals.taken);
    char skipped[48] = "", replaced[96] = "";
    if (totals.replaced > 0)
        snprintf(replaced, sizeof replaced,
                 "; %" PRIu64 " %s replaced by a later one with the same stamp", totals.replaced,
                 totals.replaced == 1 ? "was" : "were");
    if (totals.skipped > 0)
        snprintf(skipped, sizeof skipped, "; skipped %" PRIu64, totals.skipped);
    uint64_t landed = totals.taken - totals.skipped;
    cli_note("played %" PRIu64 " transform%s%s from %.1f s of recording%s%s", landed,
             landed == 1 ? "" : "s", self->has_positions ? " and joint positions" : "",
             self->played, skipped, replaced);
    if (self->json) {
        cli_json_open();
        cli_json_count("played", landed);
        cli_json_count("skipped", totals.skipped);
        cli_json_count("replaced", totals.replaced);
        cli_json_number("duration", self->played);
        cli_json_close();
    }
    return CLI_DONE;
}

static int play(player *self, recording *source, bool loop) {
    recording_sink sink = {.message = on_message,
                           .transform = on_transform,
                           .notice = on_file_notice,
                           .stopped = is_stopped,
                           .context = self,
                           .has_joints = has_joints,
                           .position = on_position};
    for (;; self->pass++) {
        ftree_error error;
        self->running = false;
        bool readable = recording_read(source, &sink, &error);
        ftree_status status = relay_finish(self->relay, &self->failure);
        erase_progress(self);
        if (status != FTREE_OK)
            return cli_report(&self->failure);
        if (!readable) /* Any other status is the daemon's answer to the loading of a scene. */
            return error.status == FTREE_INVALID ? cli_fail("%s", error.message)
                                                 : cli_report(&error);

        relay_totals totals = relay_get_totals(self->relay);
        bool again = loop && totals.taken > totals.skipped;
        if (again && !cli_stopped())
            cli_sleep(LOOP_PAUSE);
        if (!again || cli_stopped())
            return summarise(self);
        if (relay_rewind(self->relay, &self->failure) != FTREE_OK)
            return cli_report(&self->failure);
    }
}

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
    scene_player scene = {.client = args->client,
                          .path = strcmp(path, "-") == 0 ? NULL : path,
                          .prefix = cli_text(args, "prefix", ""),
                          .animation_name = cli_text(args, "animation", NULL)};
    options.plugin = scene_player_plugin(&scene);
    ftree_error error;
    recording *source = recording_open(path, &options, &error);
    if (!source)
        return cli_fail("%s", error.message);

    player self = {.rate = cli_has(args, "fast") ? 0 : cli_number(args, "rate", 1),
                   .json = cli_has(args, "json"),
                   .shows_progress = isatty(STDERR_FILENO)};
    self.relay = relay_create(args->client, &(relay_options){.prefix = cli_text(args, "prefix", ""),
                                                             .notice = on_relay_notice,
                                                             .context = &self});
    int code = self.relay ? play(&self, source, cli_has(args, "loop")) : cli_fail("out of memory");
    relay_destroy(self.relay);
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
    {.name = "fast", .type = CLI_FLAG, .help = "play as fast as the daemon takes it"},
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
     .help = "the stamps of a table that has none, such as KITTI's, one a line"},
    {.name = "hz",
     .type = CLI_POSITIVE,
     .values = "HZ",
     .help = "or stamp such a table's poses at this rate, from 0"},
    {.name = "json", .type = CLI_FLAG, .help = "print the closing counts as JSON"},
    {0}};

const cli_command cli_play_command = {
    .name = "play",
    .operands = "FILE",
    .min_operands = 1,
    .max_operands = 1,
    .file_operands = true,
    .summary = "Play a ROS bag, a table of poses or a glTF animation",
    .description =
        "FILE is a ROS 1 bag, an MCAP file, a rosbag2 .db3 file or folder, a table of poses or "
        "a glTF scene, or - for standard input. Its content decides the format. Each transform "
        "keeps the stamp in its header. Joint states drive the joints of a loaded robot.\n"
        "A bad transform is skipped and reported, and a truncated recording plays as far "
        "as it goes. The daemon keeps only as much as its --history allows.",
    .example = "frametree play drive.mcap\n"
               "frametree play run.bag --from +60 --to +90\n"
               "frametree play fox.glb --animation Walk --loop\n"
               "frametree play my_bag --fast --namespace robot1 --prefix robot1/\n"
               "frametree play groundtruth.txt --frame camera --parent world --rate 2 --loop",
    .options = {options},
    .run = run};
