#include "client/apps/cli/playback.h"

#include "client/apps/cli/cli.h"
#include "client/apps/cli/print.h"
#include "client/relay/relay.h"
#include "core/base/monotonic.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

/* Seconds. */
static const double REDRAW = 0.1;     /* between drawings of the progress line */
static const double LOOP_PAUSE = 0.1; /* between two passes of a loop */
static const double NEW_TIMELINE = 5; /* a log time further back means a clock reset */
static const double LAG = 0.01;       /* the longest that samples stay queued when behind */
static const double DAY = 86400; /* a longer gap is a jump of the clock, and is not waited for */

typedef struct player {
    relay *relay;
    double rate; /* 0 means as fast as possible */
    int pass;    /* from 0 */
    bool connected, json;
    bool has_positions;
    ftree_error failure;
    const ftree_edit_options *edit;

    bool running;       /* the pass's first moving transform has started its clock */
    ftree_time logged;  /* the furthest log time so far */
    double played;      /* seconds of the recording up to that, over all passes */
    double began, sent; /* on the monotonic clock; `began` is when `played` would have been 0 */
    bool reported_gap;

    bool shows_progress, drawn;
    double drawn_at;
} player;

static void erase_progress(player *self) {
    if (self->drawn)
        fputs("\r\033[K", stderr);
    self->drawn = false;
}

static void draw_progress(player *self, double progress) {
    if (!self->shows_progress || monotonic_now() - self->drawn_at < REDRAW)
        return;
    fprintf(stderr, "\r%3.0f%%  %.1f s  %" PRIu64 " transforms\033[K",
            100 * fmax(0, fmin(progress, 1)), self->played, relay_get_totals(self->relay).taken);
    self->drawn = true;
    self->drawn_at = monotonic_now();
}

static void on_relay_notice(void *context, const char *text) {
    erase_progress(context);
    cli_note("%s", text);
}

static void on_change(void *context, const ftree_change *change) {
    player *self = context;
    erase_progress(self);
    self->edit->on_change(self->edit->context, change);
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
        self->began = monotonic_now() - (self->rate > 0 ? self->played / self->rate : 0);
    }
    double step = tf_elapsed(self->logged, message->logged);
    if (step > 0 || (step < -NEW_TIMELINE && !message->is_static))
        self->logged = message->logged;
    if (step <= DAY) {
        self->played += fmax(step, 0);
    } else if (self->rate > 0 && !self->reported_gap) {
        erase_progress(self);
        cli_note(
            "the recording jumps ahead by %.0f s; not waiting, because that is more than a day",
            step);
        self->reported_gap = true;
    }
}

static void wait_until_due(player *self) {
    double due = self->began + self->played / self->rate;
    double now = monotonic_now();
    if (due <= now && now - self->sent < LAG)
        return;
    relay_flush(self->relay, &self->failure);
    while ((self->sent = monotonic_now()) < due && !is_stopped(self))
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
    if (self->edit->dry_run)
        return CLI_DONE;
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

int playback_run(recording *source, ftree_client *client, const playback_options *options) {
    player self = {.rate = options->rate,
                   .json = options->json,
                   .shows_progress = isatty(STDERR_FILENO),
                   .edit = &options->edit};
    ftree_edit_options edit = options->edit;
    edit.on_change = on_change;
    edit.context = &self;
    relay_options relaying = {
        .prefix = options->prefix, .notice = on_relay_notice, .context = &self, .edit = &edit};
    self.relay = relay_create(client, &relaying);
    int code = self.relay ? play(&self, source, options->loop) : cli_fail("out of memory");
    relay_destroy(self.relay);
    return code;
}
