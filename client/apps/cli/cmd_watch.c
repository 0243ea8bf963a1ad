#include "client/apps/cli/answer.h"
#include "client/apps/cli/flags.h"
#include "client/apps/cli/print.h"
#include "client/apps/cli/query.h"
#include "client/formats/text/escape.h"
#include "core/base/clock.h"

/* Both are in seconds. STEP is the longest delay before a stop signal is noticed. */
#define STEP 0.25
#define RETRY 0.5

typedef struct watcher {
    bool json, tum;
    size_t name_width;
    double remaining;  /* poses still to print */
    ftree_flags flags; /* of the last TUM line */
    int code;
} watcher;

static bool put_tum(watcher *watch, const char *source, const ftree_result *result) {
    if (result->transform.form != FTREE_FORM_POSE) {
        watch->code = cli_fail("%s: the pose has scale, which the TUM format cannot hold", source);
        return false;
    }
    if (result->at_rest) {
        cli_note("%s: a frame on the path has only its rest pose; waiting for samples", source);
        return false;
    }
    cli_warn_of_flags(source, cli_flags_of(result), watch->flags);
    watch->flags = cli_flags_of(result);
    /* A static pose is valid at every instant, so it gets the current time. */
    cli_put_tum(result->has_stamp ? result->stamp : wall_clock_now(), result->transform.pose);
    return true;
}

static void on_result(void *context, const char *source, const ftree_result *result,
                      const ftree_error *error) {
    watcher *watch = context;
    if (watch->remaining <= 0 || watch->code != CLI_DONE)
        return;
    bool printed = result != NULL;
    if (watch->json) {
        cli_json_answer(source, result, error);
        putchar('\n');
    } else if (!result) {
        cli_report_at(error, "%s", source);
    } else if (watch->tum) {
        printed = put_tum(watch, source, result);
    } else {
        cli_put_result(source, watch->name_width, result);
    }
    watch->remaining -= printed;
}

/* The client connects again and renews the subscription by itself. */
static int follow(ftree_client *client, watcher *watch) {
    bool lost = false;
    while (cli_flush() && !cli_reader_left() && !cli_stopped() && watch->remaining > 0 &&
           watch->code == CLI_DONE) {
        ftree_error error;
        bool was_lost = lost;
        lost = ftree_client_step(client, STEP, &error) != FTREE_OK;
        if (lost && ftree_is_refusal(error.status))
            return cli_report(&error);
        if (lost && !was_lost)
            cli_note("%s; trying again", error.message);
        if (was_lost && !lost)
            cli_note("connected again");
        if (lost && error.status != FTREE_PENDING)
            cli_sleep(RETRY);
    }
    return watch->code;
}

static int run(const cli_args *args) {
    watcher watch = {.json = cli_has(args, "json"),
                     .tum = cli_has(args, "tum"),
                     .remaining = cli_number(args, "count", INFINITY)};
    ftree_subscribe_options options = {.time = (ftree_when_kind)cli_choice(args, "time"),
                                       .matrix = cli_has(args, "matrix"),
                                       .max_rate = cli_number(args, "max-rate", 0),
                                       .max_gap = cli_number(args, "max-gap", 0),
                                       .strict = cli_has(args, "strict")};
    const char **sources = args->operands + 1;
    size_t count = (size_t)args->operand_count - 1;
    if (watch.tum && (watch.json || options.matrix || count > 1))
        return cli_usage(args,
                         "--tum takes one SOURCE, and cannot be combined with --json or --matrix");
    for (size_t i = 0; i < count; i++)
        if (text_safe_width(sources[i]) > watch.name_width)
            watch.name_width = text_safe_width(sources[i]);

    ftree_error error;
    cli_catch_stop();
    if (ftree_client_subscribe(args->client, args->operands[0], sources, count, &options, on_result,
                               &watch, NULL, &error) != FTREE_OK)
        return cli_report(&error);
    return follow(args->client, &watch);
}

static const cli_option options[] = {
    /* In the order of ftree_when_kind. */
    {.name = "time",
     .type = CLI_CHOICE,
     .values = "latest|common",
     .help = "use each frame's newest transform (the default), or the whole path at one instant"},
    {.name = "max-rate",
     .type = CLI_POSITIVE,
     .values = "HZ",
     .help = "print at most this many updates a second"},
    {.name = "count",
     .letter = 'n',
     .type = CLI_COUNT,
     .values = "N",
     .help = "stop after this many poses"},
    {.name = "tum", .help = "print stamp x y z qx qy qz qw, with every digit"},
    CLI_MATRIX_OPTION,
    CLI_JSON_OPTION,
    {0},
};

const cli_command cli_watch_command = {
    .name = "watch",
    .operands = "TARGET SOURCE...",
    .min_operands = 2,
    .max_operands = CLI_ANY,
    .summary = "Print poses as they change",
    .description =
        "The frames need not exist yet, and the daemon may restart meanwhile. If the output is "
        "read too slowly, poses are skipped, but the newest is always printed. Ctrl-C ends it.",
    .example = "frametree watch base tool camera --max-rate 10\n"
               "frametree watch map base --time common --tum > path.txt",
    .options = {options, cli_strict_options},
    .run = run,
};
