/* frametree play */
#include "client/apps/cli/cli.h"
#include "client/apps/cli/print.h"
#include "client/formats/recordings/recording.h"
#include "client/relay/relay.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

/* Seconds. */
static const double REDRAW = 0.1;     /* between drawings of the progress line */
static const double LOOP_PAUSE = 0.1; /* for which the last pose stands before a loop's first */
static const double NEW_TIMELINE = 5; /* a log time this far back starts one; less is disorder */
static const double LAG = 0.01;       /* that samples may stay queued while playing falls behind */
static const double DAY = 86400; /* a longer gap is a jump of the clock, and is not waited out */

typedef struct player {
    relay *relay;
    double rate; /* 0: as fast as it goes */
    int pass;    /* from 0 */
    bool connected, json;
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

/* A loop finds the same faults in the file each time round. */
static void on_file_notice(void *context, const char *text) {
    if (((player *)context)->pass == 0)
        on_relay_notice(context, text);
}

static bool is_stopped(void *context) {
    return cli_stopped() || relay_has_failed(((player *)context)->relay);
}

/* Static transforms are latched, and can be logged long before the rest: they start no clock. */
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

static void on_message(void *context, const recording_message *message) {
    player *self = context;
    if (!self->connected) /* only now, so that a bad file is reported with or without a daemon */
        relay_survey(self->relay, &self->failure);
    self->connected = true;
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
    cli_note("played %" PRIu64 " transform%s from %.1f s of recording%s%s", landed,
             landed == 1 ? "" : "s", self->played, skipped, replaced);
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
    recording_sink sink = {on_message, on_transform, on_file_notice, is_stopped, self};
    for (;; self->pass++) {
        ftree_error error;
        self->running = false;
        bool readable = recording_read(source, &sink, &error);
        ftree_status status = relay_finish(self->relay, &self->failure);
        erase_progress(self);
        if (status != FTREE_OK)
            return cli_report(&self->failure);
        if (!readable)
            return cli_fail("%s", error.message);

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

static int run(const cli_args *args) {
    if (cli_has(args, "fast") && cli_has(args, "rate"))
        return cli_usage(args, "give --fast or --rate, not both");
    cli_catch_stop();
    recording_options options = {.frame = cli_text(args, "frame", NULL),
                                 .parent = cli_text(args, "parent", NULL),
                                 .ros_namespace = cli_text(args, "namespace", NULL)};
    ftree_error error;
    recording *source = recording_open(args->operands[0], &options, &error);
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
    {.name = "namespace",
     .type = CLI_TEXT,
     .values = "NAME",
     .help = "play only NAME/tf and NAME/tf_static (default: those of every namespace)"},
    {.name = "prefix",
     .type = CLI_TEXT,
     .values = "TEXT",
     .help = "put this before every frame's name, such as robot1/"},
    {.name = "frame",
     .type = CLI_TEXT,
     .values = "NAME",
     .help = "the frame that a TUM trajectory moves (default camera)"},
    {.name = "parent",
     .type = CLI_TEXT,
     .values = "NAME",
     .help = "that frame's parent (default world)"},
    {.name = "json", .type = CLI_FLAG, .help = "print the closing counts as JSON"},
    {0}};

const cli_command cli_play_command = {
    .name = "play",
    .operands = "FILE",
    .min_operands = 1,
    .max_operands = 1,
    .file_operands = true,
    .summary = "Publish the transforms of a ROS 2 bag or a TUM trajectory",
    .description =
        "FILE is an MCAP file, a rosbag2 .db3 file, a bag's folder or a TUM trajectory, "
        "told by content, or - for standard input. Each transform keeps the stamp in its "
        "header.\n"
        "A bad transform is skipped and reported, and a truncated recording plays as far "
        "as it goes. The daemon keeps only as much as its --history allows.",
    .example = "frametree play drive.mcap\n"
               "frametree play my_bag --fast --namespace robot1 --prefix robot1/\n"
               "frametree play groundtruth.txt --frame camera --parent world --rate 2 --loop",
    .options = {options},
    .run = run};
